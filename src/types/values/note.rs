use std::fmt;

use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};
use serde::{Deserialize, Serialize};

use super::text_column;
use crate::types::error::Parsed;
use crate::types::i18n::{Phrase, ToPhrase};

/// Marks a stored value as JSON. User input never starts with it, since control characters are rejected or removed.
const MARK: char = '\u{1e}';

/// A [`Phrase`] in a database column. A verbatim phrase is stored as plain text, and any other as JSON after a marker.
#[derive(Clone, Debug, PartialEq, AsExpression, FromSqlRow, Serialize, Deserialize)]
#[diesel(sql_type = Text)]
pub struct Note(String);

impl Note {
    fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<Phrase> for Note {
    fn from(phrase: Phrase) -> Self {
        match phrase {
            Phrase::Verbatim(text) if !text.starts_with(MARK) => Self(text),
            phrase => Self(format!("{MARK}{}", serde_json::json!(phrase))),
        }
    }
}

impl ToPhrase for Note {
    fn to_phrase(&self) -> Phrase {
        let parsed = self.0.strip_prefix(MARK).and_then(|json| serde_json::from_str(json).ok());
        parsed.unwrap_or_else(|| Phrase::verbatim(&self.0))
    }
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_phrase().fmt(out)
    }
}

text_column!(@sql Note; read = |text| Parsed::Ok(Note(text)));
