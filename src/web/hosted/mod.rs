//! The public pages that buyers see.

mod checkout;
mod invoice;
mod provider;
mod receipt;
mod routes;

pub use routes::routes;
