//! What buyers see and can use: payment methods, the brand and templates.

pub mod brand;
pub mod methods;
pub mod templates;
