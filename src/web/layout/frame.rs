//! The parts of the layouts that every page has, rendered by templates of their own so that they are compiled once.

use askama::Template;

use super::assets;
use crate::types::error::{ConflictCode, Error};
use crate::types::i18n::{Language, Phrase};
use crate::types::paths;
use crate::web::browser::BrowserCaller;
use crate::web::forms::{Selected, form};
use crate::web::http::request::Request;

form! {
    /// The switch in the footer of a page for someone who is signed out.
    pub struct LanguageForm {
        language: Selected<Language> = t!("Language"),
        next: String = t!("Next"),
    }
}

/// Has a method for each block of its template, such as `as_messages`.
#[derive(Template)]
#[template(path = "layouts/parts.jinja", blocks = ["head", "messages", "brand", "language_switch"])]
pub struct Frame<'a> {
    page: &'a Request,
}

impl<'a> Frame<'a> {
    pub fn of(page: &'a Request) -> Self {
        Self { page }
    }

    /// Takes the pending notices, each with its CSS class. A request that nobody is looking at leaves them.
    fn take_notices(&self) -> Vec<(&'static str, Phrase)> {
        let session = &mut *self.page.session();
        let slots = [("success", &mut session.notice), ("warning", &mut session.warning)].into_iter();
        slots.filter(|_| !self.page.is_in_background()).filter_map(|(tone, slot)| Some((tone, slot.take()?))).collect()
    }

    /// The page to which the language switch returns. After a POST it is the referring page, since the action may have
    /// no GET route.
    fn return_path(&self) -> &str {
        if self.page.is_post() { self.page.came_from() } else { &self.page.target }
    }
}
