//! Operations that span all that a workspace has.

pub mod archive;
mod buyer_data;
pub mod data_export;
pub mod going_live;
mod manifest;
pub mod money;
pub mod moving;
mod restore;
mod setup;
