//! The plumbing of a request and its reply. It knows no page.

pub mod body;
pub mod cookies;
pub mod errors;
pub mod fields;
pub mod form;
mod notices;
mod proxies;
mod reader;
pub mod reply;
pub mod request;
pub mod router;
pub mod session;
mod sign_in_cookies;
mod upload;
