//! SCIM over HTTP.

mod caller;
mod handlers;

use actix_web::Route;
use actix_web::http::{Method, StatusCode, header};
use actix_web::web::{self, ServiceConfig};

use self::caller::{Provider, error_reply, failure};
use self::handlers::{create, delete, list, patch, read, replace, search};
use super::http::adapter::{self, Extractors, SyncHandler, blocking};
use super::http::response::Response;
use crate::types::error::{Error, Result};
use crate::workflows::scim::operations::ROOT;
use crate::workflows::scim::{Group, Record, Resource};

/// A path below [`ROOT`], with its route for each method.
type Endpoint = (&'static str, Vec<(Method, Route)>);

fn endpoints() -> Vec<Endpoint> {
    let mut endpoints = vec![
        ("/.search", vec![on(Method::POST, handlers::search_users_and_groups)]),
        ("/ServiceProviderConfig", vec![on(Method::GET, handlers::configuration)]),
        ("/ResourceTypes", vec![on(Method::GET, handlers::resource_types)]),
        ("/ResourceTypes/{id}", vec![on(Method::GET, handlers::resource_type)]),
        ("/Schemas", vec![on(Method::GET, handlers::schemas)]),
        ("/Schemas/{id}", vec![on(Method::GET, handlers::schema)]),
    ];
    endpoints.extend(resource::<Record>("/Users", "/Users/.search", "/Users/{id}"));
    endpoints.extend(resource::<Group>("/Groups", "/Groups/.search", "/Groups/{id}"));
    endpoints
}

fn resource<R: Resource + 'static>(all: &'static str, found: &'static str, one: &'static str) -> [Endpoint; 3] {
    let changes = [on(Method::PUT, replace::<R>), on(Method::PATCH, patch::<R>), on(Method::DELETE, delete::<R>)];
    [
        (all, vec![on(Method::GET, list::<R>), on(Method::POST, create::<R>)]),
        (found, vec![on(Method::POST, search::<R>)]),
        (one, [on(Method::GET, read::<R>)].into_iter().chain(changes).collect()),
    ]
}

fn on<A: Extractors>(method: Method, handler: impl SyncHandler<Provider, A, Output = Response>) -> (Method, Route) {
    (method.clone(), adapter::to(adapter::method(method), handler))
}

pub fn routes(config: &mut ServiceConfig) {
    let resources = endpoints().into_iter().map(|(path, routes)| {
        let allowed = Vec::from_iter(routes.iter().map(|(method, _)| method.as_str())).join(", ");
        let wrong_method = blocking(web::route(), move |_, _: Result<()>| {
            error_reply(StatusCode::METHOD_NOT_ALLOWED, None, "This endpoint does not take that method.")
                .insert_header((header::ALLOW, allowed.clone()))
        });
        routes
            .into_iter()
            .fold(web::resource(path), |resource, (_, route)| resource.route(route))
            .default_service(wrong_method)
    });
    let unknown = blocking(web::route(), |request, _: Result<()>| match request.path.strip_prefix(ROOT) {
        Some(name @ ("/Me" | "/Bulk")) => failure(request, &Error::Unsupported(name.into())),
        _ => failure(request, &Error::NotFound),
    });
    config.service(web::scope(ROOT).service(Vec::from_iter(resources)).default_service(unknown));
}

pub fn route_names() -> impl Iterator<Item = String> {
    endpoints()
        .into_iter()
        .flat_map(|(path, routes)| routes.into_iter().map(move |(method, _)| format!("{method} {ROOT}{path}")))
}
