//! Moves a workspace to the other region.
//!
//! During a move both regions have a copy, and the slug claims in the directory database say which is authoritative.
//! The move is complete once the new copy accepts writes. Until then the original is unchanged, so a move that stops
//! earlier is simply undone.

use std::sync::Arc;

use super::{notices, purge};
use crate::commerce::billing::agreed_fees;
use crate::commerce::payments::methods::{self, Route};
use crate::infra::db::{Lock, Rows, Task, installation, manifest};
use crate::infra::jobs::JobFilter;
use crate::infra::platform::Platform;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::{Change, MoveState, Scope, View, audit, moves, slugs};
use crate::types::error::{Error, Result};
use crate::types::values::{Currency, Region, Slug, WorkspaceId};

pub struct Move<'a> {
    pub to: Region,
    /// Move even if the workspace will have no way to be paid.
    pub force: bool,
    /// The flat fee for payments through the workspace's own provider account (bring your own), in the new region's
    /// currency, as typed.
    pub byo_flat: Option<&'a str>,
    pub reason: Option<&'a str>,
}

pub fn move_workspace(platform: &Arc<Platform>, slug: &str, plan: &Move, report: &dyn Fn(String)) -> Result<()> {
    let to = plan.to;
    let slug: Slug = slug.parse().map_err(|_| Error::NotFound)?;
    let lock = &mut platform.store.lock(Task::Command(&format!("workspace move {slug}")))?;
    let id = slugs::resolve(platform, slug.as_str())?.id;
    finish_or_undo_move(platform, lock, id)?;
    let workspace = slugs::locate(platform, id)?;
    if workspace.region == to {
        if plan.byo_flat.is_some() {
            report("It is there already, so --byo-flat was not used. `workspace set-fees` changes its fees.".into());
        }
        return Ok(());
    } else if moves::state_in(platform.store.region(to), id)?.is_some() {
        return Err(Error::conflict(english!(
            "{to} already has a copy of {slug} that is not from a move, so nothing was changed. `plugipay check` says what to do."
        )));
    }
    let scope = Scope::of_system(platform, workspace.region, id)?;
    // This only validates the fee, before anything is changed. `copy_and_switch` applies it.
    agreed_fees::flat_fee_after_move(&mut scope.view()?, to, plan.byo_flat)?;
    check_payment_methods(&mut scope.view()?, to, plan.force, report)?;
    let moved = copy_and_switch(&scope, lock, plan, report);
    moved.and(finish_or_undo_move(platform, lock, id))
}

fn copy_and_switch(scope: &Scope, lock: &mut Lock, plan: &Move, report: &dyn Fn(String)) -> Result<()> {
    let platform = scope.platform();
    let to = plan.to;
    lock.require_held()?;
    let source = moves::make_read_only(&scope.as_operator(plan.reason), to)?;
    report("Writes are held. Pages can still be read.".into());
    lock.require_held()?;
    let target = moves::begin_copy(&source, to)?;
    copy_rows(&source, &target, lock, report)?;
    if let Some(fault) = audit::first_fault(&mut target.view()?)? {
        return Err(Error::conflict(english!("The audit log fails its check, so it stays where it is: {fault}.")));
    }
    // Only the new copy is changed, so a move that is undone leaves the fees as they were.
    target.as_operator(None).write_for_maintenance(|change| agreed_fees::on_region_moved(change, plan.byo_flat))?;
    report("The counts and the audit chain are right. Switching over.".into());
    if installation::are_payouts_held(source.view()?.db())? {
        installation::set_payouts_held(platform.store.region(to), true)?;
    }
    slugs::set_claimed_region(platform, lock, source.workspace().id, to)?;
    lock.require_held()?;
    moves::make_writable(&target.as_operator(plan.reason), on_arrival)?;
    report(format!("It is served from {to}, and takes writes. Deleting the old copy."));
    Ok(())
}

/// Cleans up after moves that were killed. It does nothing while a command is running.
pub fn recover(platform: &Arc<Platform>) -> Result<()> {
    for (id, slug) in moves::unfinished(platform)? {
        if authoritative_region(platform, id)?.is_some()
            && let Some(lock) = &mut platform.store.try_lock(Task::Server("the clean-up of a stopped move"))?
        {
            tracing::warn!("a move of {slug} has stopped; releasing the workspace and deleting the spare copy");
            finish_or_undo_move(platform, lock, id)?;
        }
    }
    Ok(())
}

