//! Which language a request is answered in.

use std::cell::Cell;

use actix_web::{
    HttpRequest,
    http::header::{AcceptLanguage, Header, Quality},
};

use super::cookies::Jar;
use crate::{identity::User, language::Language, workspaces::Workspace};

pub struct Reader {
    /// By the switch, or else the first of the browser's own list that is one of ours.
    pub browser: Option<Language>,
    /// `None` until it is known whether anyone is signed in.
    person: Cell<Option<Person>>,
    fallback: Cell<Language>,
}

#[derive(Clone, Copy)]
enum Person {
    SignedOut,
    SignedIn(Option<Language>),
}

impl Reader {
    pub fn of(http: &HttpRequest, jar: &Jar) -> Self {
        let browser = jar.preferred_language().or_else(|| accepted(http));
        Self { browser, person: Cell::default(), fallback: Cell::default() }
    }

    pub fn language(&self) -> Language {
        let own = if let Some(Person::SignedIn(language)) = self.person.get() { language } else { None };
        own.or(self.browser).unwrap_or(self.fallback.get())
    }

    pub fn is_known(&self) -> bool {
        self.person.get().is_some()
    }

    pub fn is_signed_in(&self) -> bool {
        matches!(self.person.get(), Some(Person::SignedIn(_)))
    }

    pub fn know_as(&self, user: Option<&User>) {
        self.person.set(Some(user.map_or(Person::SignedOut, |user| Person::SignedIn(user.language))));
    }

    pub fn know_as_buyer_at(&self, workspace: &Workspace) {
        self.know_as(None);
        self.fallback.set(workspace.language);
    }
}

fn accepted(http: &HttpRequest) -> Option<Language> {
    let mut wanted = AcceptLanguage::parse(http).ok()?;
    wanted.retain(|preference| preference.quality > Quality::ZERO);
    wanted.ranked().iter().find_map(|preference| Language::for_tag(preference.item()?.as_str()))
}
