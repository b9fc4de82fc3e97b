//! The current thread's language. It is English except while a page or an email is being rendered, so text that is
//! stored, logged or sent to an API client is always English.

use std::cell::Cell;

use askama::Template;

use super::Language;

thread_local! {
    static READER: Cell<Language> = const { Cell::new(Language::English) };
}

/// Restores the previous language when dropped, also after a panic.
struct Earlier(Language);

impl Drop for Earlier {
    fn drop(&mut self) {
        READER.set(self.0);
    }
}

impl Language {
    pub fn of_reader() -> Self {
        READER.get()
    }

    pub fn draw(self, template: &impl Template) -> askama::Result<String> {
        let _earlier = Earlier(READER.replace(self));
        template.render()
    }

    pub fn show(self, words: impl ToString) -> String {
        let _earlier = Earlier(READER.replace(self));
        words.to_string()
    }
}
