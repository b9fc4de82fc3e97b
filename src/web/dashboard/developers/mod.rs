//! API keys and webhooks.

pub mod keys;
pub mod webhooks;
