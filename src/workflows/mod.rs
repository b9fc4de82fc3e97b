//! Operations that span everything that a workspace or a user has.

pub mod buyer_data;
pub mod data_export;
pub mod lifecycle;
pub mod operator;
pub mod scim;
pub mod setup;
pub mod upgrade;
