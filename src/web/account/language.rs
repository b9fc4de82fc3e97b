use crate::types::error::parse_fields;
use crate::types::i18n::Language;
use crate::web::layout::LanguageForm;
use crate::web::prelude::*;
use crate::web::session::is_own_path;

/// Sets the language of this browser. A signed-in user's language is in their profile.
pub fn switch(page: &Visitor, form: Form<LanguageForm>) -> Result<Response> {
    parse_fields!(language = Language::parse_selectable(&form.language));
    page.cookies().prefer_language(language);
    page.redirect(if is_own_path(&form.next) { &form.next } else { paths::HOME })
}
