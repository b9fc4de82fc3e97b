//! Moving a workspace to the other region.
//!
//! The slug claims say which copy is the real one, and changing them is the one step that decides. Before it, a
//! second run starts the copy afresh. After it, a second run only finishes the tidying.

use std::sync::Arc;

use super::{notices, purge};
use crate::{
    error::{Error, Result},
    jobs::Sleepers,
    payments::{methods, methods::Route},
    platform::Platform,
    store::{Rows, schema::WORKSPACE_TABLES},
    team::members,
    values::{Currency, Region, WorkspaceId},
    workspaces::{Change, MoveState, Scope, View, audit, moves, slugs},
};

pub fn move_workspace(
    platform: &Arc<Platform>,
    slug: &str,
    to: Region,
    force: bool,
    report: &dyn Fn(String),
) -> Result<()> {
    let workspace = slugs::resolve(platform, slug)?;
    let (id, home) = (workspace.id, workspace.region);
    if home != to {
        let scope = Scope::of_system(platform, home, id)?;
        warn(&mut scope.view()?, to, force, report)?;
        let source = moves::hold(&scope, to)?;
        report("Writes are held. Pages can still be read.".into());
        delete_copy(platform, to, id)?;
        let target = moves::begin_copy(&source, to)?;
        copy_rows(&source, &target, report)?;
        if let Some(fault) = audit::first_fault(&mut target.view()?)? {
            return Err(Error::conflict(english!(
                "The audit log fails its check: {fault}. To lift the hold, move it to {home}."
            )));
        }
        report("The counts and the audit chain are right. Switching over.".into());
    }
    slugs::point_to(platform, id, to)?;
    moves::release(&Scope::of_system(platform, to, id)?, settle_in)?;
    report(format!("It is served from {to}, and takes writes. Deleting any other copy."));
    Region::ALL.iter().filter(|region| **region != to).try_for_each(|region| delete_copy(platform, *region, id))
}

fn settle_in(change: &mut Change) -> Result<()> {
    change.in_each_mode(methods::follow_region)?;
    change.wake(Sleepers::HeldInvoices)?;
    change.in_live_mode(|change| {
        let (here, mut lost) = (change.workspace.region, Vec::new());
        if methods::has_managed_stopped(change)? {
            lost.push(change.workspace.default_currency.to_string());
        } else if let Some(from) = Region::ALL.iter().find(|region| **region != here) {
            lost = lost_currencies(change, *from, here)?;
        }
        if lost.is_empty() {
            return Ok(());
        }
        let owner = members::owner(change)?;
        change.mail(owner.recipient(), notices::managed_has_stopped(change, &lost.join(", ")))
    })
}

/// Those that it can take online in one region and not in the other.
fn lost_currencies(view: &mut View, from: Region, to: Region) -> Result<Vec<String>> {
    let (before, after) = (methods::routes_in(view, from)?, methods::routes_in(view, to)?);
    let takes = |routes: &[Route], currency| routes.iter().any(|route| route.takes(view, currency, &[]));
    let lost = Currency::current().iter().filter(|currency| takes(&before, **currency) && !takes(&after, **currency));
    Ok(lost.map(Currency::to_string).collect())
}

fn warn(view: &mut View, to: Region, force: bool, report: &dyn Fn(String)) -> Result<()> {
    let lost = lost_currencies(view, view.workspace.region, to)?;
    if methods::routes_in(view, to)?.len() < methods::routes(view)?.len() {
        report(format!("Managed payments will stop, since {to} has no managed account."));
    } else if !lost.is_empty() {
        report(format!(
            "Online payments in {} will stop, since the managed account of {to} does not take them.",
            lost.join(", ")
        ));
    }
    if !lost.is_empty() && methods::bank_transfer(view)?.is_none() && !force && !view.workspace.is_moving() {
        return Err(Error::conflict(english!(
            "That is its last way to be paid in {}. Nothing was changed; to move it anyway, add --force.",
            lost.join(", ")
        )));
    }
    Ok(())
}

/// Jobs go last, and are not counted: one that was under way when the hold began may finish meanwhile.
fn copy_rows(source: &Scope, target: &Scope, report: &dyn Fn(String)) -> Result<()> {
    let [from, to] = [source, target].map(|scope| scope.platform().store.region(scope.workspace().region));
    for table in WORKSPACE_TABLES.iter().copied().filter(|table| *table != "jobs").chain(["jobs"]) {
        let rows = Rows::of(table, source.workspace().id);
        let total = rows.count(&mut *from.reader()?)?;
        rows.read(&mut *from.reader()?, |batch, so_far| {
            rows.write(&mut *to.writer()?, batch)?;
            report(format!("{table}: {so_far} of {total}"));
            Ok(())
        })?;
        // Clean-up may take expired requests from either side.
        if !["jobs", "spent_requests"].contains(&table) && rows.count(&mut *to.reader()?)? != total {
            return Err(Error::conflict(english!(
                "The copy of {table} does not have the {total} rows of the original. Run this again."
            )));
        }
    }
    Ok(())
}

fn delete_copy(platform: &Platform, region: Region, id: WorkspaceId) -> Result<()> {
    let database = platform.store.region(region);
    moves::mark(database, id, MoveState::Abandoned)?;
    while purge::delete_some(database, id)? {}
    Ok(())
}
