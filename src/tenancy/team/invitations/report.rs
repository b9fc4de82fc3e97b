use serde::{Deserialize, Serialize};

use crate::types::i18n::Phrase;
use crate::types::values::Email;

/// The result for each address of a pasted list, and the words that were ignored.
#[derive(Default, Serialize, Deserialize)]
#[serde(from = "StoredReport")]
pub struct Report {
    pub results: Vec<InviteResult>,
    /// The pasted words that were ignored because they are not addresses.
    pub passed_over: Vec<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum StoredReport {
    /// Data format 1 stored only the results.
    Format1(Vec<InviteResult>),
    Current {
        results: Vec<InviteResult>,
        passed_over: Vec<String>,
    },
}

impl From<StoredReport> for Report {
    fn from(stored: StoredReport) -> Self {
        match stored {
            StoredReport::Format1(results) => Self { results, passed_over: Vec::new() },
            StoredReport::Current { results, passed_over } => Self { results, passed_over },
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct InviteResult {
    pub email: Email,
    pub verdict: InviteOutcome,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum InviteOutcome {
    Invited,
    AlreadyMember,
    AlreadyInvited,
}

impl InviteResult {
    pub(super) fn sentence(&self) -> Phrase {
        let email = &self.email;
        match self.verdict {
            InviteOutcome::Invited => t!("{email} is invited.", email),
            InviteOutcome::AlreadyMember => t!("{email} is already a member.", email),
            InviteOutcome::AlreadyInvited => t!("{email} is already invited.", email),
        }
    }
}

impl InviteOutcome {
    pub fn label(self) -> Phrase {
        match self {
            Self::Invited => t!("Invited"),
            Self::AlreadyMember => t!("Already a member"),
            Self::AlreadyInvited => t!("Already invited"),
        }
    }
}
