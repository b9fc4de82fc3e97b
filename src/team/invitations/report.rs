use serde::{Deserialize, Serialize};

use crate::values::Email;

/// What became of each address and word of a pasted list.
#[derive(Default, Serialize, Deserialize)]
#[serde(from = "StoredReport")]
pub struct Report {
    pub results: Vec<Invited>,
    pub passed_over: Vec<String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum StoredReport {
    Format1(Vec<Invited>),
    Current { results: Vec<Invited>, passed_over: Vec<String> },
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
pub struct Invited {
    pub email: Email,
    pub verdict: Verdict,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    Invited,
    AlreadyMember,
    AlreadyInvited,
}

impl Verdict {
    pub fn label(self) -> &'static str {
        match self {
            Self::Invited => "invited",
            Self::AlreadyMember => "already a member",
            Self::AlreadyInvited => "already invited",
        }
    }
}
