//! What a mail says, and how it leaves. Verbs queue a [`Letter`] as a job, in the transaction of their change.

mod connections;
mod refusal;
mod smtp;
mod transport;

use askama::Template;
pub use connections::Connections;
pub use refusal::Failure;
use serde::{Deserialize, Serialize};
pub use transport::send;

use crate::values::Email;

#[derive(Clone, Serialize, Deserialize, Template)]
#[template(path = "mail/letter.jinja")]
pub struct Letter {
    subject: String,
    paragraphs: Vec<String>,
    facts: Vec<(String, String)>,
    button: Option<Button>,
    footnote: Option<String>,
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
        Self { subject: subject.into(), paragraphs: Vec::new(), facts: Vec::new(), button: None, footnote: None }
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
