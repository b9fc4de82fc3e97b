//! `{data, error, meta}`: the shape of every reply.

use actix_web::ResponseError;
use actix_web::http::{StatusCode, header};
use schemars::JsonSchema;
use serde::Serialize;

use crate::types::error::{Error, FieldError};
use crate::types::values::{RequestId, Timestamp};
use crate::web::http::errors;
use crate::web::http::request::Request;
use crate::web::http::response::{self, Response};

#[derive(Serialize)]
pub struct Envelope<T> {
    pub data: T,
    pub error: Option<ApiError>,
    pub meta: Meta,
}

#[derive(Serialize, JsonSchema)]
pub struct ApiError {
    code: &'static str,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Meta {
    pub request_id: RequestId,
    pub timestamp: Timestamp,
    #[serde(flatten)]
    pub list: Option<ListMeta>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ListMeta {
    pub cursor: Option<String>,
    pub has_more: bool,
}

impl Meta {
    pub fn of(request: &Request) -> Self {
        Self { request_id: request.id, timestamp: request.platform.now(), list: None }
    }
}

/// The error response: the status that the dashboard would give, except that 422 becomes 400.
pub fn failure(request: &Request, error: &Error) -> Response {
    let code = match error {
        Error::NotFound | Error::Gone(_) => "not_found",
        Error::Forbidden(_) => "forbidden",
        Error::Rejected { code, .. } => code.as_str(),
        Error::Unsupported(_) => "not_supported",
        Error::Invalid(_) => "validation_error",
        Error::Conflict { code, .. } => code.as_str(),
        Error::Throttled { .. } => "rate_limited",
        Error::Unavailable(_) | Error::Database(_) => "unavailable",
        Error::Internal(_) => "internal_error",
    };
    let problem = if let Error::Invalid(problems) = error { problems.first() } else { None };
    let field = problem.filter(|problem| !problem.field.is_empty()).map(FieldError::json_path);
    let message = problem.zip(field.as_ref()).map_or_else(
        || errors::public_message(request.id, error).to_string(),
        |(problem, field)| format!("{field}: {}", problem.message),
    );
    let reply = errors::with_status_of(
        response::json(&Envelope { data: (), error: Some(ApiError { code, message, field }), meta: Meta::of(request) }),
        error,
    );
    match error.status_code() {
        StatusCode::UNPROCESSABLE_ENTITY => reply.with_status(StatusCode::BAD_REQUEST),
        StatusCode::UNAUTHORIZED => reply.insert_header((header::WWW_AUTHENTICATE, "Bearer")),
        _ => reply,
    }
}
