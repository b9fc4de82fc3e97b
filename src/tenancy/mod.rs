//! The workspace, which is the tenant, and its team.

pub mod approvals;
pub mod sso;
pub mod team;
pub mod workspaces;
