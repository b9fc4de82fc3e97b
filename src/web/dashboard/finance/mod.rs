//! The balance, payouts, the ledger, statements and exports.

mod balance;
mod exports;
mod ledger;
mod payouts;
mod routes;
mod statement;
mod suspense;

pub use routes::routes;
