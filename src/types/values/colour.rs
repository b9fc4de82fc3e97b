use std::str::FromStr;

use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};

use super::text_column;
use crate::types::error::Parsed;
use crate::types::i18n::Phrase;

/// A colour written as `#rrggbb`.
#[derive(Clone, Debug, PartialEq, AsExpression, FromSqlRow, schemars::JsonSchema)]
#[diesel(sql_type = Text)]
#[schemars(inline)]
pub struct Colour(String);

impl Colour {
    const DEFAULT_HEX: &str = "#3d46c9";

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Black or white, whichever has more WCAG contrast on this colour. One of them always reaches 4.5 to 1.
    pub fn text_colour(&self) -> &'static str {
        let channels = [1, 3, 5].map(|at| u8::from_str_radix(&self.0[at..at + 2], 16).unwrap_or(0));
        let linear = channels.map(|channel| match f64::from(channel) / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        });
        // The sum is WCAG's relative luminance. At 0.179, black and white have the same contrast.
        if 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] > 0.179 { "#000" } else { "#fff" }
    }
}

impl Default for Colour {
    fn default() -> Self {
        Self(Self::DEFAULT_HEX.into())
    }
}

impl FromStr for Colour {
    type Err = Phrase;

    fn from_str(input: &str) -> Parsed<Self> {
        let digits = input.trim().trim_start_matches('#').to_ascii_lowercase();
        match digits.len() {
            _ if !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) => None,
            3 => Some(digits.chars().flat_map(|digit| [digit; 2]).collect()),
            6 => Some(digits),
            _ => None,
        }
        .map(|digits: String| Self(format!("#{digits}")))
        .ok_or_else(|| t!("Enter a colour such as #0b7285."))
    }
}

text_column!(Colour);
