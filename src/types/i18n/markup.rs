use std::fmt;

use askama::filters::{Html, HtmlSafe, escape};

use super::Message;

/// A translated message in a template. The message itself is trusted HTML, and its arguments are escaped.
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
