//! How a workspace looks to its buyers.

pub mod templates;
