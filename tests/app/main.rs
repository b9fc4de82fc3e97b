//! The product, used over HTTP as its users would. Each test has a server and databases of its own.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a panic is how a test fails")]

mod api;
mod commerce;
mod every_route;
mod identity;
mod operations;
mod source_checks;
mod support;
mod tenancy;
mod upgrade;
mod workflows;
