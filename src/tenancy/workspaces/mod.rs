//! The workspace and its isolation from other workspaces.
//!
//! A [`Scope`] proves access to one workspace and mode. It opens a [`View`] to read, or runs a [`Change`] to write.
//! Queries on a workspace's tables start from [`scoped!`], which takes the workspace from the view or change.

mod actor;
mod alerts;
pub mod audit;
mod change;
pub mod consistency;
pub mod export;
mod key_validity;
pub mod keys;
mod leave_scope;
pub mod memberships;
pub mod moves;
pub mod recent;
mod roles;
mod row_macros;
mod scim_token;
mod scope;
pub mod settings;
pub mod slugs;
pub mod sso_check;
mod sso_scope;
mod state;
pub mod switcher;
mod view;
mod workspace;

pub use actor::Actor;
pub use alerts::Alert;
pub use change::{Change, idempotency};
pub use leave_scope::LeaveScope;
pub use roles::{Action, Role};
pub(crate) use row_macros::{impl_by_ids, impl_row};
pub use scim_token::ScimToken;
pub use scope::Scope;
pub use sso_scope::SsoScope;
pub use state::Activity;
pub use view::View;
pub(crate) use view::{in_either_mode, in_mode, scoped};
pub use workspace::{Environment, MoveState, Transfer, Workspace};
