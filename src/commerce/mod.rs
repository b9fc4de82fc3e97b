//! What a workspace owns: its customers, its sales and its money.

pub mod billing;
pub mod brand;
pub mod customers;
pub mod gateways;
pub mod imports;
pub mod ledger;
pub mod payments;
pub mod reports;
pub mod subscriptions;
pub mod webhooks;
