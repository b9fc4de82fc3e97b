//! Email content and delivery. Business rules queue a [`Mail`] as a job, in the transaction of their change.

mod connections;
pub mod outbox;
mod send_error;
mod smtp;
mod support;
mod transport;

use askama::Template;
pub use connections::SmtpPool;
pub use send_error::SendError;
use serde::{Deserialize, Serialize};
pub use support::Support;
pub use transport::{check_relay, send, send_test};

use crate::types::i18n::{Language, Phrase, ToPhrase};
use crate::types::values::{Colour, Email, Timestamp};

#[derive(Clone, Serialize, Deserialize)]
pub struct Mail {
    subject: Phrase,
    paragraphs: Vec<Phrase>,
    /// Labelled details, each as a label and its value.
    facts: Vec<(Phrase, Phrase)>,
    button: Option<Button>,
    footnote: Option<Phrase>,
    /// The merchant that the email is from. `None` means Plugipay.
    sender: Option<Sender>,
    /// When the email's link or code expires. After that it is not sent.
    pub stale_at: Option<Timestamp>,
    /// Whether to append the operator's name and support address, as they are at the time of sending.
    #[serde(default)]
    names_operator: bool,
    /// For an email to a workspace's team, that workspace.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    workspace: Option<MailingList>,
}

#[derive(Clone, Serialize, Deserialize)]
struct MailingList {
    name: String,
    slug: String,
}

/// A merchant as the sender of an email to a buyer. The From address remains the operator's.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sender {
    pub name: String,
    pub colour: Colour,
    pub logo_url: Option<String>,
    pub reply_to: Option<Email>,
    pub privacy_url: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Button {
    label: Phrase,
    url: String,
}

#[derive(Template)]
#[template(path = "mail/letter.txt", whitespace = "preserve")]
struct PlainText<'a> {
    mail: &'a Mail,
    support: &'a Support,
}

#[derive(Template)]
#[template(path = "mail/letter.jinja")]
struct Html<'a> {
    mail: &'a Mail,
    support: &'a Support,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Recipient {
    pub name: Option<String>,
    pub email: Email,
    /// Defaults to English, since a job in data format 1 has no language.
    #[serde(default)]
    pub language: Language,
    /// True if only the address is known. If it belongs to an account, that account's language is used instead.
    #[serde(default)]
    pub is_stranger: bool,
}

impl Mail {
    pub fn new(subject: Phrase) -> Self {
        Self {
            subject,
            paragraphs: Vec::new(),
            facts: Vec::new(),
            button: None,
            footnote: None,
            sender: None,
            stale_at: None,
            names_operator: false,
            workspace: None,
        }
    }

    pub fn from(self, sender: Sender) -> Self {
        Self { sender: Some(sender), ..self }
    }

    pub fn expiring_at(self, stale_at: Timestamp) -> Self {
        Self { stale_at: Some(stale_at), ..self }
    }

    pub fn about_workspace(self, name: &str, slug: &str) -> Self {
        Self { workspace: Some(MailingList { name: name.into(), slug: slug.into() }), ..self }
    }

    /// The subject as it is sent. It ends with the workspace's name, unless it has that name already.
    fn subject_line(&self, language: Language) -> String {
        let subject = language.translate(&self.subject);
        let words = |text: &str| format!(" {} ", text.replace([':', ','], ""));
        match &self.workspace {
            Some(MailingList { name, .. }) if !words(&subject).contains(&words(name)) => format!("{subject} · {name}"),
            _ => subject,
        }
    }

    pub fn with_support_contact(self) -> Self {
        Self { names_operator: true, ..self }
    }

    fn sender_name(&self) -> &str {
        self.sender.as_ref().map_or("Plugipay", |sender| &sender.name)
    }

    fn colour(&self) -> Colour {
        self.sender.as_ref().map(|sender| sender.colour.clone()).unwrap_or_default()
    }

    fn privacy_url(&self) -> Option<&str> {
        self.sender.as_ref()?.privacy_url.as_deref()
    }

    /// Where the email's button leads. Blank if it has none.
    pub fn link(&self) -> &str {
        self.button.as_ref().map_or("", |button| &button.url)
    }

    pub fn subject(&self) -> &Phrase {
        &self.subject
    }

    pub fn paragraph(mut self, paragraph: Phrase) -> Self {
        self.paragraphs.push(paragraph);
        self
    }

    /// Adds a labelled detail, such as an amount or a date.
    pub fn fact(mut self, label: Phrase, value: impl ToPhrase) -> Self {
        self.facts.push((label, value.to_phrase()));
        self
    }

    /// Adds the operator's reason, if they gave one.
    pub fn with_reason(self, reason: Option<&str>) -> Self {
        reason.into_iter().fold(self, |mail, reason| mail.fact(t!("Reason"), reason))
    }

    pub fn button(self, label: Phrase, url: String) -> Self {
        Self { button: Some(Button { label, url }), ..self }
    }

    pub fn footnote(self, footnote: Phrase) -> Self {
        Self { footnote: Some(footnote), ..self }
    }
}

impl Recipient {
    /// A recipient known only by their address. `language` is the workspace's.
    pub fn by_address(name: Option<String>, email: Email, language: Language) -> Self {
        Self { name, email, language, is_stranger: true }
    }
}
