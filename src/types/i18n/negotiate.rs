use std::str::FromStr;

use super::{Language, Phrase};

impl Language {
    /// The supported language for a browser's language tag, such as `id-ID`.
    pub fn for_tag(tag: &str) -> Option<Self> {
        let primary = tag.split('-').next()?;
        // Older Android phones send `in`, the obsolete code for Indonesian.
        tag.parse().or_else(|_| primary.parse()).ok().or(primary.eq_ignore_ascii_case("in").then_some(Self::Indonesian))
    }

    /// Parses a language chosen in a form. The pseudo-language is rejected, since it is only for testing.
    pub fn parse_selectable(tag: &str) -> Result<Self, Phrase> {
        tag.parse().ok().filter(|language| Self::ALL.contains(language)).ok_or_else(unknown_language)
    }
}

impl FromStr for Language {
    type Err = Phrase;

    fn from_str(tag: &str) -> Result<Self, Phrase> {
        let mut known = Self::ALL.iter().chain(&[Self::Pseudo]).copied();
        known.find(|language| language.as_str().eq_ignore_ascii_case(tag.trim())).ok_or_else(unknown_language)
    }
}

fn unknown_language() -> Phrase {
    let choices = Vec::from_iter(Language::ALL.iter().map(|language| language.as_str())).join(", ");
    t!("Choose one of: {choices}.", choices)
}
