//! Every page and mail, in each language.

mod catalogues;
mod choosing;
mod figures;
mod mail;
mod records;
mod sources;

use crate::support::*;

fn language_of(page: &Page) -> String {
    page.attributes("html", "lang").remove(0)
}

impl Browser {
    pub fn choose_language(&self, language: &str) -> Page {
        self.submit(&self.get("/dashboard/account"), "/dashboard/account", &[("language", language)])
    }

    fn set_buyers_language(&self, language: &str) {
        self.act(files::BRAND, &[("language", language)]);
    }
}
