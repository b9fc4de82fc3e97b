//! The workspace as Plugipay's customer.

pub mod invoices;
mod notices;
pub mod payouts;
pub mod record;
