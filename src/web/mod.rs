//! HTTP. The pages and APIs are built on [`auth`], [`layout`] and [`http`].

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
