//! The public pages that buyers see.

pub mod checkout;
mod document;
pub mod invoice;
pub mod provider;
pub mod receipt;

pub use document::Document;
