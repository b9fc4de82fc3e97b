//! API keys and webhooks.

mod keys;
mod routes;
mod webhooks;

pub use routes::routes;
