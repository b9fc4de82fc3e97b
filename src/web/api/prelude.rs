//! What every resource's module needs.

pub use schemars::JsonSchema;
pub use serde::Deserialize;

pub(super) use super::input::{list_query, refuse_unsupported};
pub use super::{
    caller::Api,
    input::{Nothing, Patch, Unsupported},
    operation::{Operation, op},
    output::{Created, Deleted, Plain},
};
pub use crate::{
    error::{Error, Result},
    store::Page,
    values::{
        Amount, Currency, Instant, Span,
        metadata::{Metadata, MetadataInput},
    },
    workspaces::keys::Area,
};
