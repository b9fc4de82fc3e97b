use std::str::FromStr;

use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};

use super::{random_token, text_column};
use crate::types::i18n::Phrase;

const MIN_LENGTH: usize = 3;
const MAX_LENGTH: usize = 48;
const SUFFIX_LENGTH: usize = 5;

/// A workspace's name in URLs.
#[derive(Clone, Debug, PartialEq, Eq, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct Slug(String);

impl Slug {
    /// Makes a slug from a workspace's name, leaving room for the suffix that [`Self::with_suffix`] adds.
    pub fn derive(name: &str) -> Self {
        let ascii = deunicode::deunicode_with_tofu(name, " ").to_ascii_lowercase().replace('\'', "");
        let words: Vec<&str> =
            ascii.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let joined = words.join("-");
        let stem = joined[..joined.len().min(MAX_LENGTH - SUFFIX_LENGTH - 1)].trim_end_matches('-');
        Self(match stem.len() {
            0 => "workspace".into(),
            1..MIN_LENGTH => format!("{stem}-workspace"),
            _ => stem.into(),
        })
    }

    /// Appends a random suffix to a slug that is taken. Unlike a counter, it does not reveal how many share the name.
    pub fn with_suffix(&self) -> Self {
        Self(format!("{}-{}", self.0, random_token()[..SUFFIX_LENGTH].to_ascii_lowercase()))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Slug {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let slug = text.trim().to_ascii_lowercase();
        if !slug.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-') {
            Err(t!("Use only the letters a to z, digits and hyphens."))
        } else if !(MIN_LENGTH..=MAX_LENGTH).contains(&slug.len()) {
            Err(t!("Use {least} to {most} characters.", least = MIN_LENGTH, most = MAX_LENGTH))
        } else {
            Ok(Self(slug))
        }
    }
}

text_column!(Slug);

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn names_in_any_script_give_readable_slugs() {
        let cases = [
            ("Dewi's Café & Co.", "dewis-cafe-co"),
            ("北京", "bei-jing"),
            ("Магазин", "magazin"),
            ("X", "x-workspace"),
            ("???", "workspace"),
        ];
        for (name, slug) in cases {
            assert_eq!(Slug::derive(name).as_str(), slug);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_name_gives_a_valid_slug(name in "(?s).{0,80}|[ -~]{0,80}") {
            for slug in [Slug::derive(&name), Slug::derive(&name).with_suffix()] {
                prop_assert_eq!(slug.as_str().parse(), Ok(slug));
            }
        }
    }
}
