//! The workspace and its isolation from other workspaces.
//!
//! A [`Scope`] proves access to one workspace and mode. It opens a [`View`] to read, or runs a [`Change`] to write.
//! Queries on a workspace's tables start from [`scoped!`], which takes the workspace from the view or change.

mod actor;
mod alerts;
pub mod audit;
mod change;
pub mod consistency;
mod entrance;
pub mod export;
pub mod gate;
mod key_term;
pub mod keys;
pub mod memberships;
pub mod moves;
pub mod recent;
mod roles;
mod scim_token;
mod scope;
pub mod settings;
pub mod slugs;
mod stored;
pub mod switcher;
mod view;
mod withdrawal;
mod workspace;

pub use actor::Actor;
pub use alerts::Alert;
pub use change::Change;
pub use entrance::SsoScope;
pub use roles::{Action, Role};
pub use scim_token::ScimToken;
pub use scope::Scope;
pub(crate) use stored::{listed, stored};
pub use view::View;
pub(crate) use view::{in_either_mode, in_mode, scoped};
pub use withdrawal::Withdrawal;
pub use workspace::{MoveState, Transfer, Workspace};
