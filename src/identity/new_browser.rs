//! The alert about a sign-in from a new browser, and the link in it that ends that session.

use diesel::prelude::*;

use super::directory::DirectoryChange;
use super::sign_ins::SignIn;
use super::{RequestContext, User, browser_tokens, notices};
use crate::infra::db::schema::{sign_ins, users};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::paths::{self, PathPattern};
use crate::types::values::{SignInId, UserId, constant_time_eq, hash_token};

/// Emails the alert if the user has not signed in on this browser before. `token` is the session token. Does nothing
/// while the sign-in is waiting for its second factor.
pub(super) fn notify(change: &mut DirectoryChange, context: &RequestContext, token: &str) -> Result<()> {
    let complete = sign_ins::table.find(hash_token(token)).filter(sign_ins::awaits_code.eq(false));
    let found = complete.inner_join(users::table).select((SignIn::as_select(), User::as_select()));
    let Some((sign_in, user)) = found.first::<(SignIn, User)>(change.db()).optional()? else { return Ok(()) };
    if browser_tokens::includes_user(change.platform, &context.browser_tokens, user.id)? {
        return Ok(());
    }
    let url = change.platform.config.url(&paths::SIGN_IN_END.with(link_token(change.platform, user.id, sign_in.id)?));
    change.mail(&user, notices::new_browser(sign_in.device(), user.timezone.date_time(change.now), url))
}

/// The session that a link refers to, or `None` if it has ended.
pub fn find(platform: &Platform, token: &str) -> Result<Option<(SignIn, User)>> {
    let (user, id) = verify_link_token(platform, token)?;
    let session = sign_ins::table.filter(sign_ins::user_id.eq(user)).filter(sign_ins::id.eq(id));
    let found = session.inner_join(users::table).select((SignIn::as_select(), User::as_select()));
    Ok(found.first(&mut *platform.store.directory.reader()?).optional()?)
}

/// Ends the session. This needs no sign-in, since an intruder may have changed the password.
pub fn end(context: &RequestContext, token: &str) -> Result<()> {
    let (user, id) = verify_link_token(&context.platform, token)?;
    let session = sign_ins::table.filter(sign_ins::user_id.eq(user)).filter(sign_ins::id.eq(id));
    context.write(|change| Ok(diesel::delete(session).execute(change.db()).map(drop)?))
}

fn link_token(platform: &Platform, user: UserId, id: SignInId) -> Result<String> {
    Ok(format!("{user}-{id}-{}", platform.key.sign("end a sign-in", &(user, id))?))
}

fn verify_link_token(platform: &Platform, token: &str) -> Result<(UserId, SignInId)> {
    let mut parts = token.split('-');
    let user = parts.next().and_then(|id| id.parse().ok());
    let id = parts.next().and_then(|id| id.parse().ok());
    let (user, id) = user.zip(id).ok_or(Error::NotFound)?;
    if constant_time_eq(&link_token(platform, user, id)?, token) { Ok((user, id)) } else { Err(Error::NotFound) }
}
