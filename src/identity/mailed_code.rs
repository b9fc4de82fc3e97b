//! An emailed code for re-authentication. It works once, only in the session that asked for it, and cannot sign anyone
//! in.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::directory::DirectoryChange;
use super::sign_ins::SignIn;
use super::throttle::Throttle;
use super::{Fallback, RequestContext, User, notices, users};
use crate::infra::db::schema::sign_ins;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Period, SignInId, Timestamp, UserId, constant_time_eq, random_token};

pub const LIFETIME: Period = Period::minutes(10);
const SEND_LIMIT: Throttle = Throttle::new("emailed codes", 5, TimeDelta::hours(1), |most| {
    t!("Too many emailed codes: the limit is {most}.", most)
});

/// Whether this session has been sent a code that the user can still enter.
pub fn is_pending(platform: &Platform, user: &User, sign_in: &SignIn) -> bool {
    Fallback::of(platform, user) == Some(Fallback::MailedCode) && sign_in.code_expires_at > Some(platform.now())
}

/// Emails a code. While one is still valid the same code is sent again, so that a second tab does not invalidate the
/// first.
pub fn send(context: &RequestContext, user: &User, sign_in: &SignIn) -> Result<()> {
    if user.email.is_placeholder() {
        return Err(Error::conflict(t!(
            "Your account has no email to send a code to. Add one at your identity provider."
        )));
    }
    context.for_step("mail").write(|change| {
        change.throttle(&SEND_LIMIT, user.id.as_str())?;
        let user = users::lock(change.db(), user.id)?;
        let mut expires_at = change.now + LIFETIME;
        let mut seed = random_token();
        if let Some(valid) = unexpired_seed(change, user.id, sign_in)? {
            (seed, expires_at) = valid;
        }
        let code = (sign_ins::code_seed.eq(&seed), sign_ins::code_expires_at.eq(expires_at));
        diesel::update(session_row(user.id, sign_in.id)).set(code).execute(change.db())?;
        change
            .mail(&user, notices::code(&derive_code(change.platform, &user, &seed)?, LIFETIME).expiring_at(expires_at))
    })
}

/// Returns whether `typed` is the session's code, and if so clears the code.
pub(super) fn consume(change: &mut DirectoryChange, user: &User, sign_in: &SignIn, typed: &str) -> Result<bool> {
    let user = &users::lock(change.db(), user.id)?;
    let Some((seed, _)) = unexpired_seed(change, user.id, sign_in)? else { return Ok(false) };
    let is_match =
        constant_time_eq(&derive_code(change.platform, user, &seed)?, &typed.replace(char::is_whitespace, ""));
    if !is_match || Fallback::of(change.platform, user) != Some(Fallback::MailedCode) {
        return Ok(false);
    }
    let no_code = (sign_ins::code_seed.eq(None::<String>), sign_ins::code_expires_at.eq(None::<Timestamp>));
    Ok(diesel::update(session_row(user.id, sign_in.id)).set(no_code).execute(change.db())? == 1)
}

#[diesel::dsl::auto_type]
fn session_row(user: UserId, id: SignInId) -> _ {
    sign_ins::table.filter(sign_ins::user_id.eq(user)).filter(sign_ins::id.eq(id))
}

/// The seed of the session's code and its expiry time, or `None` if the session has no unexpired code.
fn unexpired_seed(change: &mut DirectoryChange, user: UserId, sign_in: &SignIn) -> Result<Option<(String, Timestamp)>> {
    let valid = session_row(user, sign_in.id).filter(sign_ins::code_expires_at.gt(change.now));
    let code = (sign_ins::code_seed.assume_not_null(), sign_ins::code_expires_at.assume_not_null());
    Ok(valid.select(code).first(change.db()).optional()?)
}

/// Derives the eight-digit code from its seed and the account's address, so that changing the address invalidates it.
fn derive_code(platform: &Platform, user: &User, seed: &str) -> Result<String> {
    let hash: String = platform.key.sign("mailed code", &(seed, &user.email))?.chars().take(16).collect();
    Ok(format!("{:08}", u64::from_str_radix(&hash, 16).map_err(Error::internal)? % 100_000_000))
}
