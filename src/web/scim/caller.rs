use std::rc::Rc;

use actix_web::http::{StatusCode, header};
use serde_json::{Value, json};

use crate::tenancy::workspaces::Scope;
use crate::types::error::{Error, Result};
use crate::web::http::errors;
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;
use crate::workflows::scim::operations::ROOT;
use crate::workflows::scim::protocol::{self, Document, Query, ScimError};

pub const MEDIA_TYPE: &str = "application/scim+json";

/// A SCIM request from an identity provider, with a valid token and within the workspace's rate limit.
pub struct Provider {
    request: Rc<Request>,
    pub scope: Scope,
}

impl Caller for Provider {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        let admit = || {
            let credentials = request.header("authorization").and_then(|header| header.split_once(' '));
            let token = credentials
                .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
                .map_or("", |(_, token)| token.trim());
            let scope = Scope::of_scim_token(&request.platform, token)?;
            let (_quota, within_limit) = request.platform.rate_limits.scim.check(scope.workspace().id, scope.mode());
            within_limit?;
            Ok(Self { request: Rc::clone(request), scope })
        };
        admit().map_err(|error| failure(request, &error))
    }

    fn explain(&self, error: &Error) -> Reply {
        failure(&self.request, error)
    }
}

impl Provider {
    /// The resource id in the URL path, or an empty string if the route has none.
    pub fn id(&self) -> &str {
        self.request.params.get("id")
    }

    /// The absolute URL that ends in `/scim/v2`.
    pub fn base(&self) -> String {
        self.request.platform.config.url(ROOT)
    }

    pub fn body(&self) -> Result<Document> {
        protocol::parse_body(self.request.whole_body()?)
    }

    pub fn query(&self) -> Result<Query> {
        Query::parse(&self.request.query.0.iter().map(|(name, value)| (name.clone(), value.as_str().into())).collect())
    }

    /// The list request, from the body of a POST or else from the query string.
    pub fn search(&self) -> Result<Query> {
        if self.request.is_post() { Query::parse(&self.body()?) } else { self.query() }
    }
}

pub fn reply(body: &Value) -> Reply {
    Reply::new(MEDIA_TYPE, body.to_string())
}

/// The SCIM error response. Identity providers take 409 to mean that the resource exists, so other conflicts get 403.
pub fn failure(request: &Request, error: &Error) -> Reply {
    let (status, scim_type) = match error {
        Error::Invalid(problems) => match problems.first().map(|problem| problem.field.as_str()) {
            scim_type @ Some(ScimError::UNIQUENESS) => (StatusCode::CONFLICT, scim_type),
            scim_type => (StatusCode::BAD_REQUEST, scim_type),
        },
        Error::Conflict { .. } => (StatusCode::FORBIDDEN, None),
        _ => (errors::status_and_title(error).0, None),
    };
    let reply = errors::with_status_of(
        error_reply(status, scim_type, &errors::public_message(request.id, error).to_string()),
        error,
    )
    .with_status(status);
    if status == StatusCode::UNAUTHORIZED { reply.with_header(header::WWW_AUTHENTICATE, "Bearer") } else { reply }
}

pub fn error_reply(status: StatusCode, scim_type: Option<&str>, detail: &str) -> Reply {
    let mut body = json!({ "schemas": ["urn:ietf:params:scim:api:messages:2.0:Error"], "status": status.as_str(), "detail": detail });
    if let Some(scim_type) = scim_type {
        body["scimType"] = scim_type.into();
    }
    reply(&body).with_status(status)
}
