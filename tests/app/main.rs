//! The product, used over HTTP as its users would. Each test has a server and databases of its own.
#![allow(clippy::unwrap_used, clippy::expect_used, reason = "a panic is how a test fails")]

mod accounts;
mod api;
mod archive;
mod audit;
mod billing;
mod checkout;
mod customers;
mod demo;
mod exports;
mod going_live;
mod input;
mod invoices;
mod keys;
mod layers;
mod mail;
mod money_at_seams;
mod moving;
mod neighbours;
mod one_browser;
mod operations;
mod overview;
mod provider;
mod providers;
mod refunds;
mod second_factor;
mod startup;
mod subscriptions;
mod support;
mod sweep;
mod switching;
mod team;
mod templates;
mod upgrade;
mod webhooks;
mod workspaces;
