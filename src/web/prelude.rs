//! The imports that nearly every page module needs.

pub use actix_web::web::{Path, Query, ServiceConfig};
pub use askama::Template;

pub use super::auth::{Dashboard, SignedIn, SignedInCaller, Visitor};
pub use super::browser::BrowserCaller;
pub use super::forms::{Checkbox, Edit, Form, Reference, Secret, Selected};
pub(super) use super::forms::{form, parsed};
pub use super::http::adapter::{download, get, post, post_form};
pub use super::http::response::{Download, Response};
pub use super::layout::Frame;
pub use super::reauthentication::Proof;
pub use crate::infra::db::{Page, Paging};
pub use crate::tenancy::workspaces::{Action, Role, View};
pub use crate::types::error::{Error, Result};
pub use crate::types::i18n::{Language, Phrase, ToPhrase};
pub use crate::types::paths::{self, PathPattern};
