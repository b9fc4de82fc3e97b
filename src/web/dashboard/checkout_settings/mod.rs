//! What buyers see and can use: payment methods, the brand and templates.

mod bank_transfer;
mod brand;
mod methods;
mod routes;
mod tax;
mod templates;

pub use routes::routes;
