//! Deletes an account. Its personal data is erased at once, and a job then ends its memberships.

use std::sync::Arc;

use chrono::TimeDelta;

use super::departure;
use crate::commerce::billing::owed::Owed;
use crate::commerce::billing::record::BillingRecord;
use crate::identity::users::Person;
use crate::identity::{Reauthenticated, RequestContext, User, erasure, former_addresses};
use crate::infra::mail::outbox;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::switcher::{self, JoinedWorkspace};
use crate::tenancy::workspaces::{Action, Activity, Role, Scope, Workspace};
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Money, Timestamp, UserId};

pub fn delete(context: &RequestContext, user: &User, confirmed: &Reauthenticated) -> Result<()> {
    erasure::erase(context, user, confirmed, || {
        let memberships = switcher::all_of(&context.platform, user.id)?;
        require_none_owned(&memberships)?;
        require_none_moving(&memberships)
    })
}

/// A membership cannot end while its workspace is moving region, and an interrupted move can last for days.
fn require_none_moving(memberships: &[JoinedWorkspace]) -> Result<()> {
    memberships.iter().find(|membership| !membership.workspace().allows(Activity::Write)).map_or(Ok(()), |membership| {
        Err(Error::conflict(t!(
            "{workspace} is being moved, so you cannot leave it right now. Try again later.",
            workspace = membership.workspace().name
        )))
    })
}

pub fn require_no_active_workspace_owned(platform: &Platform, user: &User) -> Result<()> {
    require_none_owned(&switcher::all_of(platform, user.id)?)
}

fn require_none_owned(memberships: &[JoinedWorkspace]) -> Result<()> {
    match memberships
        .iter()
        .find(|membership| membership.role() == Role::Owner && !membership.workspace().is_archived())
    {
        Some(membership) => Err(Error::conflict(t!(
            "You own {workspace}. Transfer or archive it first.",
            workspace = membership.workspace().name
        ))),
        None => Ok(()),
    }
}

/// What an archived workspace is owed but could not be paid once its Owner's account is deleted.
pub fn unpayable_balance(platform: &Arc<Platform>, workspace: &Workspace) -> Result<Vec<Money>> {
    let view = &mut Scope::of_operator(platform, workspace.clone()).view()?;
    let record = BillingRecord::get(view)?;
    let owed = Owed::of(view)?;
    let can_be_paid = record.payout_account(view)?.is_some() && !record.payouts_paused;
    Ok(if can_be_paid { Vec::new() } else { owed.to_workspace })
}

/// The job that ends a deleted account's memberships. Returns when to retry, or `None` once it is done. It never gives
/// up, however long a region is down.
pub fn end_memberships(
    platform: &Arc<Platform>,
    id: UserId,
    name: String,
    email: Email,
    deleted_at: Timestamp,
) -> Option<Timestamp> {
    let person =
        Person { id, name, email, email_verified: false, language: None, has_second_factor: false, is_deleted: true };
    let error = depart_everywhere(platform, &person, deleted_at).err()?;
    tracing::warn!(%error, user = %id, "a deleted account's memberships have not all ended yet");
    Some(platform.now() + TimeDelta::minutes(1))
}

fn depart_everywhere(platform: &Arc<Platform>, person: &Person, deleted_at: Timestamp) -> Result<()> {
    // A workspace that is moving region rejects the write for now, which must not hold up the others.
    let mut outcome = Ok(());
    for membership in switcher::all_of(platform, person.id)? {
        let scope = Scope::of_operator(platform, membership.workspace().clone()).as_system();
        outcome = outcome
            .and(scope.write(Action::RunJob, |change| departure::on_account_deleted(change, person, deleted_at)));
    }
    outcome = outcome.and(outbox::delete_user_mail(platform, person.id, &person.email));
    outcome = outcome.and_then(|()| former_addresses::forget(platform, person.id));
    // SQLite's write-ahead log still contains the erased rows.
    outcome.and_then(|()| platform.store.directory.truncate_wal())
}
