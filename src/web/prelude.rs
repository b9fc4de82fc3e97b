//! What nearly every page module needs.

pub use askama::Template;

pub use super::{
    callers::{Dashboard, SignedIn, Visitor},
    http::reply::Reply,
};
pub use crate::{
    error::{Error, Result},
    language::{Language, Phrase, ToPhrase},
    store::{Page, Paging},
    workspaces::{Action, Role, View},
};
