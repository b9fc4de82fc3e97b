//! What a mail says, and how it leaves. Verbs queue a [`Letter`] as a job, in the transaction of their change.

mod connections;
mod refusal;
mod smtp;
mod transport;

use askama::Template;
use serde::{Deserialize, Serialize};

use crate::values::{Colour, Email};

pub use connections::Connections;
pub use refusal::Failure;
pub use transport::send;

#[derive(Clone, Serialize, Deserialize, Template)]
#[template(path = "mail/letter.jinja")]
pub struct Letter {
    subject: String,
    paragraphs: Vec<String>,
    facts: Vec<(String, String)>,
    button: Option<Button>,
    footnote: Option<String>,
    /// With none, it is from Plugipay.
    sender: Option<Sender>,
}

/// A business that writes to its buyers. The address that the mail comes from stays the operator's.
#[derive(Clone, Serialize, Deserialize)]
pub struct Sender {
    pub name: String,
    pub colour: Colour,
    pub logo_url: Option<String>,
    pub reply_to: Option<Email>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Button {
    label: String,
    url: String,
}

#[derive(Template)]
#[template(path = "mail/letter.txt", whitespace = "preserve")]
struct PlainText<'a> {
    letter: &'a Letter,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Recipient {
    pub name: Option<String>,
    pub email: Email,
}

impl Letter {
    pub fn new(subject: impl Into<String>) -> Self {
        Self {
            subject: subject.into(),
            paragraphs: Vec::new(),
            facts: Vec::new(),
            button: None,
            footnote: None,
            sender: None,
        }
    }

    pub fn from(self, sender: Sender) -> Self {
        Self { sender: Some(sender), ..self }
    }

    fn sender_name(&self) -> &str {
        self.sender.as_ref().map_or("Plugipay", |sender| &sender.name)
    }

    fn colour(&self) -> Colour {
        self.sender.as_ref().map(|sender| sender.colour.clone()).unwrap_or_default()
    }

    pub fn subject(&self) -> &str {
        &self.subject
    }

    pub fn say(mut self, paragraph: impl Into<String>) -> Self {
        self.paragraphs.push(paragraph.into());
        self
    }

    pub fn fact(mut self, label: &str, value: impl ToString) -> Self {
        self.facts.push((label.into(), value.to_string()));
        self
    }

    pub fn button(self, label: &str, url: String) -> Self {
        Self { button: Some(Button { label: label.into(), url }), ..self }
    }

    pub fn footnote(self, footnote: impl Into<String>) -> Self {
        Self { footnote: Some(footnote.into()), ..self }
    }
}

impl From<Email> for Recipient {
    fn from(email: Email) -> Self {
        Self { name: None, email }
    }
}
