//! The operator's name and support address, for pages and emails that tell the user to contact the operator.

use askama::{Template, filters::HtmlSafe};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::infra::config::Config;
use crate::types::i18n::Phrase;
use crate::types::values::{Email, WorkspaceId};

/// What must be escaped in the address of a `mailto:` link (RFC 6068).
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'@').remove(b'.').remove(b'-').remove(b'_');

/// The operator's contact details. They render as nothing if neither the name nor the address is configured.
#[derive(Clone, Default, Template)]
#[template(path = "components/support.jinja")]
pub struct Support {
    name: Option<String>,
    email: Option<Email>,
    workspace: Option<WorkspaceId>,
}

impl Support {
    pub fn new(config: &Config) -> Self {
        Self { name: config.operator_name.clone(), email: config.support_email.clone(), workspace: None }
    }

    /// Adds a sentence that asks the reader to quote this workspace's id when they write for help.
    pub fn about(self, workspace: Option<WorkspaceId>) -> Self {
        Self { workspace: workspace.filter(|_| !self.is_empty()), ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.name.is_none() && self.email.is_none()
    }

    fn mailto(&self, email: &Email) -> String {
        let subject = self.workspace.map(|id| format!("?subject={id}")).unwrap_or_default();
        format!("mailto:{}{subject}", utf8_percent_encode(email.as_str(), ESCAPED))
    }

    fn name_sentence(&self) -> Option<Phrase> {
        self.name.as_ref().map(|name| t!("The operator of this server is {name}.", name))
    }

    fn workspace_sentence(&self) -> Option<Phrase> {
        self.workspace.map(|id| t!("Quote your workspace ID, {id}.", id))
    }

    pub fn plain_text(&self) -> Phrase {
        let contact = self.email.as_ref().map(|email| t!("For help, write to {email}.", email));
        Phrase::joined([self.name_sentence(), contact, self.workspace_sentence()].into_iter().flatten(), " ")
    }
}

impl HtmlSafe for Support {}
