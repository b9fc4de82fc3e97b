//! Single-use links that are emailed to verify an address or reset a password.

use diesel::prelude::*;

use super::User;
use super::directory::DirectoryChange;
use crate::infra::db::Db;
use crate::infra::db::schema::account_links;
use crate::infra::mail::Mail;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Period, Timestamp, UserId, hash_token, random_token, text_enum};

text_enum! {
    pub enum Purpose { Verify = "verify" as "Verification", Reset = "reset" as "Password reset" }
}

impl Purpose {
    pub fn lifetime(self) -> Period {
        match self {
            Self::Verify => Period::days(7),
            Self::Reset => Period::hours(1),
        }
    }
}

#[derive(Queryable, Selectable)]
#[diesel(table_name = account_links)]
pub struct Link {
    pub user_id: UserId,
    /// The address that the link was sent to. For an email change, this is the new address.
    pub email: Email,
}

pub fn find(platform: &Platform, purpose: Purpose, token: &str) -> Result<Link> {
    find_unexpired(&mut *platform.store.directory.reader()?, purpose, token, platform.now())
}

/// Creates a link, and returns the email that `compose` builds from the link's URL and lifetime.
pub(super) fn issue(
    change: &mut DirectoryChange,
    purpose: Purpose,
    user: UserId,
    email: &Email,
    compose: fn(String, Period) -> Mail,
) -> Result<Mail> {
    super::users::lock(change.db(), user)?;
    let token = random_token();
    let expires_at = change.now + purpose.lifetime();

    let row = (
        account_links::token_hash.eq(hash_token(&token)),
        account_links::user_id.eq(user),
        account_links::purpose.eq(purpose),
        account_links::email.eq(email),
        account_links::expires_at.eq(expires_at),
    );
    diesel::insert_into(account_links::table).values(row).execute(change.db())?;
    Ok(compose(url(change.platform, purpose, &token), purpose.lifetime()).expiring_at(expires_at))
}

pub(super) fn url(platform: &Platform, purpose: Purpose, token: &str) -> String {
    platform.config.url(&format!("/{purpose}/{token}"))
}

pub(super) fn consume(change: &mut DirectoryChange, purpose: Purpose, token: &str) -> Result<Link> {
    let now = change.now;
    let link = find_unexpired(change.db(), purpose, token, now)?;
    change.subject_user = Some(super::users::lock(change.db(), link.user_id)?.id);
    let deleted = diesel::delete(account_links::table.find(hash_token(token))).execute(change.db())?;
    if deleted == 1 { Ok(link) } else { Err(link_expired()) }
}

pub(super) fn cancel_all(db: &mut Db, user: UserId) -> Result<()> {
    Ok(diesel::delete(account_links::table.filter(account_links::user_id.eq(user))).execute(db).map(drop)?)
}

pub(super) fn cancel_resets(db: &mut Db, user: UserId) -> Result<()> {
    let user_links = account_links::table.filter(account_links::user_id.eq(user));
    Ok(diesel::delete(user_links.filter(account_links::purpose.eq(Purpose::Reset))).execute(db).map(drop)?)
}

/// The address of the account's pending email change.
pub(super) fn pending_address(db: &mut Db, user: &User, now: Timestamp) -> Result<Option<Email>> {
    let user_links =
        account_links::table.filter(account_links::user_id.eq(user.id)).filter(account_links::expires_at.gt(now));
    Ok(user_links.filter(account_links::email.ne(&user.email)).select(account_links::email).first(db).optional()?)
}

/// Cancels the pending email change. Returns its address, so that the user can be told.
pub(super) fn cancel_email_change(change: &mut DirectoryChange, user: &User) -> Result<Option<Email>> {
    let now = change.now;
    let cancelled = pending_address(change.db(), user, now)?;
    let user_links = account_links::table.filter(account_links::user_id.eq(user.id));
    diesel::delete(user_links.filter(account_links::email.ne(&user.email))).execute(change.db())?;
    Ok(cancelled)
}

fn find_unexpired(db: &mut Db, purpose: Purpose, token: &str, now: Timestamp) -> Result<Link> {
    let link = account_links::table.find(hash_token(token)).filter(account_links::purpose.eq(purpose));
    link.filter(account_links::expires_at.gt(now))
        .select(Link::as_select())
        .first(db)
        .optional()?
        .ok_or_else(link_expired)
}

fn link_expired() -> Error {
    Error::Gone(t!("This link has expired or has been used already. You can ask for a new one."))
}
