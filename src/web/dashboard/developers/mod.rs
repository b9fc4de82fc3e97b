//! API keys, webhooks and events.

mod events;
mod keys;
mod routes;
mod webhooks;

pub use routes::routes;
