//! The balance, payouts, the ledger, statements and exports.

pub mod balance;
pub mod exports;
pub mod ledger;
pub mod payouts;
pub mod statement;
pub mod suspense;
