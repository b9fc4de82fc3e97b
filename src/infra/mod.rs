//! Databases, jobs, mail and other plumbing, with no business rules.

#[macro_use]
mod print;

pub mod config;
pub mod db;
pub mod files;
pub mod http_client;
pub mod jobs;
pub mod mail;
pub mod metrics;
pub mod platform;
pub mod rate_limit;
