use actix_web::http::{StatusCode, header};
use actix_web::web::{self, Path};
use serde_json::Value;

use super::caller::{Provider, ScimBody, reply};
use crate::types::error::{Error, Result};
use crate::web::http::response::{self, Response};
use crate::workflows::scim::protocol::{Document, Query, discovery, list_response};
use crate::workflows::scim::{Group, Record, Resource, operations};

/// The query string, which has the same parameters as the body of a search.
type Parameters = web::Query<Document>;

pub fn list<R: Resource>(call: &Provider, parameters: Parameters) -> Result<Response> {
    find::<R>(call, &Query::parse(&parameters)?)
}

pub fn search<R: Resource>(call: &Provider, body: ScimBody) -> Result<Response> {
    find::<R>(call, &Query::parse(&body.parse()?)?)
}

pub fn search_users_and_groups(call: &Provider, body: ScimBody) -> Result<Response> {
    let query = Query::parse(&body.parse()?)?;
    let (users, user_total) = operations::search::<Record>(&call.scope, &query, query.skip, query.count)?;
    let groups_skipped = query.skip.saturating_sub(user_total);
    let (groups, group_total) =
        operations::search::<Group>(&call.scope, &query, groups_skipped, query.count - users.len())?;
    Ok(list_reply(&query, [users, groups].concat(), user_total + group_total))
}

pub fn read<R: Resource>(call: &Provider, id: Path<String>, parameters: Parameters) -> Result<Response> {
    reply_with_resource::<R>(&parameters, || operations::read::<R>(&mut call.scope.view()?, &id))
}

pub fn create<R: Resource>(call: &Provider, parameters: Parameters, body: ScimBody) -> Result<Response> {
    let created = reply_with_resource::<R>(&parameters, || operations::create::<R>(&call.scope, &body.parse()?))?;
    Ok(created.with_status(StatusCode::CREATED))
}

pub fn replace<R: Resource>(
    call: &Provider,
    id: Path<String>,
    parameters: Parameters,
    body: ScimBody,
) -> Result<Response> {
    reply_with_resource::<R>(&parameters, || operations::replace::<R>(&call.scope, &id, &body.parse()?))
}

pub fn patch<R: Resource>(
    call: &Provider,
    id: Path<String>,
    parameters: Parameters,
    body: ScimBody,
) -> Result<Response> {
    reply_with_resource::<R>(&parameters, || operations::patch::<R>(&call.scope, &id, &body.parse()?))
}

pub fn delete<R: Resource>(call: &Provider, id: Path<String>) -> Result<Response> {
    operations::delete::<R>(&call.scope, &id)?;
    Ok(response::with_body(super::caller::MEDIA_TYPE, "").with_status(StatusCode::NO_CONTENT))
}

pub fn configuration(call: &Provider) -> Result<Response> {
    Ok(reply(&discovery::configuration(&call.base_url)))
}

pub fn resource_types(call: &Provider) -> Result<Response> {
    Ok(whole_list(discovery::resource_types(&call.base_url)))
}

pub fn resource_type(call: &Provider, id: Path<String>) -> Result<Response> {
    entry(&discovery::resource_types(&call.base_url), &id)
}

pub fn schemas(call: &Provider) -> Result<Response> {
    Ok(whole_list(discovery::schemas(&call.base_url)))
}

pub fn schema(call: &Provider, id: Path<String>) -> Result<Response> {
    entry(&discovery::schemas(&call.base_url), &id)
}

fn find<R: Resource>(call: &Provider, query: &Query) -> Result<Response> {
    let (page, total) = operations::search::<R>(&call.scope, query, query.skip, query.count)?;
    Ok(list_reply(query, page, total))
}

fn list_reply(query: &Query, page: Vec<Document>, total: usize) -> Response {
    reply(&list_response(page.into_iter().map(Value::Object).collect(), query.skip, total))
}

/// Runs `act` and responds with its resource. The query is parsed first, so that an invalid one changes nothing.
fn reply_with_resource<R: Resource>(parameters: &Document, act: impl FnOnce() -> Result<Document>) -> Result<Response> {
    let query = Query::parse(parameters)?;
    let document = act()?;
    let location = document["meta"]["location"].as_str().unwrap_or_default().to_owned();
    Ok(reply(&query.trim(&R::SCHEMA, document).into()).insert_header((header::LOCATION, location)))
}

fn whole_list(entries: Vec<Value>) -> Response {
    let total = entries.len();
    reply(&list_response(entries, 0, total))
}

fn entry(entries: &[Value], id: &str) -> Result<Response> {
    entries.iter().find(|entry| entry["id"] == id).map(reply).ok_or(Error::NotFound)
}
