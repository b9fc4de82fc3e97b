//! HTTP. Handlers are plain functions whose one argument says who may call them; see [`callers`].

mod accent;
mod account;
mod api;
mod assets;
mod callers;
mod cookies;
mod dashboard;
mod errors;
mod fields;
mod form;
mod health;
mod hosted;
mod invitation;
mod layout;
mod proxies;
mod reply;
mod request;
mod router;
mod routes;
mod server;

pub use server::{Hosting, metrics_server, server};

pub fn route_names() -> Vec<String> {
    routes::ROUTES.iter().map(|route| format!("{} {}", route.method, route.path)).collect()
}

/// What nearly every page module needs.
mod prelude {
    pub use askama::Template;

    pub use super::{
        callers::{Dashboard, SignedIn, Visitor},
        reply::Reply,
    };
    pub use crate::{
        error::{Error, Result},
        store::{Page, Paging},
        workspaces::{Action, Role, View},
    };
}
