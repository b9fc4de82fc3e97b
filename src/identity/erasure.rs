//! Erases an account's personal data from the directory.
//!
//! Memberships are stored in the regions, and no transaction spans databases. So an operation that gives a user a
//! membership keeps a row in `gains` while it runs, and an account is erased only under its lock, with no such row.

use diesel::prelude::*;

use super::{Reauthenticated, RequestContext, User, links, notices, oidc, second_factor, sign_ins, sign_up, users};
use crate::infra::db::Db;
use crate::infra::db::schema::{gains, jobs, spent_forms, users as table};
use crate::infra::jobs::Job;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Period, Region, Timestamp, UserId, Zone, random_token};

/// After this long, an operation that still blocks deletion is assumed to have crashed.
const DELETION_BLOCK_TIMEOUT: Period = Period::minutes(5);

/// Blocks the account's deletion while `act` gives or restores a membership.
pub fn with_account_deletion_blocked<T>(
    platform: &Platform,
    user: UserId,
    act: impl FnOnce() -> Result<T>,
) -> Result<T> {
    let directory = &platform.store.directory;
    let id = random_token();
    let mut transaction = directory.begin()?;
    users::lock(&mut transaction, user)?;
    let row =
        (gains::id.eq(&id), gains::user_id.eq(user), gains::expires_at.eq(platform.now() + DELETION_BLOCK_TIMEOUT));
    diesel::insert_into(gains::table).values(row).execute(&mut *transaction)?;
    transaction.commit()?;
    let outcome = act();
    if let Err(error) =
        directory.writer().and_then(|mut db| Ok(diesel::delete(gains::table.find(&id)).execute(&mut *db)?))
    {
        tracing::warn!(%error, "cannot note that a change of membership has ended");
    }
    outcome
}

/// Whether an operation that gives the user a membership is under way.
pub(super) fn is_gaining_membership(db: &mut Db, user: UserId, now: Timestamp) -> Result<bool> {
    let under_way = gains::table.filter(gains::user_id.eq(user)).filter(gains::expires_at.gt(now));
    Ok(under_way.count().get_result::<i64>(db)? > 0)
}

/// Erases the account if `check` passes, and queues a job that ends its memberships.
pub fn erase(
    context: &RequestContext,
    user: &User,
    confirmed: &Reauthenticated,
    check: impl FnOnce() -> Result<()>,
) -> Result<()> {
    confirmed.require_user(user.id)?;
    context.write(|change| {
        let user = &users::lock(change.db(), user.id)?;
        let now = change.now;
        if is_gaining_membership(change.db(), user.id, now)? {
            return Err(Error::conflict(t!(
                "You are joining or being given a workspace right now. Try again in a few minutes."
            )));
        }
        check()?;
        second_factor::remove_all(change, user)?;
        oidc::unlink(change, user.id)?;
        sign_ins::end_all(change.db(), user.id, None)?;
        links::cancel_all(change.db(), user.id)?;
        sign_up::cancel_all(change.db(), &user.email)?;
        diesel::delete(spent_forms::table.filter(spent_forms::user_id.eq(user.id))).execute(change.db())?;
        // Emails that are still queued for this user.
        let mails = jobs::table.filter(jobs::workspace_id.is_null()).filter(jobs::subject.eq(user.id));
        diesel::delete(mails).execute(change.db())?;
        let anonymised = (
            table::name.eq("Deleted account"),
            table::language.eq(None::<String>),
            table::browser_language.eq(None::<String>),
            table::email.eq(Email::placeholder(user.id)),
            table::email_verified.eq(false),
            table::password_hash.eq(None::<String>),
            table::has_common_password.eq(false),
            table::last_workspace_id.eq(None::<String>),
            table::region.eq(Region::Jakarta),
            table::default_currency.eq(Region::Jakarta.currency()),
            table::timezone.eq(Zone::JAKARTA),
            table::suspension_reason.eq(None::<String>),
            table::deleted_at.eq(change.now),
        );
        diesel::update(table::table.find(user.id)).set(anonymised).execute(change.db())?;
        let name = user.name.clone();
        let email = user.email.clone();
        let at = change.now;
        change.schedule(&Job::EndMemberships { user: user.id, name, email, at }, "")?;
        change.schedule(&Job::SendLastMail { to: user.recipient(), mail: notices::deleted() }, "")
    })
}
