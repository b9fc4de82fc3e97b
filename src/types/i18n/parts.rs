//! Lets strings and numbers be used as message arguments.

use super::phrase::{Phrase, ToPhrase};

macro_rules! impl_verbatim_phrase {
    ($($type:ty),+) => {$(
        impl ToPhrase for $type {
            fn to_phrase(&self) -> Phrase {
                Phrase::verbatim(self)
            }
        }
    )+};
}

impl_verbatim_phrase!(str, String, u16, u32, u64, usize, i32, i64);

impl ToPhrase for Phrase {
    fn to_phrase(&self) -> Phrase {
        self.clone()
    }
}

impl<T: ToPhrase + ?Sized> ToPhrase for &T {
    fn to_phrase(&self) -> Phrase {
        (**self).to_phrase()
    }
}

impl Phrase {
    /// A number with the thousands separator of the current language.
    pub fn grouped(number: impl TryInto<u64>) -> Self {
        Self::Figure { figure: grouped(number.try_into().unwrap_or(0), ",") }
    }
}

/// The number with `separator` between each group of three digits.
pub fn grouped(number: u64, separator: &str) -> String {
    let mut digits = number.to_string();
    for position in (1..digits.len().saturating_sub(2)).rev().step_by(3) {
        digits.insert_str(position, separator);
    }
    digits
}
