//! The language in which phrases are shown. It is English except while a page or a mail is being drawn, so nothing
//! that is stored, logged or sent to a program can come out in another.

use std::cell::Cell;

use askama::Template;

use super::Language;

thread_local! {
    static READER: Cell<Language> = const { Cell::new(Language::English) };
}

/// Puts the earlier language back, also after a panic.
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
