//! Values that are made only by parsing, the error type, and translated text.

#[macro_use]
pub mod i18n;

pub mod error;
pub mod values;
