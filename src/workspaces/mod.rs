//! The tenant and its boundary.
//!
//! A [`Scope`] proves access to one workspace and mode. It opens a [`View`] to read, or runs a [`Change`] to write.
//! Queries on a workspace's tables start from [`owned!`], which takes the workspace from that handle.

pub mod audit;
mod change;
pub mod export;
pub mod invitations;
pub mod keys;
pub mod members;
pub mod moves;
mod notices;
mod roles;
mod scope;
pub mod settings;
pub mod slugs;
pub mod switcher;
pub mod transfers;
mod view;
mod workspace;

pub use change::Change;
pub use roles::{Action, Role};
pub use scope::{Actor, Scope};
pub use view::View;
pub(crate) use view::{in_mode, owned, stored};
pub use workspace::Workspace;
