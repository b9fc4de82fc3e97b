//! Lets value types be used as message arguments. For an enum, pass its label instead.

use super::{Currency, Decimal, Email, Id, IdKind, Interval, Money, Month, Period, Slug, Zone, text_column};
use crate::types::i18n::{Language, Phrase, ToPhrase};

macro_rules! impl_verbatim_phrase {
    ($($type:ty),+) => {$(
        impl ToPhrase for $type {
            fn to_phrase(&self) -> Phrase {
                Phrase::verbatim(self.as_str())
            }
        }
    )+};
}

/// Implements `Display` through `ToPhrase`, so that a template shows the value in the current language.
macro_rules! impl_translated_display {
    ($($type:ty),+) => {$(
        impl std::fmt::Display for $type {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.to_phrase().fmt(out)
            }
        }
    )+};
}

impl_verbatim_phrase!(Currency, Email, Slug, Zone);
impl_translated_display!(Interval, Money, Month, Period);
text_column!(Language);

impl<K: IdKind> ToPhrase for Id<K> {
    fn to_phrase(&self) -> Phrase {
        Phrase::verbatim(self.as_str())
    }
}

impl ToPhrase for Decimal {
    fn to_phrase(&self) -> Phrase {
        Phrase::Figure { figure: self.to_string() }
    }
}
