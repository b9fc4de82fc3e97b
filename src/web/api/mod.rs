//! The JSON API: a thin layer over the same business rules that the dashboard calls.
//!
//! An [`Operation`] is made from a handler's signature, which gives both its parsing and its part of the OpenAPI
//! document.

mod adapters;
mod brand;
mod caller;
mod checkout;
mod customers;
mod envelope;
mod fallback;
mod input;
mod invoices;
mod ledger;
mod openapi;
mod operation;
mod output;
mod payments;
mod payouts;
mod plans;
mod prelude;
mod reports;
mod setup;
mod subscriptions;
mod tax;
mod templates;
mod webhooks;
mod workspaces;

use std::sync::LazyLock;

use actix_web::Route;
use actix_web::http::Method;
use actix_web::web::{self, ServiceConfig};
use operation::Operation;

use super::http::adapter::{blocking, method};
use super::http::response;
use crate::types::error::Result;

static OPERATIONS: LazyLock<Vec<Operation>> = LazyLock::new(|| {
    let by_module = [
        customers::operations(),
        checkout::operations(),
        payments::operations(),
        invoices::operations(),
        plans::operations(),
        payouts::operations(),
        ledger::operations(),
        reports::operations(),
        subscriptions::operations(),
        templates::operations(),
        brand::operations(),
        adapters::operations(),
        webhooks::operations(),
        setup::operations(),
        workspaces::operations(),
    ];
    by_module.into_iter().flatten().collect()
});

const ROOT: &str = "/api/v1";
const DOCUMENT: &str = "/openapi.json";
const FILE: &str = "/files/{id}";

pub fn routes(config: &mut ServiceConfig) {
    let document = blocking(method(Method::GET), |request, _: Result<()>| {
        response::json(&openapi::document(&OPERATIONS, &request.platform.config.url("")))
    });
    let version = web::scope("/v1")
        .configure(|config| OPERATIONS.iter().for_each(|operation| operation.register(config)))
        .route(DOCUMENT, document)
        .route(FILE, blocking(method(Method::GET), |request, id| brand::file(request, id)))
        .default_service(unknown());
    config.service(web::scope("/api").service(version).default_service(unknown()));
}

fn unknown() -> Route {
    blocking(web::route(), |request, _: Result<()>| fallback::unknown(request))
}

pub fn route_names() -> impl Iterator<Item = String> {
    let operations = OPERATIONS.iter().map(|operation| format!("{} {ROOT}{}", operation.method, operation.path));
    operations.chain([DOCUMENT, FILE].map(|path| format!("GET {ROOT}{path}")))
}
