//! The one error type. `web` shows it as a page or as JSON.

use crate::types::i18n::{Phrase, ToPhrase};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The result of parsing user input: the value, or a message to show beside the field.
pub type Parsed<T> = Result<T, Phrase>;

#[derive(Debug, thiserror::Error)]
#[error("{}", self.to_phrase())]
pub enum Error {
    NotFound,
    Gone(Phrase),
    Forbidden(Phrase),
    /// An API call rejected because of its credentials or syntax, with the API's error code.
    Rejected {
        code: Rejection,
        message: String,
    },
    /// A feature of the published SDK that this server does not implement.
    Unsupported(String),
    Invalid(Vec<FieldError>),
    /// The request is well formed, but the present state does not allow it.
    Conflict {
        code: ConflictCode,
        message: Phrase,
    },
    Throttled {
        message: Phrase,
        retry_after_seconds: i64,
    },
    /// A temporary failure whose message is safe to show to the user.
    Unavailable(Phrase),
    Database(String),
    Internal(#[from] anyhow::Error),
}

#[derive(Debug, Clone, Copy)]
pub enum Rejection {
    InvalidRequest,
    InvalidKey,
    InvalidSignature,
    TimestampSkew,
    KeyOfArchivedWorkspace,
    InsufficientScope,
    /// An API call for something that only a person can do, in the dashboard.
    PersonOnly,
    PayloadTooLarge,
    RequestTimeout,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ConflictCode {
    Other,
    /// Two people changed the same field of an edit form.
    EditConflict,
    EndpointDisabled,
    IdempotencyMismatch,
    /// The change would leave the workspace without its Owner.
    OneOwner,
    SecondFactorRequired,
    SingleSignOnRequired,
    WorkspaceArchived,
}

impl ConflictCode {
    /// The code that the API returns, and that a page has in its `data-code` attribute.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Other => "conflict",
            Self::EditConflict => "edit_conflict",
            Self::EndpointDisabled => "endpoint_disabled",
            Self::IdempotencyMismatch => "idempotency_mismatch",
            Self::OneOwner => "one_owner",
            Self::SecondFactorRequired => "second_factor_required",
            Self::SingleSignOnRequired => "single_sign_on_required",
            Self::WorkspaceArchived => "workspace_archived",
        }
    }
}

impl Rejection {
    /// The code that the API returns.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::InvalidRequest => "invalid_request",
            Self::InvalidKey => "invalid_key",
            Self::InvalidSignature => "invalid_signature",
            Self::TimestampSkew => "timestamp_skew",
            Self::KeyOfArchivedWorkspace => ConflictCode::WorkspaceArchived.as_str(),
            Self::InsufficientScope => "insufficient_scope",
            Self::PersonOnly => "person_only",
            Self::RequestTimeout => "request_timeout",
            Self::PayloadTooLarge => "payload_too_large",
        }
    }
    pub fn with_message(self, message: impl Into<String>) -> Error {
        Error::Rejected { code: self, message: message.into() }
    }
}

#[derive(Debug, Clone)]
pub struct FieldError {
    pub field: String,
    pub message: Phrase,
}

impl FieldError {
    /// Turns an internal field name such as `lines.0.unit_amount` into JSON's `lines[0].unitAmount`.
    pub fn json_path(&self) -> String {
        let camel_case = |name: &str| -> String {
            let words = name.split('_').enumerate();
            words
                .flat_map(|(word_index, word)| {
                    word.chars()
                        .enumerate()
                        .map(move |(index, c)| if word_index > 0 && index == 0 { c.to_ascii_uppercase() } else { c })
                })
                .collect()
        };
        let parts = self.field.split('.').map(|part| {
            if part.parse::<usize>().is_ok() { format!("[{part}]") } else { format!(".{}", camel_case(part)) }
        });
        parts.collect::<String>().trim_start_matches('.').into()
    }
}

impl Error {
    pub fn invalid(field: impl Into<String>, message: Phrase) -> Self {
        Self::Invalid(vec![FieldError { field: field.into(), message }])
    }

    /// Prefixes the field names of a nested object's validation errors, as in `parent.field`.
    pub fn nested_under(self, parent: &str) -> Self {
        let Self::Invalid(problems) = self else { return self };
        Self::Invalid(
            problems
                .into_iter()
                .map(|problem| FieldError { field: format!("{parent}.{}", problem.field), ..problem })
                .collect(),
        )
    }

    /// Renames the fields in validation errors, for a caller whose form uses other names. Each pair is (old, new).
    pub fn rename_fields(mut self, names: &[(&str, &str)]) -> Self {
        if let Self::Invalid(problems) = &mut self {
            for (problem, (_, new_name)) in problems.iter_mut().filter_map(|problem| {
                names.iter().find(|(old_name, _)| *old_name == problem.field).map(|name| (problem, name))
            }) {
                problem.field = (*new_name).into();
            }
        }
        self
    }

    pub fn conflict(message: Phrase) -> Self {
        Self::Conflict { code: ConflictCode::Other, message }
    }

    /// The code of a conflict, where it says more than the status does.
    pub fn conflict_code(&self) -> Option<ConflictCode> {
        match self {
            Self::Conflict { code, .. } if *code != ConflictCode::Other => Some(*code),
            _ => None,
        }
    }

    pub fn archived() -> Self {
        let message = t!("This workspace is archived, so it takes no payments and nothing in it can change.");
        Self::Conflict { code: ConflictCode::WorkspaceArchived, message }
    }

    /// Keeps the cause and its chain of sources, for the log.
    pub fn internal(cause: impl Into<anyhow::Error>) -> Self {
        Self::Internal(cause.into())
    }

    /// A state that the code's own rules should make impossible.
    pub fn unexpected(what: &'static str) -> Self {
        Self::Internal(anyhow::Error::msg(what))
    }
}

impl ToPhrase for Error {
    fn to_phrase(&self) -> Phrase {
        match self {
            Self::NotFound => t!("There is nothing here."),
            Self::Gone(message)
            | Self::Forbidden(message)
            | Self::Conflict { message, .. }
            | Self::Throttled { message, .. }
            | Self::Unavailable(message) => message.clone(),
            Self::Invalid(problems) => Phrase::joined(problems.iter().map(|problem| &problem.message), " "),
            Self::Rejected { message, .. } => english!("{message}"),
            Self::Unsupported(what) => english!("{what} is not supported by this server."),
            Self::Database(cause) => english!("the database failed: {cause}"),
            Self::Internal(cause) => english!("{cause:#}"),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(cause: serde_json::Error) -> Self {
        Self::Internal(cause.into())
    }
}

impl From<askama::Error> for Error {
    fn from(cause: askama::Error) -> Self {
        Self::Internal(cause.into())
    }
}

/// Binds each parsed value to its field's name, or returns a validation error that lists every invalid field.
macro_rules! parse_fields {
    ($($field:ident = $parsed:expr),+ $(,)?) => {
        $(let $field: $crate::types::error::Parsed<_> = $parsed;)+
        let ($($field,)+) = match ($($field,)+) {
            ($(Ok($field),)+) => ($($field,)+),
            ($($field,)+) => {
                let problems = [$((stringify!($field), $field.err())),+].into_iter().filter_map(|(field, message)| {
                    Some($crate::types::error::FieldError { field: field.into(), message: message? })
                });
                return Err($crate::types::error::Error::Invalid(problems.collect()));
            }
        };
    };
}
pub(crate) use parse_fields;
