//! The workspace as Plugipay's customer.

pub mod invoices;
pub mod payouts;
pub mod record;
pub mod schedule;
