//! SCIM over HTTP.

mod caller;

use actix_web::http::{Method, StatusCode, header};
use serde_json::Value;

use super::http::reply::Reply;
use super::http::request::Request;
use super::http::router::Route;
use crate::types::error::{Error, Result};
use crate::workflows::scim::operations::{self, ROOT};
use crate::workflows::scim::protocol::{Document, Query, discovery, list_response};
use crate::workflows::scim::{Group, Record, Resource};
use caller::{Provider, failure, reply};

type Handler = fn(&Provider) -> Result<Reply>;

const ENDPOINTS: &[(Method, &str, Handler)] = &[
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
    (Method::GET, "/scim/v2/ServiceProviderConfig", |provider| Ok(reply(&discovery::configuration(&provider.base())))),
    (Method::GET, "/scim/v2/ResourceTypes", |provider| discovery_reply(provider, discovery::resource_types)),
    (Method::GET, "/scim/v2/ResourceTypes/{id}", |provider| discovery_reply(provider, discovery::resource_types)),
    (Method::GET, "/scim/v2/Schemas", |provider| discovery_reply(provider, discovery::schemas)),
    (Method::GET, "/scim/v2/Schemas/{id}", |provider| discovery_reply(provider, discovery::schemas)),
];

pub fn routes() -> Vec<Route> {
    ENDPOINTS.iter().map(|(method, path, handler)| Route::new(method.clone(), path, *handler, None)).collect()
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
        Vec::from_iter(ENDPOINTS.iter().filter(|(_, path, _)| *path == pattern).map(|(method, ..)| method.as_str()));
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

fn list<R: Resource>(provider: &Provider) -> Result<Reply> {
    let query = provider.search()?;
    let (page, total) = operations::search::<R>(&provider.scope, &query, query.skip, query.count)?;
    Ok(list_reply(&query, page, total))
}

fn list_users_and_groups(provider: &Provider) -> Result<Reply> {
    let query = provider.search()?;
    let (users, user_total) = operations::search::<Record>(&provider.scope, &query, query.skip, query.count)?;
    let (groups, group_total) = operations::search::<Group>(
        &provider.scope,
        &query,
        query.skip.saturating_sub(user_total),
        query.count - users.len(),
    )?;
    Ok(list_reply(&query, [users, groups].concat(), user_total + group_total))
}

fn list_reply(query: &Query, page: Vec<Document>, total: usize) -> Reply {
    reply(&list_response(page.into_iter().map(Value::Object).collect(), query.skip, total))
}

fn read<R: Resource>(provider: &Provider) -> Result<Reply> {
    reply_with_resource::<R>(provider, || operations::read::<R>(&mut provider.scope.view()?, provider.id()))
}

fn create<R: Resource>(provider: &Provider) -> Result<Reply> {
    Ok(reply_with_resource::<R>(provider, || operations::create::<R>(&provider.scope, &provider.body()?))?
        .with_status(StatusCode::CREATED))
}

fn replace<R: Resource>(provider: &Provider) -> Result<Reply> {
    reply_with_resource::<R>(provider, || operations::replace::<R>(&provider.scope, provider.id(), &provider.body()?))
}

fn patch<R: Resource>(provider: &Provider) -> Result<Reply> {
    reply_with_resource::<R>(provider, || operations::patch::<R>(&provider.scope, provider.id(), &provider.body()?))
}

fn delete<R: Resource>(provider: &Provider) -> Result<Reply> {
    operations::delete::<R>(&provider.scope, provider.id())?;
    Ok(Reply::new(caller::MEDIA_TYPE, String::new()).with_status(StatusCode::NO_CONTENT))
}

/// Runs `operation` and responds with its resource. The query is parsed first, so that an invalid one changes nothing.
fn reply_with_resource<R: Resource>(
    provider: &Provider,
    operation: impl FnOnce() -> Result<Document>,
) -> Result<Reply> {
    let query = provider.query()?;
    let document = operation()?;
    let location = document["meta"]["location"].as_str().unwrap_or_default().to_owned();
    Ok(reply(&query.trim(&R::SCHEMA, document).into()).with_header(header::LOCATION, location))
}

/// Answers a discovery request with the whole list, or with the entry whose id is in the path.
fn discovery_reply(provider: &Provider, entries_for: fn(&str) -> Vec<Value>) -> Result<Reply> {
    let all = entries_for(&provider.base());
    match provider.id() {
        "" => Ok(reply(&list_response(all.clone(), 0, all.len()))),
        id => all.iter().find(|entry| entry["id"] == id).map(reply).ok_or(Error::NotFound),
    }
}
