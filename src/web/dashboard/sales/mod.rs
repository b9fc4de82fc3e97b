//! Customers, checkouts, invoices, subscriptions, payments and refunds.

pub mod checkout;
pub mod customers;
pub mod imports;
pub mod invoices;
pub mod payments;
pub mod plans;
pub mod refunds;
pub mod subscriptions;
