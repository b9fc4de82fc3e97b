//! The imports that nearly every page module needs.

pub use askama::Template;

pub use super::auth::{Dashboard, SignedIn, Visitor};
pub use super::http::reply::Reply;
pub use crate::infra::db::{Page, Paging};
pub use crate::tenancy::workspaces::{Action, Role, View};
pub use crate::types::error::{Error, Result};
pub use crate::types::i18n::{Language, Phrase, ToPhrase};
