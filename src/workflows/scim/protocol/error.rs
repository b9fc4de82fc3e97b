use crate::types::error::Error;
use crate::types::i18n::Phrase;

/// The `scimType`s of RFC 7644, section 3.12.
#[derive(Clone, Copy)]
pub enum ScimError {
    Filter,
    Path,
    Syntax,
    Value,
    Mutability,
    NoTarget,
    Uniqueness,
}

impl ScimError {
    pub const UNIQUENESS: &str = "uniqueness";

    /// Builds the error. Its `scimType` is carried as the name of the invalid field.
    pub fn with_detail(self, detail: impl Into<String>) -> Error {
        let scim_type = match self {
            Self::Filter => "invalidFilter",
            Self::Path => "invalidPath",
            Self::Syntax => "invalidSyntax",
            Self::Value => "invalidValue",
            Self::Mutability => "mutability",
            Self::NoTarget => "noTarget",
            Self::Uniqueness => Self::UNIQUENESS,
        };
        Error::invalid(scim_type, Phrase::Verbatim(detail.into()))
    }
}
