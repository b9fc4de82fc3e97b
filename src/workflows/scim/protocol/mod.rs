//! SCIM documents, and the operations that the RFCs define on them.

pub mod discovery;
mod filter;
mod parse;
mod patch;
mod query;
pub mod schema;

pub use filter::Filter;
pub use parse::{deactivates, parse_body, read};
pub use patch::Patch;
pub use query::{Query, list_response};

pub use error::ScimError;
mod error;

pub type Document = serde_json::Map<String, serde_json::Value>;
