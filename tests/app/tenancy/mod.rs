//! The workspace and its team.

pub mod audit;
pub mod keys;
pub mod many_workspaces;
pub mod menus;
mod neighbours;
pub mod security;
mod several_workspaces;
pub mod switching;
mod tabs;
pub mod team;
pub mod workspaces;
