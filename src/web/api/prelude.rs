//! The imports that every API module needs.

pub use actix_web::web::Path;
pub use schemars::JsonSchema;
pub use serde::Deserialize;

pub use super::caller::Api;
pub use super::input::{Input, MetadataPatch, Patch, Unsupported};
pub(super) use super::input::{list_query, refuse_unsupported};
pub use super::operation::{Operation, op};
pub use super::output::{Created, Deleted, Plain};
pub use crate::infra::db::Page;
pub use crate::tenancy::workspaces::keys::Area;
pub use crate::types::error::{Error, Result};
pub use crate::types::values::metadata::{Metadata, MetadataInput};
pub use crate::types::values::{Amount, Currency, TimeRange, Timestamp};
