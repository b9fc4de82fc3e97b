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
mod subscriptions;
mod templates;
mod webhooks;
mod workspaces;

use std::sync::LazyLock;

use actix_web::http::Method;
pub use fallback::unknown;
use operation::Operation;

use super::http::reply::Reply;
use super::http::request::{Request, Upload};
use super::http::router::Route;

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
        workspaces::operations(),
    ];
    by_module.into_iter().flatten().collect()
});

pub fn routes() -> Vec<Route> {
    let document = Route::raw(Method::GET, "/api/v1/openapi.json", |request| {
        Reply::json(&openapi::document(&OPERATIONS, &request.platform.config.url("")))
    });
    let operations = OPERATIONS.iter().map(|operation| {
        Route::raw(operation.method.clone(), &operation.path, |request| operation.run(request))
            .taking_a_file(operation.max_file_mb.map(|max_mb| Upload { max_mb, sender: upload_sender }))
    });
    operations
        .chain([document, Route::raw(Method::GET, "/api/v1/files/{id}", |request| brand::file(request))])
        .collect()
}

/// The id of the workspace that is uploading, if the request's key may call this operation. It runs before the body is
/// read.
fn upload_sender(request: &Request) -> Option<String> {
    OPERATIONS
        .iter()
        .find(|operation| operation.method == request.method && operation.path == request.path)?
        .uploading_workspace(request)
}
