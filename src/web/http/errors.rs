//! How an [`Error`] looks over HTTP.

use actix_web::{
    HttpResponse,
    http::{StatusCode, header},
};
use serde_json::json;

use super::reply::Reply;
use crate::types::error::{Error, Rejection};
use crate::types::i18n::{Language, Phrase, ToPhrase};
use crate::types::values::{RequestId, Timestamp};

/// Whether the user can act on the error, and so should get their form back.
pub fn is_refusal(error: &Error) -> bool {
    matches!(error, Error::Invalid(_) | Error::Conflict { .. } | Error::Throttled { .. } | Error::Unavailable(_))
        && !matches!(code_of(error), Some(Error::SECOND_FACTOR | Error::SINGLE_SIGN_ON))
}

pub fn status_and_title(error: &Error) -> (StatusCode, Phrase) {
    match error {
        Error::NotFound => (StatusCode::NOT_FOUND, t!("Not found")),
        Error::Gone(_) => (StatusCode::GONE, t!("This link no longer works")),
        Error::Forbidden(_) => (StatusCode::FORBIDDEN, t!("You cannot do that")),
        Error::Rejected { code, .. } => (rejection_status_and_code(*code).0, t!("That was not accepted")),
        Error::Unsupported(_) => (StatusCode::NOT_IMPLEMENTED, t!("Not supported")),
        Error::Invalid(_) => (StatusCode::UNPROCESSABLE_ENTITY, t!("That was not accepted")),
        Error::Conflict { .. } => (StatusCode::CONFLICT, t!("That cannot be done now")),
        Error::Throttled { .. } => (StatusCode::TOO_MANY_REQUESTS, t!("Too many attempts")),
        Error::Unavailable(_) | Error::Database(_) => (StatusCode::SERVICE_UNAVAILABLE, t!("Temporarily unavailable")),
        Error::Internal(_) => (StatusCode::INTERNAL_SERVER_ERROR, t!("Something went wrong")),
    }
}

pub fn rejection_status_and_code(rejection: Rejection) -> (StatusCode, &'static str) {
    match rejection {
        Rejection::InvalidRequest => (StatusCode::BAD_REQUEST, "invalid_request"),
        Rejection::InvalidKey => (StatusCode::UNAUTHORIZED, "invalid_key"),
        Rejection::InvalidSignature => (StatusCode::UNAUTHORIZED, "invalid_signature"),
        Rejection::TimestampSkew => (StatusCode::UNAUTHORIZED, "timestamp_skew"),
        Rejection::KeyOfArchivedWorkspace => (StatusCode::UNAUTHORIZED, Error::ARCHIVED),
        Rejection::InsufficientScope => (StatusCode::FORBIDDEN, "insufficient_scope"),
        Rejection::PersonOnly => (StatusCode::FORBIDDEN, "person_only"),
        Rejection::RequestTimeout => (StatusCode::REQUEST_TIMEOUT, "request_timeout"),
        Rejection::PayloadTooLarge => (StatusCode::PAYLOAD_TOO_LARGE, "payload_too_large"),
    }
}

pub fn with_status_of(reply: Reply, error: &Error) -> Reply {
    let reply = reply.with_status(status_and_title(error).0);
    match error {
        Error::Throttled { retry_after_seconds, .. } => reply.with_header(header::RETRY_AFTER, retry_after_seconds),
        Error::Unavailable(_) | Error::Database(_) => reply.with_header(header::RETRY_AFTER, 5),
        _ => reply,
    }
}

/// The message for the caller. The cause of a server error goes to the log instead.
pub fn public_message(request: RequestId, error: &Error) -> Phrase {
    let what = match error {
        Error::Database(_) => t!("Plugipay cannot use its database just now. Try again in a moment."),
        Error::Internal(_) => t!("The fault is ours, and it has been logged."),
        _ => return error.to_phrase(),
    };
    tracing::error!(%error, "request failed");
    what.then(t!("If it keeps happening, quote {request}.", request))
}

/// The code that a page shows beside the message, where it says more than the status does.
pub fn code_of(error: &Error) -> Option<&'static str> {
    match error {
        Error::Conflict { code, .. } if *code != "conflict" => Some(code),
        _ => None,
    }
}

/// The response after a handler has panicked.
pub fn panic_response(language: Language) -> HttpResponse {
    HttpResponse::InternalServerError()
        .content_type("text/plain; charset=utf-8")
        .body(language.translate(t!("Something went wrong on our side. Go back and try again.")))
}

/// The response when a handler times out. The handler may still finish, but a retry with the same form or key will not
/// act twice.
pub fn timeout_response(path: &str, request: RequestId, now: Timestamp, language: Language) -> HttpResponse {
    let message = t!("The service is unavailable just now. Send the same request again in a moment.");
    let mut response = HttpResponse::ServiceUnavailable();
    response.insert_header((header::RETRY_AFTER, 5));
    if path.starts_with("/api/") {
        let error = json!({ "code": "unavailable", "message": message.to_string() });
        let meta = json!({ "requestId": request, "timestamp": now });
        response.json(json!({ "data": null, "error": error, "meta": meta }))
    } else {
        response.content_type("text/plain; charset=utf-8").body(language.translate(message))
    }
}
