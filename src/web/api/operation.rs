//! An operation of the API: an actix route, and what the OpenAPI document says of it.

use std::rc::Rc;

use actix_web::http::{Method, StatusCode};
use actix_web::web::{self, ServiceConfig};
use actix_web::{Route, guard};
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde_json::Value;

use super::caller::{Api, authenticate_upload};
use super::envelope::{self, Meta};
use super::input::Arguments;
use super::output::Output;
use crate::tenancy::workspaces::View;
use crate::tenancy::workspaces::keys::{Area, Level};
use crate::types::error::Result;
use crate::web::http::adapter::{self, SyncHandler};
use crate::web::http::request::{DocumentLimit, Request, UploadLimit};
use crate::web::http::response::Response;

pub struct Operation {
    pub method: Method,
    /// Relative to `/api/v1`.
    pub path: &'static str,
    pub summary: &'static str,
    pub status: StatusCode,
    pub input_schema: fn(&mut SchemaGenerator) -> Schema,
    pub output_schema: fn(&mut SchemaGenerator) -> Option<Value>,
    /// Set for a call whose body is one file, in the field `file`.
    pub upload: Option<UploadLimit>,
    /// Set for a call whose body is a whole JSON file, and which takes `dryRun` in its query.
    pub document: Option<DocumentLimit>,
    permission: Permission,
    /// Attaches the handler to a route. Each worker thread builds its own routes.
    attach: Box<dyn Fn(Route, Permission) -> Route + Send + Sync>,
}

/// What a key needs in order to make a call.
#[derive(Clone, Copy)]
struct Permission {
    /// `None` where any key is enough.
    area: Option<Area>,
    level: Level,
}

/// Declares an operation. `route` is written as `GET /customers`.
pub fn op<A: Arguments, O: Output + 'static>(
    route: &'static str,
    area: impl Into<Option<Area>>,
    summary: &'static str,
    handler: impl SyncHandler<Api, A, Output = O> + Sync,
) -> Operation {
    let (method, path) = route.split_once(' ').unwrap_or_default();
    let method: Method = method.parse().unwrap_or_default();
    let attach = move |route: Route, permission: Permission| {
        adapter::blocking(route, move |request, args: Result<(A::NoOtherInput, A)>| {
            call(
                request,
                permission,
                Box::new(|api| {
                    let output = handler.call(api, args?.1)?;
                    let (mut view, meta) = as_of_first_request(api)?;
                    Ok(output.reply(api, &mut view, meta)?.with_status(O::STATUS))
                }),
            )
        })
    };
    Operation {
        permission: Permission { area: area.into(), level: if method.is_safe() { Level::Read } else { Level::Write } },
        method,
        path,
        summary,
        status: O::STATUS,
        input_schema: A::Input::json_schema,
        output_schema: O::schema,
        upload: None,
        document: None,
        attach: Box::new(attach),
    }
}

impl Operation {
    /// Marks a POST that changes nothing, so that read access is enough.
    pub fn read_only(mut self) -> Self {
        self.permission.level = Level::Read;
        self
    }

    pub fn taking_a_file(self, limit: UploadLimit) -> Self {
        Self { upload: Some(limit), ..self }
    }

    pub fn taking_a_document(self, max_mb: usize) -> Self {
        Self { document: Some(DocumentLimit(max_mb)), ..self }
    }

    pub fn register(&self, config: &mut ServiceConfig) {
        if let Some(limit) = self.upload {
            config.service(adapter::upload(self.path, limit).route((self.attach)(web::post(), self.permission)));
        } else if let Some(limit) = self.document {
            let resource = web::resource(self.path).guard(guard::Method(self.method.clone())).app_data(limit);
            config.service(resource.route((self.attach)(web::route(), self.permission)));
        } else {
            config.route(self.path, (self.attach)(adapter::method(self.method.clone()), self.permission));
        }
    }
}

/// The id of the key's workspace, if the key may write to `area`. Concurrent uploads are limited for each workspace.
pub fn workspace_that_may_write(area: Area, request: &Request) -> Option<String> {
    let (scope, key) = authenticate_upload(request).ok()?;
    key.require(area, Level::Write).ok().map(|()| scope.workspace().id.to_string())
}

type Handle<'a> = Box<dyn FnOnce(&Api) -> Result<Response> + 'a>;

/// Checks the key, its rate limit and its permission, and then runs `handle`.
fn call(request: &Rc<Request>, Permission { area, level }: Permission, handle: Handle) -> Response {
    let api = match Api::authenticate(request) {
        Ok(api) => api,
        Err(error) => return envelope::failure(request, &error),
    };
    let limits = &request.platform.rate_limits;
    let limit = if level == Level::Read { &limits.reads } else { &limits.writes };
    let (allowance, rate_check) = limit.check(api.scope.workspace().id, api.scope.mode());
    let reset_at = request.platform.now().millis().unsigned_abs() / 1000 + allowance.reset_seconds;
    rate_check
        .and_then(|()| area.map_or(Ok(()), |area| api.key.require(area, level)))
        .and_then(|()| handle(&api))
        .unwrap_or_else(|error| envelope::failure(request, &error))
        .insert_header(("x-ratelimit-limit", allowance.limit))
        .insert_header(("x-ratelimit-remaining", allowance.remaining))
        .insert_header(("x-ratelimit-reset", reset_at))
}

/// The view and metadata for the response. A retry with the same idempotency key gets the id and time of the original
/// request.
fn as_of_first_request(api: &Api) -> Result<(View, Meta)> {
    let mut view = api.view()?;
    let mut meta = Meta::of(&api.request);
    if let Some(key) = &api.idempotency_key
        && let Some((request_id, at)) = view.first_request(&key.key_hash)?
    {
        meta.request_id = request_id;
        meta.timestamp = at;
        view.now = at;
    }
    Ok((view, meta))
}
