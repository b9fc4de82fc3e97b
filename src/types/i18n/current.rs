//! The current thread's language. It is English except while a page or an email is being rendered, so text that is
//! stored, logged or sent to an API client is always English.

use std::cell::Cell;

use askama::Template;

use super::Language;

/// Enough for most pages. askama's own estimate leaves out nested templates, so its buffer would be copied several times.
const PAGE_BYTES: usize = 32 << 10;

thread_local! {
    static CURRENT: Cell<Language> = const { Cell::new(Language::English) };
}

/// Restores the previous language when dropped, also after a panic.
struct LanguageGuard(Language);

impl Drop for LanguageGuard {
    fn drop(&mut self) {
        CURRENT.set(self.0);
    }
}

impl Language {
    pub fn current() -> Self {
        CURRENT.get()
    }

    pub fn render(self, template: &impl Template) -> askama::Result<String> {
        let _guard = LanguageGuard(CURRENT.replace(self));
        let mut html = String::with_capacity(PAGE_BYTES);
        template.render_into(&mut html).map(|()| html)
    }

    /// Formats `text` with this language as the current one, which translates any phrases in it.
    pub fn translate(self, text: impl ToString) -> String {
        let _guard = LanguageGuard(CURRENT.replace(self));
        text.to_string()
    }
}
