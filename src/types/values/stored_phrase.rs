use std::fmt;

use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};
use serde::{Deserialize, Serialize};

use super::text_column;
use crate::types::error::Parsed;
use crate::types::i18n::{Phrase, ToPhrase};

/// Marks a stored value as JSON. User input never starts with it, since control characters are rejected or removed.
const JSON_MARKER: char = '\u{1e}';

/// A [`Phrase`] in a database column. A verbatim phrase is stored as plain text, and any other as JSON after a marker.
#[derive(Clone, Debug, PartialEq, AsExpression, FromSqlRow, Serialize, Deserialize)]
#[diesel(sql_type = Text)]
pub struct StoredPhrase(String);

impl StoredPhrase {
    fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<Phrase> for StoredPhrase {
    fn from(phrase: Phrase) -> Self {
        match phrase {
            Phrase::Verbatim(text) if !text.starts_with(JSON_MARKER) => Self(text),
            phrase => Self(format!("{JSON_MARKER}{}", serde_json::json!(phrase))),
        }
    }
}

impl ToPhrase for StoredPhrase {
    fn to_phrase(&self) -> Phrase {
        let parsed = self.0.strip_prefix(JSON_MARKER).and_then(|json| serde_json::from_str(json).ok());
        parsed.unwrap_or_else(|| Phrase::verbatim(&self.0))
    }
}

impl fmt::Display for StoredPhrase {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_phrase().fmt(out)
    }
}

text_column!(@sql StoredPhrase; read = |text| Parsed::Ok(StoredPhrase(text)));
