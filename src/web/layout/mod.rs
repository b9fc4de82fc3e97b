//! The layouts around a page's content, and the assets that they load.

pub mod accent;
pub mod assets;
mod avatar;
mod codes;
mod dashboard;
mod document;
mod error_page;
mod navigation;
mod qr;

use std::fmt::Display;

use askama::Template;
pub use avatar::{colour, initial};
pub use codes::label_for_code;
pub use dashboard::DashboardLayout;
pub use document::Document;
pub use error_page::ErrorPage;
pub use navigation::section_of;
pub use qr::Qr;

use super::http::errors;
use super::http::form::{Form, FormContext};
use super::http::request::Request;
use crate::types::error::Error;
use crate::types::i18n::{Language, Phrase};

#[derive(Template)]
#[template(path = "layouts/plain.jinja")]
pub struct PlainLayout<'a> {
    pub page: &'a Request,
    pub title: Phrase,
    pub content: &'a dyn Display,
}

impl PlainLayout<'_> {
    /// The form that changes the language.
    fn switch(&self) -> Form<'_> {
        Form::post(self.page, "/language".into(), FormContext::default())
    }

    /// The page to which the language switch returns. After a POST it is the referring page, since the action may have
    /// no GET route.
    fn return_path(&self) -> &str {
        if self.page.is_post() { self.page.came_from() } else { &self.page.target }
    }
}
