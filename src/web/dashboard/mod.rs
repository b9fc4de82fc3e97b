//! Pages for a workspace's members, grouped as `templates/dashboard` is.

pub mod checkout_settings;
pub mod components;
pub mod developers;
pub mod finance;
pub mod home;
pub mod sales;
pub mod security;
pub mod team;
pub mod workspace;
