//! Which language a request is answered in.

use std::cell::Cell;

use actix_web::HttpRequest;
use actix_web::http::header::{AcceptLanguage, Header, Quality};

use super::cookies::Cookies;
use crate::identity::User;
use crate::types::i18n::Language;

pub struct LanguagePreference {
    /// The language chosen with the switch in the page's footer.
    switched: Option<Language>,
    /// The first supported language in `Accept-Language`.
    accepted: Option<Language>,
    person: Cell<Person>,
}

#[derive(Clone, Copy, PartialEq)]
enum Person {
    Unknown,
    SignedOut,
    SignedIn(Option<Language>),
    /// A buyer, with the language of the workspace that they are paying.
    Buyer(Language),
}

impl LanguagePreference {
    pub fn of(http: &HttpRequest, cookies: &Cookies) -> Self {
        Self { switched: cookies.preferred_language(), accepted: accepted(http), person: Cell::new(Person::Unknown) }
    }

    pub fn language(&self) -> Language {
        match self.person.get() {
            Person::SignedIn(Some(own)) => own,
            // A buyer's pages have no language switch, so its cookie is ignored there.
            Person::Buyer(workspace_language) => self.accepted.unwrap_or(workspace_language),
            _ => self.switched.or(self.accepted).unwrap_or_default(),
        }
    }

    /// The browser's language, if it is one that an account may have.
    pub fn of_browser(&self) -> Option<Language> {
        self.switched.or(self.accepted).filter(|language| Language::ALL.contains(language))
    }

    pub fn is_reader_known(&self) -> bool {
        self.person.get() != Person::Unknown
    }

    pub fn has_switch(&self) -> bool {
        self.person.get() == Person::SignedOut
    }

    pub fn set_user(&self, user: Option<&User>) {
        self.person.set(user.map_or(Person::SignedOut, |user| Person::SignedIn(user.language)));
    }

    pub fn set_buyer(&self, workspace_language: Language) {
        self.person.set(Person::Buyer(workspace_language));
    }
}

fn accepted(http: &HttpRequest) -> Option<Language> {
    let mut wanted = AcceptLanguage::parse(http).ok()?;
    wanted.retain(|preference| preference.quality > Quality::ZERO);
    wanted.ranked().iter().find_map(|preference| Language::for_tag(preference.item()?.as_str()))
}
