//! Customers, checkouts, invoices, subscriptions, payments and refunds.

mod buyer_data;
mod checkout;
mod customers;
mod imports;
mod invoice_form;
mod invoices;
mod payments;
mod plans;
mod refunds;
mod routes;
mod subscriptions;

pub use routes::routes;
