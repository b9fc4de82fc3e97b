//! What a workspace owns: its customers, its sales and its money.

pub mod bank_transfers;
mod billing;
pub mod brand;
pub mod checkout;
pub mod counter;
mod customers;
pub mod exports;
pub mod gateways;
pub mod imports;
pub mod invoices;
pub mod issued_documents;
pub mod ledger;
pub mod overview;
pub mod refunds;
mod roll_up;
mod simulating;
mod subscription_states;
pub mod subscriptions;
pub mod tax;
mod templates;
pub mod webhooks;
mod wording;
