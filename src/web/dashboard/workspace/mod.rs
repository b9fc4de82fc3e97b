//! Creating, switching, configuring, transferring and archiving workspaces, with their billing and audit log.

mod archive;

mod audit_log;
mod billing;
mod recovery;
mod routes;
pub mod settings;

mod setup;
mod switch;
pub mod transfer;
pub mod workspaces;

pub use routes::routes;
