//! Approval by a second person. An operation that a rule covers stores a request with everything needed to run it
//! later. `workflows::lifecycle::approval_decisions` approves or rejects it.

mod notices;
mod request;
pub mod rules;
mod submit;

use serde::{Deserialize, Serialize};

pub use request::{Kind, LIFETIME, Request, State, close_request_about, list, waiting, waiting_request_about};
pub use submit::{NewRequest, request_approval};

use crate::types::values::ApprovalId;

/// The result of an operation that may need approval. It is untagged, so that a bare result stored in data format 1
/// reads as `Done`.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Approvable<T> {
    Waiting { request: ApprovalId },
    Done(T),
}

impl<T> Approvable<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Approvable<U> {
        match self {
            Self::Waiting { request } => Approvable::Waiting { request },
            Self::Done(outcome) => Approvable::Done(convert(outcome)),
        }
    }
}
