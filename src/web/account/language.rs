use crate::types::i18n::Language;
use crate::web::http::cookies::is_own_path;
use crate::web::prelude::*;

/// Sets the language of this browser. A signed-in user's language is in their profile.
pub fn switch(page: &Visitor) -> Result<Reply> {
    let language =
        Language::parse_selectable(page.posted.get("language")).map_err(|why| Error::invalid("language", why))?;
    page.jar.borrow_mut().prefer_language(language);
    Ok(Reply::see_other(Some(page.posted.get("next")).filter(|next| is_own_path(next)).unwrap_or("/")))
}
