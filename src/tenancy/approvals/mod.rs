//! A second person's approval. A verb that a rule covers files a request in place of acting, with all that it needs to
//! act later. `lifecycle::approving` answers it.

mod notices;
mod request;
pub mod rules;
mod submit;

use serde::{Deserialize, Serialize};

pub use request::{Kind, LIFETIME, Request, State, close_about, list, waiting, waiting_about};
pub use submit::{Ask, ask};

use crate::types::values::ApprovalId;

/// What came of a verb that may need approval. Untagged, since an earlier release stored a repeat's outcome bare.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Guarded<T> {
    Waiting { request: ApprovalId },
    Done(T),
}

impl<T> Guarded<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Guarded<U> {
        match self {
            Self::Waiting { request } => Guarded::Waiting { request },
            Self::Done(outcome) => Guarded::Done(convert(outcome)),
        }
    }
}
