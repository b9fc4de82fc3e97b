//! Requests and responses, independent of any page.

pub mod body;
pub mod cookies;
pub mod errors;
pub mod fields;
pub mod form;
mod language;
mod notices;
mod proxies;
pub mod reply;
pub mod request;
pub mod router;
pub mod session;
mod sign_in_cookies;
mod upload;
