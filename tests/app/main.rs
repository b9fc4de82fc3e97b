//! The product, used over HTTP as its users would. Each test has a server and databases of its own.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a panic is how a test fails")]

mod accounts;
mod archive;
mod audit;
mod input;
mod invitations;
mod mail;
mod startup;
mod support;
mod sweep;
mod switching;
mod team;
mod transfers;
mod workspaces;
