//! What every route shares: the adapter that runs a handler, the request, its body, responses and middleware.

pub mod adapter;
pub mod body;
pub mod errors;
pub mod middleware;
mod proxies;
pub mod request;
pub mod response;
