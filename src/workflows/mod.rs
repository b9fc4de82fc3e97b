//! Operations that span all that a workspace or a person has.

pub mod data_export;
pub mod lifecycle;
pub mod scim;
