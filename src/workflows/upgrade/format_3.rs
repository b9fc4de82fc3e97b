//! Fills in the facts that format 3 stores and earlier formats did not.

use chrono::TimeDelta;
use diesel::prelude::*;
use serde_json::Value;

use crate::commerce::billing::payout_account;
use crate::commerce::billing::record::{self, BillingRecord};
use crate::commerce::brand::Brand;
use crate::commerce::imports;
use crate::commerce::payments::methods::{self, Method};
use crate::commerce::payments::tax_sums;
use crate::commerce::subscriptions::plans;
use crate::identity::former_addresses;
use crate::infra::db::schema::{audit_entries, departures};
use crate::infra::mail::Mail;
use crate::tenancy::team::{self, members, transfers};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::{self, Membership};
use crate::tenancy::workspaces::{Change, Scope, scoped};
use crate::types::error::Result;
use crate::types::paths;
use crate::types::values::{LastDay, Mode, Timestamp, UserId};

pub fn run(scope: &Scope) -> Result<()> {
    Mode::ALL.iter().try_for_each(|mode| imports::judge_stored(&scope.in_mode(*mode)))?;
    scope.write_for_maintenance(|change| {
        approve_existing_managed_use(change)?;
        transfers::schedule_expiry(change)?;
        record_past_last_days(change)?;
        change.in_each_mode(remember_reply_address)?;
        change.in_each_mode(plans::give_lookup_keys)?;
        change.in_each_mode(tax_sums::backfill)?;
        record::flag_account_if_suspended(change)?;
        hold_unconfirmed_payouts(change)
    })
}

/// Format 1 did not pause payouts for a new Owner, so they may still go to an account that a former Owner gave.
fn hold_unconfirmed_payouts(change: &mut Change) -> Result<()> {
    let account_entries = scoped!(change, audit_entries).filter(audit_entries::action.eq_any([
        AuditAction::BillingPayoutAccountChanged.as_str(),
        AuditAction::BillingPayoutAccountConfirmed.as_str(),
    ]));
    let latest = account_entries.order(audit_entries::id.desc()).select(audit_entries::actor_id);
    let Some(last_actor_id) = latest.first::<String>(change.db()).optional()? else { return Ok(()) };
    if last_actor_id == memberships::owner_id(change)?.as_str() || BillingRecord::get(change)?.payouts_paused {
        return Ok(());
    }

    payout_account::pause(change)?;
    let message = audit_msg!("{actor} paused payouts, since the Owner has never confirmed the payout account.");
    change.audit(Entry::new(AuditAction::BillingPayoutsPaused, change.workspace.id, message))?;
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), payouts_paused_mail(change))
}

fn payouts_paused_mail(change: &Change) -> Mail {
    Mail::new(t!("Confirm the payout account of {workspace}", workspace = change.workspace.name))
        .paragraph(t!("Its payout account was entered before you became the Owner, so it may not be yours."))
        .paragraph(t!("Payouts are paused until you confirm the payout account, or give your own."))
        .button(t!("Check the payout account"), change.link_to(paths::BILLING))
}

/// Earlier formats record only in the audit log that a member left because of their last day.
fn record_past_last_days(change: &mut Change) -> Result<()> {
    let ended =
        scoped!(change, audit_entries).filter(audit_entries::action.eq(AuditAction::MemberAccessEnded.as_str()));
    let ended: Vec<(UserId, Timestamp)> =
        ended.select((audit_entries::target_id, audit_entries::occurred_at)).load(change.db())?;
    for (user, recorded_at) in ended {
        // A departure after this entry belongs to a later membership.
        let Some(departed_at) = team::departures::departed_at_of(change, user)?.filter(|at| *at <= recorded_at) else {
            continue;
        };
        let last_day = LastDay::from(change.workspace.timezone.day_of(departed_at - TimeDelta::milliseconds(1)));
        let user_departure = scoped!(change, departures).filter(departures::user_id.eq(user));
        diesel::update(user_departure).set(departures::last_day.eq(last_day)).execute(change.db())?;
    }
    Ok(())
}

/// Earlier formats kept no former addresses. If a member joined under the address that buyers reply to, this records it
/// as one of theirs.
fn remember_reply_address(change: &mut Change) -> Result<()> {
    let Some(address) = Brand::of(change)?.reply_to else { return Ok(()) };
    let accepted =
        scoped!(change, audit_entries).filter(audit_entries::action.eq(AuditAction::InvitationAccepted.as_str()));
    let joined: Vec<(UserId, String)> =
        accepted.select((audit_entries::actor_id, audit_entries::values_after)).load(change.db())?;
    for (user, values) in joined {
        let joined_with_address =
            serde_json::from_str::<Value>(&values).is_ok_and(|values| values["email"] == address.as_str());
        if joined_with_address && Membership::including_expired(change, user)?.is_some() {
            let platform = &change.platform;
            former_addresses::remember(platform, &mut *platform.store.directory.writer()?, user, &address)?;
        }
    }
    Ok(())
}

/// Approves a workspace that already takes managed payments, since earlier formats needed no approval by default. It is
/// skipped if the operator has configured approval, or the workspace is suspended.
fn approve_existing_managed_use(change: &mut Change) -> Result<()> {
    let needed_no_approval = change.platform.config.providers.managed_approval.is_none();
    if needed_no_approval && change.workspace.suspension_reason.is_none() {
        let has_managed_method = methods::list(change)?.iter().any(|method| method.kind == Method::Managed);
        change.workspace.is_approved_for_managed |= has_managed_method;
    }
    Ok(())
}
