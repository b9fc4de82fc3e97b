//! A sign-in is a token in the browser's session and a row here. Deleting the row ends it.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{Attempt, User, directory::DirectoryChange, password, throttle, users};
use crate::{
    error::{Error, Result, parse_fields},
    platform::Platform,
    store::{
        Db,
        schema::{self, sign_ins},
    },
    values::{Email, Instant, SignInId, UserId, hash_token, random_token},
};

pub const IDLE_LIFETIME: TimeDelta = TimeDelta::days(30);
const LAST_SEEN_STEP: TimeDelta = TimeDelta::minutes(15);

#[derive(Clone, Queryable, Selectable)]
#[diesel(table_name = sign_ins)]
pub struct SignIn {
    pub id: SignInId,
    pub last_seen_at: Instant,
}

/// Returns the token of the new sign-in.
pub fn with_password(attempt: &Attempt, email: &str, typed: &str) -> Result<String> {
    let platform = &attempt.platform;
    parse_fields!(email = email.parse::<Email>());
    throttle::PASSWORDS_FROM_CLIENT.spend(platform, &attempt.client, 1)?;
    throttle::PASSWORDS.spend(platform, email.as_str(), 1)?;
    let user = users::by_email(platform, &email)?;
    let is_right = password::matches(user.as_ref().and_then(|user| user.password_hash.as_deref()), typed)?;
    let wrong = || Error::invalid("password", "That email address and password do not match.");
    let user = user.filter(|_| is_right).ok_or_else(wrong)?;
    throttle::PASSWORDS_FROM_CLIENT.refund(platform, &attempt.client)?;
    throttle::PASSWORDS.refund(platform, email.as_str())?;
    attempt.write(|change| {
        // The password may have been reset while it was being checked.
        if users::get(change.db(), user.id)?.password_hash != user.password_hash {
            return Err(wrong());
        }
        start(change, user.id, &attempt.user_agent)
    })
}

pub(super) fn start(change: &mut DirectoryChange, user: UserId, user_agent: &str) -> Result<String> {
    let token = random_token();
    let row = (
        sign_ins::token_hash.eq(hash_token(&token)),
        sign_ins::id.eq(SignInId::new(change.now)),
        sign_ins::user_id.eq(user),
        sign_ins::user_agent.eq(user_agent.chars().take(300).collect::<String>()),
        sign_ins::created_at.eq(change.now),
        sign_ins::last_seen_at.eq(change.now),
    );
    diesel::insert_into(sign_ins::table).values(row).execute(change.db())?;
    Ok(token)
}

pub fn resume(platform: &Platform, token: &str) -> Result<Option<(SignIn, User)>> {
    let (now, hash) = (platform.now(), hash_token(token));
    let live = sign_ins::table.find(&hash).filter(sign_ins::last_seen_at.gt(now - IDLE_LIFETIME));
    let found = live.inner_join(schema::users::table).select((SignIn::as_select(), User::as_select()));
    let found: Option<(SignIn, User)> = found.first(&mut *platform.store.directory.reader()?).optional()?;
    if found.as_ref().is_some_and(|(sign_in, _)| now - sign_in.last_seen_at > LAST_SEEN_STEP) {
        let seen = diesel::update(sign_ins::table.find(&hash)).set(sign_ins::last_seen_at.eq(now));
        // Pages stay readable when the database takes no writes.
        if let Err(cause) = seen.execute(&mut *platform.store.directory.writer()?) {
            tracing::warn!(%cause, "could not record a sign-in as seen");
        }
    }
    Ok(found)
}

pub fn end(platform: &Platform, token: &str) -> Result<()> {
    diesel::delete(sign_ins::table.find(hash_token(token))).execute(&mut *platform.store.directory.writer()?)?;
    Ok(())
}

pub(super) fn end_all(db: &mut Db, user: UserId, except: Option<SignInId>) -> Result<()> {
    let kept = except.as_ref().map_or("", SignInId::as_str);
    diesel::delete(sign_ins::table.filter(sign_ins::user_id.eq(user)).filter(sign_ins::id.ne(kept))).execute(db)?;
    Ok(())
}
