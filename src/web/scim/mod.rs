//! SCIM over HTTP.

mod caller;

use actix_web::http::{Method, StatusCode, header};
use serde_json::Value;

use super::http::reply::Reply;
use super::http::request::Request;
use super::http::router::Route;
use crate::types::error::{Error, Result};
use crate::workflows::scim::operations::{self, ROOT};
use crate::workflows::scim::protocol::{Document, Query, discovery, list_of};
use crate::workflows::scim::{Group, Record, Resource};
use caller::{Provider, failure, reply};

type Handler = fn(&Provider) -> Result<Reply>;

const TABLE: &[(Method, &str, Handler)] = &[
    (Method::GET, "/scim/v2/Users", list::<Record>),
    (Method::POST, "/scim/v2/Users", create::<Record>),
    (Method::POST, "/scim/v2/Users/.search", list::<Record>),
    (Method::GET, "/scim/v2/Users/{id}", read::<Record>),
    (Method::PUT, "/scim/v2/Users/{id}", replace::<Record>),
    (Method::PATCH, "/scim/v2/Users/{id}", patch::<Record>),
    (Method::DELETE, "/scim/v2/Users/{id}", delete::<Record>),
    (Method::GET, "/scim/v2/Groups", list::<Group>),
    (Method::POST, "/scim/v2/Groups", create::<Group>),
    (Method::POST, "/scim/v2/Groups/.search", list::<Group>),
    (Method::GET, "/scim/v2/Groups/{id}", read::<Group>),
    (Method::PUT, "/scim/v2/Groups/{id}", replace::<Group>),
    (Method::PATCH, "/scim/v2/Groups/{id}", patch::<Group>),
    (Method::DELETE, "/scim/v2/Groups/{id}", delete::<Group>),
    (Method::POST, "/scim/v2/.search", list_users_and_groups),
    (Method::GET, "/scim/v2/ServiceProviderConfig", |call| Ok(reply(&discovery::configuration(&call.base())))),
    (Method::GET, "/scim/v2/ResourceTypes", |call| describe(call, discovery::resource_types)),
    (Method::GET, "/scim/v2/ResourceTypes/{id}", |call| describe(call, discovery::resource_types)),
    (Method::GET, "/scim/v2/Schemas", |call| describe(call, discovery::schemas)),
    (Method::GET, "/scim/v2/Schemas/{id}", |call| describe(call, discovery::schemas)),
];

pub fn routes() -> Vec<Route> {
    TABLE.iter().map(|(method, path, handler)| Route::new(method.clone(), path, *handler, None)).collect()
}

pub fn is_scim_path(path: &str) -> bool {
    path.starts_with(ROOT)
}

/// Answers a SCIM request that no route handles: a wrong method, an unsupported endpoint or an unknown path.
pub fn unknown(request: &Request) -> Reply {
    let pattern = request
        .params
        .find("id")
        .and_then(|_| request.path.rsplit_once('/'))
        .map_or_else(|| request.path.clone(), |(list, _)| format!("{list}/{{id}}"));
    let allowed =
        Vec::from_iter(TABLE.iter().filter(|(_, path, _)| *path == pattern).map(|(method, ..)| method.as_str()));
    if !allowed.is_empty() {
        let reply =
            caller::error_reply(StatusCode::METHOD_NOT_ALLOWED, None, "This endpoint does not take that method.");
        reply.with_header(header::ALLOW, allowed.join(", "))
    } else if let Some(name @ ("/Me" | "/Bulk")) = request.path.strip_prefix(ROOT) {
        failure(request, &Error::Unsupported(name.into()))
    } else {
        failure(request, &Error::NotFound)
    }
}

fn list<R: Resource>(call: &Provider) -> Result<Reply> {
    let query = call.search()?;
    let (page, total) = operations::search::<R>(&call.scope, &query, query.skip, query.count)?;
    Ok(list_reply(&query, page, total))
}

fn list_users_and_groups(call: &Provider) -> Result<Reply> {
    let query = call.search()?;
    let (users, user_total) = operations::search::<Record>(&call.scope, &query, query.skip, query.count)?;
    let (groups, group_total) = operations::search::<Group>(
        &call.scope,
        &query,
        query.skip.saturating_sub(user_total),
        query.count - users.len(),
    )?;
    Ok(list_reply(&query, [users, groups].concat(), user_total + group_total))
}

fn list_reply(query: &Query, page: Vec<Document>, total: usize) -> Reply {
    reply(&list_of(page.into_iter().map(Value::Object).collect(), query.skip, total))
}

fn read<R: Resource>(call: &Provider) -> Result<Reply> {
    reply_with_resource::<R>(call, || operations::read::<R>(&mut call.scope.view()?, call.id()))
}

fn create<R: Resource>(call: &Provider) -> Result<Reply> {
    Ok(reply_with_resource::<R>(call, || operations::create::<R>(&call.scope, &call.body()?))?
        .with_status(StatusCode::CREATED))
}

fn replace<R: Resource>(call: &Provider) -> Result<Reply> {
    reply_with_resource::<R>(call, || operations::replace::<R>(&call.scope, call.id(), &call.body()?))
}

fn patch<R: Resource>(call: &Provider) -> Result<Reply> {
    reply_with_resource::<R>(call, || operations::patch::<R>(&call.scope, call.id(), &call.body()?))
}

fn delete<R: Resource>(call: &Provider) -> Result<Reply> {
    operations::delete::<R>(&call.scope, call.id())?;
    Ok(Reply::new(caller::MEDIA_TYPE, String::new()).with_status(StatusCode::NO_CONTENT))
}

/// Runs `act` and responds with its resource. The query is parsed first, so that an invalid one changes nothing.
fn reply_with_resource<R: Resource>(call: &Provider, act: impl FnOnce() -> Result<Document>) -> Result<Reply> {
    let query = call.query()?;
    let document = act()?;
    let location = document["meta"]["location"].as_str().unwrap_or_default().to_owned();
    Ok(reply(&query.trim(&R::SCHEMA, document).into()).with_header(header::LOCATION, location))
}

/// Answers a discovery request with the whole list, or with the entry whose id is in the path.
fn describe(call: &Provider, all: fn(&str) -> Vec<Value>) -> Result<Reply> {
    let all = all(&call.base());
    match call.id() {
        "" => Ok(reply(&list_of(all.clone(), 0, all.len()))),
        id => all.iter().find(|one| one["id"] == id).map(reply).ok_or(Error::NotFound),
    }
}
