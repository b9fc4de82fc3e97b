use std::rc::Rc;

use actix_web::http::{Method, StatusCode, header::HeaderName};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::caller::{Api, authenticate_upload};
use super::envelope::{self, Meta};
use super::input;
use super::output::Output;
use crate::tenancy::workspaces::View;
use crate::tenancy::workspaces::keys::{Area, Level};
use crate::types::error::Result;
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;

type Handler = Box<dyn Fn(&Api) -> Result<Reply> + Send + Sync>;

/// One API endpoint: its route, the access that it needs, its schemas and its handler.
pub struct Operation {
    pub method: Method,
    pub path: String,
    pub summary: &'static str,
    /// The area that a key must have access to. `None` where any key is enough.
    pub area: Option<Area>,
    /// The status of a successful response.
    pub status: StatusCode,
    pub input_schema: fn(&mut SchemaGenerator) -> Schema,
    pub output_schema: fn(&mut SchemaGenerator) -> Option<Value>,
    /// The size limit of a call whose body is one file, in the field `file`.
    pub max_file_mb: Option<usize>,
    /// Whether the key needs read or write access to `area`. This also picks the rate limit.
    level: Level,
    handler: Handler,
}

/// Declares an operation. `route` is written as `GET /customers`. The handler's input comes from the query of a GET,
/// and otherwise from the body.
pub fn op<I, O>(
    route: &'static str,
    area: impl Into<Option<Area>>,
    summary: &'static str,
    handler: fn(&Api, I) -> Result<O>,
) -> Operation
where
    I: DeserializeOwned + JsonSchema + 'static,
    O: Output + 'static,
{
    let (method, path) = route.split_once(' ').unwrap_or_default();
    let method: Method = method.parse().unwrap_or_default();
    let handler = move |api: &Api| {
        let output = handler(api, input::read(&api.request)?)?;
        let (mut view, meta) = response_view_and_meta(api)?;
        Ok(output.reply(api, &mut view, meta)?.with_status(O::STATUS))
    };
    Operation {
        level: if method.is_safe() { Level::Read } else { Level::Write },
        method,
        summary,
        path: format!("/api/v1{path}"),
        area: area.into(),
        status: O::STATUS,
        input_schema: I::json_schema,
        output_schema: O::schema,
        handler: Box::new(handler),
        max_file_mb: None,
    }
}

/// The view and metadata for the response. A retry with the same idempotency key gets the id and time of the original
/// request.
fn response_view_and_meta(api: &Api) -> Result<(View, Meta)> {
    let mut view = api.view()?;
    let mut meta = Meta::of(&api.request);
    if let Some(once) = &api.once
        && let Some((request_id, at)) = view.first_request(&once.key_hash)?
    {
        meta.request_id = request_id;
        meta.timestamp = at;
        view.now = at;
    }
    Ok((view, meta))
}

impl Operation {
    /// Marks a POST that changes nothing, so that read access is enough.
    pub fn read_only(self) -> Self {
        Self { level: Level::Read, ..self }
    }

    /// Marks a call whose body is a multipart upload of one file.
    pub fn taking_a_file(self, max_mb: usize) -> Self {
        Self { max_file_mb: Some(max_mb), ..self }
    }

    /// The id of the key's workspace, if the key may make this call. Concurrent uploads are limited for each workspace.
    pub fn uploading_workspace(&self, request: &Request) -> Option<String> {
        let (scope, key) = authenticate_upload(request).ok()?;
        self.area.map_or(Ok(()), |area| key.require(area, self.level)).ok()?;
        Some(scope.workspace().id.to_string())
    }

    /// Authenticates the key, checks the rate limit and the key's access, and then calls the handler.
    pub fn run(&self, request: &Rc<Request>) -> Reply {
        let api = match Api::admit(request) {
            Ok(api) => api,
            Err(error) => return envelope::failure(request, &error),
        };
        let rate_limits = &request.platform.rate_limits;
        let limiter = if self.level == Level::Read { &rate_limits.reads } else { &rate_limits.writes };
        let (allowance, rate_check) = limiter.check(api.scope.workspace().id, api.scope.mode());
        let permitted = rate_check.and_then(|()| self.area.map_or(Ok(()), |area| api.key.require(area, self.level)));
        let reset_unix_seconds = request.platform.now().millis().unsigned_abs() / 1000 + allowance.reset_seconds;
        permitted
            .and_then(|()| (self.handler)(&api))
            .unwrap_or_else(|error| envelope::failure(request, &error))
            .with_header(HeaderName::from_static("x-ratelimit-limit"), allowance.limit)
            .with_header(HeaderName::from_static("x-ratelimit-remaining"), allowance.remaining)
            .with_header(HeaderName::from_static("x-ratelimit-reset"), reset_unix_seconds)
    }
}
