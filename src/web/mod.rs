//! HTTP. Each audience has a folder of pages, which stand on [`callers`], [`layout`] and [`http`], in that order.

mod account;
mod api;
mod auth;
mod dashboard;
mod hosted;
mod http;
mod layout;
mod prelude;
mod routes;
mod scim;
mod server;

pub use routes::names as route_names;
pub use server::{Hosting, metrics_server, server};