/// Makes the authoritative copy writable, and deletes any other copy that a move has marked.
fn finish_or_undo_move(platform: &Arc<Platform>, lock: &mut Lock, id: WorkspaceId) -> Result<()> {
    let Some(authoritative) = authoritative_region(platform, id)? else { return Ok(()) };
    if slugs::region_of(platform, id)? != Some(authoritative) {
        slugs::set_claimed_region(platform, lock, id, authoritative)?;
    }
    lock.require_held()?;
    moves::make_writable(&Scope::of_system(platform, authoritative, id)?, on_arrival)?;
    let other = platform.store.region(authoritative.other());
    lock.require_held()?;
    if moves::abandon(other, id)? { purge::delete_rows(other, lock, id) } else { Ok(()) }
}

/// The region of the copy to keep. `None` if no copy is known to be complete and claimed, and then nothing may be
/// deleted.
fn authoritative_region(platform: &Platform, id: WorkspaceId) -> Result<Option<Region>> {
    use MoveState::{Abandoned, Arriving, Held};
    let Some(claimed_region) = slugs::region_of(platform, id)? else { return Ok(None) };
    let state_in = |region| moves::state_in(platform.store.region(region), id);
    // `None` is a region with no copy, and `Some(None)` a copy that no move has marked.
    Ok(match (state_in(claimed_region)?, state_in(claimed_region.other())?) {
        (Some(Some(Arriving | Abandoned)), Some(Some(Held))) => Some(claimed_region.other()),
        (None | Some(Some(Abandoned)), _) => None,
        (Some(_), _) => Some(claimed_region),
    })
}

/// Runs as the new copy becomes writable. It adapts the payment methods to the region, and tells the Owner of the
/// move and of any currency that managed payments cannot take there.
fn on_arrival(change: &mut Change) -> Result<()> {
    change.in_each_mode(methods::on_region_moved)?;
    change.run_jobs_now(JobFilter::HeldInvoices)?;
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), notices::moved(change))?;
    change.in_live_mode(|change| {
        let new_region = change.workspace.region;
        let mut lost = Vec::new();
        if methods::has_managed_stopped(change)? {
            lost.push(change.workspace.default_currency.to_string());
        } else {
            lost = lost_currencies(change, new_region.other(), new_region)?;
        }
        if lost.is_empty() {
            return Ok(());
        }
        change.mail(owner.recipient(), notices::managed_has_stopped(change, &lost.join(", ")))
    })
}

/// The currencies that the workspace can take online in `from` but not in `to`.
fn lost_currencies(view: &mut View, from: Region, to: Region) -> Result<Vec<String>> {
    let before = methods::routes_in(view, from)?;
    let after = methods::routes_in(view, to)?;
    let accepts_currency = |routes: &[Route], currency| routes.iter().any(|route| route.takes(view, currency));
    let lost = Currency::current()
        .iter()
        .filter(|currency| accepts_currency(&before, **currency) && !accepts_currency(&after, **currency));
    Ok(lost.map(Currency::to_string).collect())
}

fn check_payment_methods(view: &mut View, to: Region, force: bool, report: &dyn Fn(String)) -> Result<()> {
    let lost = lost_currencies(view, view.workspace.region, to)?;
    if methods::routes_in(view, to)?.len() < methods::routes(view)?.len() {
        report(format!("Managed payments will stop, since {to} has no managed account."));
    } else if !lost.is_empty() {
        report(format!(
            "Online payments in {} will stop, since the managed account of {to} does not take them.",
            lost.join(", ")
        ));
    }
    if !lost.is_empty() && methods::bank_transfer(view)?.is_none() && !force {
        return Err(Error::conflict(english!(
            "That is its last way to be paid in {}. Nothing was changed; to move it anyway, add --force.",
            lost.join(", ")
        )));
    }
    Ok(())
}

/// Copies every table. Jobs go last and are not counted, since one that was already running may finish meanwhile.
fn copy_rows(source: &Scope, target: &Scope, lock: &mut Lock, report: &dyn Fn(String)) -> Result<()> {
    let [from, to] = [source, target].map(|scope| scope.platform().store.region(scope.workspace().region));
    for table in manifest::owned_table_names().chain(["jobs"]) {
        let rows = Rows::of(table, source.workspace().id);
        let total = rows.count(&mut *from.reader()?)?;
        rows.read(&mut *from.reader()?, |batch, so_far| {
            lock.require_held()?;
            rows.write(&mut *to.writer()?, batch)?;
            report(format!("{table}: {so_far} of {total}"));
            Ok(())
        })?;
        rows.analyze(&mut *to.writer()?, total)?;
        // The cleanup job may delete expired idempotency keys from either side.
        if !["jobs", "spent_requests"].contains(&table) && rows.count(&mut *to.reader()?)? != total {
            return Err(Error::conflict(english!(
                "The copy of {table} does not have the {total} rows of the original. Run this again."
            )));
        }
    }
    Ok(())
}
