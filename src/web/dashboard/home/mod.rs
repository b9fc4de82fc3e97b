//! The overview, search, and the checklist for going live.

mod activation;
mod overview;
mod restored;
mod routes;
mod search;

pub use routes::routes;
