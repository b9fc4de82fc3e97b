//! HTTP. `server` mounts the handlers of `dashboard`, `account`, `hosted`, `api` and `scim`, which share the rest.

mod account;
mod api;
mod auth;
mod browser;
mod dashboard;
mod fields;
mod forms;
mod hosted;
mod http;
mod layout;
mod prelude;
mod reauthentication;
mod scim;
mod server;
mod session;

pub use server::{Hosting, machine_route_names, metrics_server, server};
