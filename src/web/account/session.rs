//! Putting a sign-in into the browser's session, and taking it out.

use crate::identity::{browser_tokens, sign_ins};
use crate::web::auth::reload_active_workspace;
use crate::web::prelude::*;

/// Stores a new sign-in in the session, and redirects to the page that the user first asked for.
pub fn start(page: &Visitor, token: String) -> Result<Response> {
    page.cookies().forget_private();
    let earlier = page.session().sign_in.replace(token.clone());
    if let Some(earlier) = earlier.filter(|earlier| *earlier != token) {
        sign_ins::end(page.platform(), &earlier)?;
    }
    if sign_ins::awaiting_code(page.platform(), &token)?.is_some() {
        return page.redirect(paths::SIGN_IN_CODE);
    }
    if let Some((_, user)) = sign_ins::resume(page.platform(), &token)? {
        page.cookies().add_browser_token(&browser_tokens::token_for(page.platform(), user.id)?);
        reload_active_workspace(page.request(), &user);
    }
    page.session().has_signed_out = false;
    page.session().invitation = None;
    let next = page.cookies().take_return_path();
    page.redirect(next)
}

/// Removes the sign-in and all private data from the session. Returns the sign-in's token.
pub fn clear(page: &impl BrowserCaller) -> Option<String> {
    page.cookies().forget_private();
    page.session().has_signed_out = true;
    page.session().sign_in.take()
}
