//! How an [`Error`] looks over HTTP.

use actix_web::http::{StatusCode, header};
use actix_web::{HttpResponse, ResponseError};
use serde_json::json;

use super::response::Response;
use crate::types::error::{ConflictCode, Error, Rejection};
use crate::types::i18n::{Language, Phrase, ToPhrase};
use crate::types::values::{RequestId, Timestamp};

const RETRY_AFTER_OUTAGE_SECONDS: i64 = 5;

impl ResponseError for Error {
    fn status_code(&self) -> StatusCode {
        match self {
            Self::NotFound => StatusCode::NOT_FOUND,
            Self::Gone(_) => StatusCode::GONE,
            Self::Forbidden(_) => StatusCode::FORBIDDEN,
            Self::Rejected { code, .. } => match code {
                Rejection::InvalidRequest => StatusCode::BAD_REQUEST,
                Rejection::InsufficientScope | Rejection::PersonOnly => StatusCode::FORBIDDEN,
                Rejection::RequestTimeout => StatusCode::REQUEST_TIMEOUT,
                Rejection::PayloadTooLarge => StatusCode::PAYLOAD_TOO_LARGE,
                Rejection::InvalidKey
                | Rejection::InvalidSignature
                | Rejection::TimestampSkew
                | Rejection::KeyOfArchivedWorkspace => StatusCode::UNAUTHORIZED,
            },
            Self::Unsupported(_) => StatusCode::NOT_IMPLEMENTED,
            Self::Invalid(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Self::Conflict { .. } => StatusCode::CONFLICT,
            Self::Throttled { .. } => StatusCode::TOO_MANY_REQUESTS,
            Self::Unavailable(_) | Self::Database(_) => StatusCode::SERVICE_UNAVAILABLE,
            Self::Internal(_) => StatusCode::INTERNAL_SERVER_ERROR,
        }
    }
}

/// Whether the user can act on the error, and so should get their form back.
pub fn is_refusal(error: &Error) -> bool {
    matches!(error, Error::Invalid(_) | Error::Conflict { .. } | Error::Throttled { .. } | Error::Unavailable(_))
        && !matches!(
            error.conflict_code(),
            Some(ConflictCode::SecondFactorRequired | ConflictCode::SingleSignOnRequired)
        )
}

pub fn with_status_of(response: Response, error: &Error) -> Response {
    let response = response.with_status(error.status_code());
    match error {
        Error::Throttled { retry_after_seconds, .. } => {
            response.insert_header((header::RETRY_AFTER, *retry_after_seconds))
        }
        Error::Unavailable(_) | Error::Database(_) => {
            response.insert_header((header::RETRY_AFTER, RETRY_AFTER_OUTAGE_SECONDS))
        }
        _ => response,
    }
}

/// The message for the caller. The cause of a server error goes to the log instead.
pub fn public_message(request: RequestId, error: &Error) -> Phrase {
    let what = match error {
        Error::Database(_) => t!("Plugipay cannot use its database right now. Try again in a moment."),
        Error::Internal(_) => t!("The error is on our side, and it has been logged."),
        _ => return error.to_phrase(),
    };
    tracing::error!(%error, "request failed");
    what.then(t!("If it keeps happening, quote {request}.", request))
}

/// An extractor's error as one of ours. `Path` fails on a malformed id, which is a 404 like an unknown one. `Query`
/// reads only text, so it fails only on a repeated name.
pub fn of_extractor(error: &actix_web::Error) -> Error {
    match error.as_error() {
        Some(Error::Invalid(problems)) => Error::Invalid(problems.clone()),
        Some(Error::Rejected { code, message }) => code.with_message(message),
        Some(other) => Error::Internal(anyhow::anyhow!("an extractor failed: {other}")),
        None if error.as_response_error().status_code() == StatusCode::NOT_FOUND => Error::NotFound,
        None => Error::invalid("", t!("This URL has the same filter twice.")),
    }
}

/// The response after a handler has panicked.
pub fn panic_response(language: Language) -> HttpResponse {
    let message = language.translate(t!("Something went wrong on our side. Go back and try again."));
    HttpResponse::InternalServerError().insert_header(header::ContentType::plaintext()).body(message)
}

/// The response when a handler times out. The handler may still finish, but a retry with the same form or key will not
/// act twice.
pub fn timeout_response(path: &str, request: RequestId, now: Timestamp, language: Language) -> HttpResponse {
    let message = t!("The service is unavailable right now. Send the same request again in a moment.");
    let mut response = HttpResponse::ServiceUnavailable();
    response.insert_header((header::RETRY_AFTER, RETRY_AFTER_OUTAGE_SECONDS));
    if path.starts_with("/api/") {
        let error = json!({ "code": "unavailable", "message": message.to_string() });
        response.json(json!({ "data": null, "error": error, "meta": { "requestId": request, "timestamp": now } }))
    } else {
        response.insert_header(header::ContentType::plaintext()).body(language.translate(message))
    }
}
