//! What a workspace pays Plugipay, and what Plugipay pays out to it.

pub mod agreed_fees;
pub mod banks;
pub mod debts;
pub mod flagged_accounts;
mod hold;
pub mod invoices;
pub mod letterhead;
pub mod owed;
pub mod payout_account;
pub mod payouts;
pub mod record;
pub mod revenue;
pub mod schedule;

pub use hold::Hold;
