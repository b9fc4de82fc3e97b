//! The workspace as Plugipay's customer.

pub mod debts;
pub mod invoices;
pub mod owed;
pub mod payout_account;
pub mod payouts;
pub mod record;
pub mod schedule;
