//! Customers, and what they are asked to pay, have paid and get back.

pub mod checkout;
pub mod customers;
pub mod imports;
pub mod invoices;
pub mod payments;
pub mod plans;
pub mod refunds;
pub mod subscriptions;
