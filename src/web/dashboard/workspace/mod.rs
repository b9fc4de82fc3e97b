//! Creating, switching, configuring, transferring and archiving workspaces, with their billing and audit log.

pub mod archive;
pub mod audit_log;
pub mod billing;
pub mod recovery;
pub mod settings;
pub mod switch;
pub mod transfer;
pub mod workspaces;
