//! Documents, and what the RFCs let a client do to them.

pub mod discovery;
mod filter;
mod patch;
mod query;
mod reading;
pub mod schema;

pub use filter::Filter;
pub use patch::Patch;
pub use query::{Query, list_of};
pub use reading::{deactivates, parse_body, read};

pub use fault::Fault;
mod fault;

pub type Document = serde_json::Map<String, serde_json::Value>;
