//! Values that are made only by parsing, the error type, the paths of pages, and translated text.

#[macro_use]
pub mod i18n;

pub mod error;
pub mod paths;
pub mod values;
