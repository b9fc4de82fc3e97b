//! The workspace as Plugipay's customer.

mod notices;
pub mod record;
