use std::fmt;

use askama::filters::{Html, HtmlSafe, escape};

use super::Message;

/// A message of a template. Its own text is HTML, as the template's is, and its parts are not.
pub struct Markup(pub Message);

impl fmt::Display for Markup {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write(out, |part, out| {
            let Ok(escaped) = escape(part, Html);
            write!(out, "{escaped}")
        })
    }
}

impl HtmlSafe for Markup {}
