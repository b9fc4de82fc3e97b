//! Plugipay, a payments dashboard whose tenant is the workspace.
//!
//! The product is the `plugipay` program. This library exists to be that program ([`run`]) and to let tests start it
//! on a clock of their own ([`TestServer`]). `docs/architecture.md` is the map of the modules.

// `infra/print.rs` has the macros to use in their place.
#![deny(clippy::print_stdout, clippy::print_stderr)]

#[macro_use]
mod types;
#[macro_use]
mod infra;

mod cli;
mod commerce;
mod identity;
mod tenancy;
mod web;
mod worker;
mod workflows;

pub use cli::{TestServer, run};
pub use infra::db::manifest;
