//! The public pages that buyers see.

pub mod checkout;
pub mod invoice;
pub mod provider;
pub mod receipt;
