use std::future::{Ready, ready};
use std::rc::Rc;
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::http::{StatusCode, header};
use actix_web::{FromRequest, HttpRequest, ResponseError};
use serde_json::{Value, json};

use crate::tenancy::workspaces::Scope;
use crate::types::error::{Error, Result};
use crate::web::http::adapter::Caller;
use crate::web::http::body::Body;
use crate::web::http::errors;
use crate::web::http::request::Request;
use crate::web::http::response::{self, Response};
use crate::workflows::scim::operations::ROOT;
use crate::workflows::scim::protocol::{self, Document, ScimError};

pub const MEDIA_TYPE: &str = "application/scim+json";

/// A SCIM request from an identity provider, with a valid token and within the workspace's rate limit.
pub struct Provider {
    request: Rc<Request>,
    pub scope: Scope,
    /// The absolute URL that ends in `/scim/v2`.
    pub base_url: String,
}

impl Caller for Provider {
    fn authenticate(request: &Rc<Request>) -> Result<Self, Box<Response>> {
        let admit = || {
            let credentials = request.header("authorization").and_then(|header| header.split_once(' '));
            let token = credentials
                .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
                .map_or("", |(_, token)| token.trim());
            let scope = Scope::of_scim_token(&request.platform, token)?;
            let (_quota, within_limit) = request.platform.rate_limits.scim.check(scope.workspace().id, scope.mode());
            within_limit?;
            Ok(Self { request: Rc::clone(request), scope, base_url: request.platform.config.url(ROOT) })
        };
        admit().map_err(|error| failure(request, &error).into())
    }

    fn error_response(&self, error: &Error) -> Response {
        failure(&self.request, error)
    }
}

/// Extracts the body, which is parsed only once the caller is authenticated.
pub struct ScimBody(Arc<Body>);

impl FromRequest for ScimBody {
    type Error = Error;
    type Future = Ready<Result<Self>>;

    fn from_request(http: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Ok(Self(Body::of(http))))
    }
}

impl ScimBody {
    pub fn parse(&self) -> Result<Document> {
        protocol::parse_body(self.0.bytes()?)
    }
}

pub fn reply(body: &Value) -> Response {
    response::with_body(MEDIA_TYPE, body.to_string())
}

/// The SCIM error response. Identity providers take 409 to mean that the resource exists, so other conflicts get 403.
pub fn failure(request: &Request, error: &Error) -> Response {
    let (status, scim_type) = match error {
        Error::Invalid(problems) => match problems.first().map(|problem| problem.field.as_str()) {
            scim_type @ Some(ScimError::UNIQUENESS) => (StatusCode::CONFLICT, scim_type),
            scim_type => (StatusCode::BAD_REQUEST, scim_type),
        },
        Error::Conflict { .. } => (StatusCode::FORBIDDEN, None),
        _ => (error.status_code(), None),
    };
    let reply = errors::with_status_of(
        error_reply(status, scim_type, &errors::public_message(request.id, error).to_string()),
        error,
    )
    .with_status(status);
    if status == StatusCode::UNAUTHORIZED { reply.insert_header((header::WWW_AUTHENTICATE, "Bearer")) } else { reply }
}

pub fn error_reply(status: StatusCode, scim_type: Option<&str>, detail: &str) -> Response {
    let mut body = json!({ "schemas": ["urn:ietf:params:scim:api:messages:2.0:Error"], "status": status.as_str(), "detail": detail });
    if let Some(scim_type) = scim_type {
        body["scimType"] = scim_type.into();
    }
    reply(&body).with_status(status)
}
