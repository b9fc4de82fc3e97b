//! Plugipay, a payments dashboard whose tenant is the workspace.
//!
//! The product is the `plugipay` program. This library exists to be that program ([`run`]) and to let tests start it
//! on a clock of their own ([`TestServer`]). `docs/architecture.md` is the map of the modules.

#[macro_use]
mod language;

mod approvals;
mod billing;
mod brand;
mod cli;
mod config;
mod customers;
mod error;
mod files;
mod identity;
mod imports;
mod jobs;
mod ledger;
mod lifecycle;
mod mail;
mod metrics;
mod outbound;
mod payments;
mod platform;
mod providers;
mod rates;
mod reports;
mod scim;
mod sso;
mod store;
mod subscriptions;
mod takeout;
mod team;
mod values;
mod web;
mod webhooks;
mod worker;
mod workspaces;

pub use cli::{TestServer, run};
