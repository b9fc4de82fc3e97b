//! Login sessions. Each is a token in the browser's cookie and a row in `sign_ins`. Deleting the row ends the session.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::directory::DirectoryChange;
use super::{RequestContext, User, users};
use crate::infra::db::schema::{self, sign_ins};
use crate::infra::db::{Db, with_backend};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{SignInId, Timestamp, UserId, hash_token, random_token};

/// A session expires once it has gone unused for this long.
pub const IDLE_LIFETIME: TimeDelta = TimeDelta::days(30);
const SECOND_FACTOR_TIMEOUT: TimeDelta = TimeDelta::minutes(10);
const MAX_LISTED: i64 = 50;
/// `last_seen_at` is updated at most this often, so that most requests write nothing.
const LAST_SEEN_INTERVAL: TimeDelta = TimeDelta::minutes(15);

#[derive(Clone, Queryable, Selectable)]
#[diesel(table_name = sign_ins)]
pub struct SignIn {
    pub id: SignInId,
    pub user_agent: String,
    pub created_at: Timestamp,
    pub last_seen_at: Timestamp,
    /// Whether this session passed a second factor, here or at the identity provider.
    pub has_second_factor: bool,
    /// When the user last re-authenticated.
    pub(super) confirmed_at: Option<Timestamp>,
    /// When the emailed re-authentication code expires.
    pub(super) code_expires_at: Option<Timestamp>,
}

/// Starts a session and returns its token. Every sign-in method calls this, so none can bypass the second factor.
/// `has_second_factor` says whether the sign-in has already passed one. If not, and the user has one, the session waits
/// for it.
pub(super) fn start(
    change: &mut DirectoryChange,
    user: &User,
    context: &RequestContext,
    has_second_factor: bool,
) -> Result<String> {
    let token = random_token();
    let user = users::lock(change.db(), user.id)?;

    let row = (
        sign_ins::token_hash.eq(hash_token(&token)),
        sign_ins::id.eq(SignInId::new(change.now)),
        sign_ins::user_id.eq(user.id),
        sign_ins::has_second_factor.eq(has_second_factor),
        sign_ins::awaits_code.eq(user.has_second_factor() && !has_second_factor),
        sign_ins::user_agent.eq(context.user_agent.chars().take(300).collect::<String>()),
        sign_ins::created_at.eq(change.now),
        sign_ins::last_seen_at.eq(change.now),
    );
    diesel::insert_into(sign_ins::table).values(row).execute(change.db())?;
    Ok(token)
}

/// The session and user for a cookie's token, unless the session has expired or awaits its second factor.
pub fn resume(platform: &Platform, token: &str) -> Result<Option<(SignIn, User)>> {
    let now = platform.now();
    let hash = hash_token(token);
    let live = sign_ins::table.find(&hash).filter(sign_ins::last_seen_at.gt(now - IDLE_LIFETIME));
    let complete = live.filter(sign_ins::awaits_code.eq(false)).inner_join(schema::users::table);
    let found: Option<(SignIn, User)> = with_backend!(&mut *platform.store.directory.reader()?, |db| {
        complete.select((SignIn::as_select(), User::as_select())).first(db).optional()?
    });
    if found.as_ref().is_some_and(|(sign_in, _)| now - sign_in.last_seen_at > LAST_SEEN_INTERVAL) {
        let seen = diesel::update(sign_ins::table.find(hash)).set(sign_ins::last_seen_at.eq(now));
        platform.store.directory.write_best_effort("a sign-in as seen", move |db| seen.execute(db));
    }
    Ok(found)
}

/// The session's user, if the session is only waiting for a second-factor code.
pub fn awaiting_code(platform: &Platform, token: &str) -> Result<Option<User>> {
    let waiting = sign_ins::table
        .find(hash_token(token))
        .filter(sign_ins::awaits_code)
        .filter(sign_ins::created_at.gt(platform.now() - SECOND_FACTOR_TIMEOUT));
    Ok(waiting
        .inner_join(schema::users::table)
        .select(User::as_select())
        .first(&mut *platform.store.directory.reader()?)
        .optional()?)
}

/// Records on the session that the user has just re-authenticated.
pub(super) fn mark_reauthenticated(change: &mut DirectoryChange, user: UserId, sign_in: &SignIn) -> Result<()> {
    let own = sign_ins::table.filter(sign_ins::user_id.eq(user)).filter(sign_ins::id.eq(sign_in.id));
    Ok(diesel::update(own).set(sign_ins::confirmed_at.eq(change.now)).execute(change.db()).map(drop)?)
}

/// The user's sessions, most recently used first.
pub fn list(platform: &Platform, user: &User) -> Result<Vec<SignIn>> {
    let user_sessions = sign_ins::table.filter(sign_ins::user_id.eq(user.id)).filter(sign_ins::awaits_code.eq(false));
    let live = user_sessions
        .filter(sign_ins::last_seen_at.gt(platform.now() - IDLE_LIFETIME))
        .order(sign_ins::last_seen_at.desc());
    Ok(live.limit(MAX_LISTED).select(SignIn::as_select()).load(&mut *platform.store.directory.reader()?)?)
}

pub fn end_one(context: &RequestContext, user: &User, id: SignInId) -> Result<()> {
    context.write(|change| {
        let ended = diesel::delete(sign_ins::table.filter(sign_ins::user_id.eq(user.id)).filter(sign_ins::id.eq(id)))
            .execute(change.db())?;
        if ended == 0 { Err(Error::NotFound) } else { Ok(()) }
    })
}

pub fn end_others(context: &RequestContext, user: &User, own: &SignIn) -> Result<()> {
    context.write(|change| end_all(change.db(), user.id, Some(own.id)))
}

pub fn end(platform: &Platform, token: &str) -> Result<()> {
    diesel::delete(sign_ins::table.find(hash_token(token))).execute(&mut *platform.store.directory.writer()?)?;
    Ok(())
}

/// Ends every session and emailed link. A backup restore needs this, since it brings back ended sessions and used
/// links.
pub fn end_for_all_users(platform: &Platform) -> Result<()> {
    let db = &mut *platform.store.directory.writer()?;
    diesel::delete(sign_ins::table).execute(db)?;
    diesel::delete(schema::sign_ups::table).execute(db)?;
    Ok(diesel::delete(schema::account_links::table).execute(db).map(drop)?)
}

pub(super) fn end_all(db: &mut Db, user: UserId, except: Option<SignInId>) -> Result<()> {
    let kept_id = except.as_ref().map_or("", SignInId::as_str);
    diesel::delete(sign_ins::table.filter(sign_ins::user_id.eq(user)).filter(sign_ins::id.ne(kept_id))).execute(db)?;
    Ok(())
}
