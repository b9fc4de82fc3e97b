//! The one-time steps from format 2 to format 3 that SQL cannot make. Each is safe to repeat.

use std::sync::Arc;

use chrono::TimeDelta;
use diesel::{dsl::max, prelude::*};
use serde_json::Value;

use super::notices;
use crate::commerce::billing::payout_account;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::brand::Brand;
use crate::commerce::payments::methods::{self, Method};
use crate::identity::former_addresses;
use crate::infra::db::schema::{audit_entries, departures, sign_ins, workspaces};
use crate::infra::db::{Store, installation};
use crate::infra::platform::Platform;
use crate::tenancy::team::{self, members, transfers};
use crate::tenancy::workspaces::audit::Entry;
use crate::tenancy::workspaces::memberships::{self, Membership};
use crate::tenancy::workspaces::{Change, Scope, consistency, scoped};
use crate::types::error::Result;
use crate::types::values::{LastDay, Region, Timestamp, UserId};

/// The arguments say which databases had an earlier format.
pub fn run(platform: &Arc<Platform>, is_directory_older: bool, is_older: impl Fn(Region) -> bool) -> Result<()> {
    if is_directory_older {
        // Earlier releases did not mark the claims of the workspaces that they purged.
        consistency::accept_missing(platform)?;
    }
    Scope::for_each(platform, |scope| {
        if !is_older(scope.workspace().region) {
            return Ok(());
        } else if platform.config.providers.managed_approval.is_none() {
            keep_on_managed_account(&scope)?;
        }
        scope.upgrade(|change| {
            transfers::schedule_expiry(change)?;
            record_past_last_days(change)?;
            change.in_each_mode(remember_reply_address)
        })?;
        hold_unconfirmed_payouts(&scope)
    })
}

/// Format 1 did not pause payouts for a new Owner, so they may still go to an account that a former Owner gave.
fn hold_unconfirmed_payouts(scope: &Scope) -> Result<()> {
    let mut view = scope.view()?;
    let about_account = scoped!(view, audit_entries)
        .filter(audit_entries::action.eq_any(["billing.payout_account_changed", "billing.payout_account_confirmed"]));
    let latest = about_account.order(audit_entries::id.desc()).select(audit_entries::actor_id);
    let Some(given_by) = latest.first::<String>(view.db()).optional()? else { return Ok(()) };
    if given_by == memberships::owner_id(&mut view)?.as_str() || BillingRecord::get(&mut view)?.payouts_paused {
        return Ok(());
    }
    drop(view);
    scope.write_for_maintenance(|change| {
        payout_account::pause(change)?;
        let message = audit_msg!("{actor} paused payouts, since the Owner has never confirmed the payout account.");
        change.audit(Entry::new("billing.payouts_paused", change.workspace.id, message))?;
        let owner = members::owner(change)?;
        change.mail(owner.recipient(), notices::payouts_held_by_upgrade(change))
    })
}

/// Earlier formats say only in the audit log that someone went because of their last day.
fn record_past_last_days(change: &mut Change) -> Result<()> {
    let ended = scoped!(change, audit_entries).filter(audit_entries::action.eq("member.access_ended"));
    let ended: Vec<(UserId, Timestamp)> =
        ended.select((audit_entries::target_id, audit_entries::occurred_at)).load(change.db())?;
    for (user, recorded_at) in ended {
        // A later departure than the entry is one from a later membership.
        let Some(departed_at) = team::departures::last_of(change, user)?.filter(|at| *at <= recorded_at) else {
            continue;
        };
        let last_day = LastDay::from(change.workspace.timezone.day_of(departed_at - TimeDelta::milliseconds(1)));
        let theirs = scoped!(change, departures).filter(departures::user_id.eq(user));
        diesel::update(theirs).set(departures::last_day.eq(last_day)).execute(change.db())?;
    }
    Ok(())
}

/// Earlier formats kept no former addresses. A member who joined under the buyers' reply address has had that one.
fn remember_reply_address(change: &mut Change) -> Result<()> {
    let Some(address) = Brand::of(change)?.reply_to else { return Ok(()) };
    let accepted = scoped!(change, audit_entries).filter(audit_entries::action.eq("invitation.accepted"));
    let joined: Vec<(UserId, String)> =
        accepted.select((audit_entries::actor_id, audit_entries::values_after)).load(change.db())?;
    for (user, values) in joined {
        let is_theirs = serde_json::from_str::<Value>(&values).is_ok_and(|values| values["email"] == address.as_str());
        if is_theirs && Membership::including_expired(change, user)?.is_some() {
            let platform = &change.platform;
            former_addresses::remember(platform, &mut *platform.store.directory.writer()?, user, &address)?;
        }
    }
    Ok(())
}

/// Approval used to be off unless it was set, so these workspaces have had no need of it.
fn keep_on_managed_account(scope: &Scope) -> Result<()> {
    let workspace = scope.workspace();
    if workspace.is_approved_for_managed
        || workspace.suspension_reason.is_some()
        || methods::list(&mut scope.view()?)?.iter().all(|method| method.kind != Method::Managed)
    {
        return Ok(());
    }
    let approve =
        diesel::update(workspaces::table.find(workspace.id)).set(workspaces::is_approved_for_managed.eq(true));
    scope.upgrade(|change| Ok(approve.execute(change.db()).map(drop)?))
}

/// The last time at which a server is known to have run. Earlier formats do not record it, so there it is the time
/// of the last change.
pub fn last_seen(store: &Store) -> Result<Option<Timestamp>> {
    let mut latest = installation::clock_seen_at(store)?;
    if latest.is_none() {
        latest = sign_ins::table.select(max(sign_ins::last_seen_at)).first(&mut *store.directory.reader()?)?;
        for &region in Region::ALL {
            let changed = workspaces::table.select(max(workspaces::changed_at));
            latest = latest.max(changed.first(&mut *store.region(region).reader()?)?);
        }
    }
    Ok(latest)
}
