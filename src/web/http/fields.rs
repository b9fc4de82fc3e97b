use std::str::FromStr;

use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;

/// The names and values of a form, a query or a path, in the order sent.
#[derive(Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Fields(pub Vec<(String, String)>);

/// Whether a field of that name must never be sent back to the browser, or kept for it.
pub fn is_secret(name: &str) -> bool {
    name.split('_').any(|word| ["password", "secret", "token", "code", "setup"].contains(&word)) || name == "server_key"
}

impl Fields {
    pub fn decode(encoded: &[u8]) -> Self {
        Self(url::form_urlencoded::parse(encoded).into_owned().collect())
    }

    pub fn find(&self, name: &str) -> Option<&str> {
        self.all(name).next()
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// The field's value, or blank if it is missing.
    pub fn get(&self, name: &str) -> &str {
        self.find(name).unwrap_or_default()
    }

    /// The field's value if the user changed it. An untouched field gives `None`, so that saving does not undo a
    /// teammate's edit.
    pub fn edited(&self, name: &str) -> Option<&str> {
        self.find(name).filter(|value| Some(*value) != self.find(&format!("_was_{name}")))
    }

    /// Parses an optional id. `None` where the field is blank.
    pub fn optional_id<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        (!self.get(name).is_empty()).then(|| self.id(name)).transpose()
    }

    pub fn is_ticked(&self, name: &str) -> bool {
        !matches!(self.get(name), "" | "0" | "false" | "off" | "no")
    }

    /// Parses an id. A malformed id is a 404, like an unknown one.
    pub fn id<T: FromStr>(&self, name: &str) -> Result<T> {
        self.get(name).parse().map_err(|_| Error::NotFound)
    }

    /// Parses an optional value. `None` where the field is blank.
    pub fn parsed<T: FromStr<Err = Phrase>>(&self, name: &str) -> Result<Option<T>> {
        crate::types::values::text::optional(self.get(name), str::parse).map_err(|why| Error::invalid(name, why))
    }

    /// These fields as a query, with `name` set to `value`, or left out where that is blank.
    pub fn query_with(&self, name: &str, value: &str) -> String {
        let others = self.0.iter().map(|(name, value)| (name.as_str(), value.as_str())).filter(|(own, _)| *own != name);
        let pairs = others.chain([(name, value)]).filter(|(_, value)| !value.is_empty());
        url::form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
    }
}
