//! The raw fields of a form or a query, and what a form's type declares about each.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::types::i18n::Phrase;

/// Names and values, in the order sent. Handlers read them through a type made with [`form!`].
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Fields(pub Vec<(String, String)>);

impl Fields {
    pub fn decode(encoded: &[u8]) -> Self {
        Self(url::form_urlencoded::parse(encoded).into_owned().collect())
    }

    pub fn find(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// The field's value, or blank if it is missing.
    pub fn get(&self, name: &str) -> &str {
        self.find(name).unwrap_or_default()
    }

    pub fn filter(&self, is_kept: impl Fn(&str) -> bool) -> Self {
        Self(self.0.iter().filter(|(name, _)| is_kept(name)).cloned().collect())
    }
}

#[derive(Clone)]
pub struct FieldSpec {
    pub name: Cow<'static, str>,
    pub label: Phrase,
    pub kind: FieldKind,
}

#[derive(Clone, Copy)]
pub enum FieldKind {
    Text,
    /// Never sent back to the browser, and never kept in a draft.
    Secret,
    Checkbox,
    /// The id of an object in the workspace.
    Reference,
    /// One of a fixed list. The function gives a value's label.
    Choice(fn(&str) -> Option<Phrase>),
    /// Several posted fields that make one value, such as an invoice's lines. The function takes the group and a posted
    /// name, and describes that field if it belongs to the group.
    Group(fn(&FieldSpec, &str) -> Option<FieldSpec>),
}

impl FieldSpec {
    pub fn new(name: impl Into<Cow<'static, str>>, label: Phrase, kind: FieldKind) -> Self {
        Self { name: name.into(), label, kind }
    }

    /// Describes the posted field `name`, if it is this field or belongs to this group.
    pub fn describe(&self, name: &str) -> Option<Self> {
        match self.kind {
            FieldKind::Group(member) => member(self, name),
            _ => (self.name == name).then(|| self.clone()),
        }
    }

    /// The entries of `fields` that belong to this field.
    pub fn entries(&self, fields: &Fields) -> Fields {
        fields.filter(|name| name == self.name || self.describe(name).is_some())
    }

    /// A value of this field in words. An id is not looked up, since it may be of a workspace that is not open.
    pub fn value_in_words(&self, value: &str) -> Phrase {
        match self.kind {
            FieldKind::Checkbox => t!("Yes"),
            FieldKind::Reference => t!("As you chose"),
            FieldKind::Choice(label) => label(value).unwrap_or_else(|| Phrase::verbatim(value)),
            _ => Phrase::verbatim(value),
        }
    }
}
