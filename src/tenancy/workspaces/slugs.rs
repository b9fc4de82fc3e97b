//! Slug claims, kept in the directory database that all regions share. A claim reserves a slug for one workspace and
//! records which region holds that workspace. Claims are never removed.

use std::collections::BTreeSet;

use diesel::prelude::*;

use super::Workspace;
use crate::infra::db::schema::slug_claims;
use crate::infra::db::{Db, Lock, OrNotFound, unless_duplicate};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Region, Slug, WorkspaceId};

/// Claims a slug. Returns whether it now belongs to this workspace.
pub(super) fn claim(
    platform: &Platform,
    db: &mut Db,
    slug: &Slug,
    workspace: WorkspaceId,
    region: Region,
) -> Result<bool> {
    // A restored directory may lack the claim for a slug that another workspace uses. That slug is not free.
    if platform.misplaced_workspaces.read().iter().any(|(id, used_slug)| used_slug == slug && *id != workspace) {
        return Ok(false);
    }
    let row = (slug_claims::slug.eq(slug), slug_claims::workspace_id.eq(workspace), slug_claims::region.eq(region));
    // The insert has its own transaction or savepoint, so that a duplicate does not abort the surrounding transaction.
    unless_duplicate(db.transaction(|db| diesel::insert_into(slug_claims::table).values(row).execute(db)))?;
    Ok(slug_claims::table.find(slug).select(slug_claims::workspace_id).first::<WorkspaceId>(db)? == workspace)
}

/// The workspace whose current slug this is. A former slug gives [`Error::Gone`].
pub fn resolve(platform: &Platform, slug: &str) -> Result<Workspace> {
    let gone =
        t!("This link no longer works, because its workspace has changed its URL or been deleted. Ask for a new link.");
    let slug: Slug = slug.parse().map_err(|_| Error::NotFound)?;
    workspace_of(platform, slug.as_str())?.filter(|workspace| workspace.slug == slug).ok_or(Error::Gone(gone))
}

/// The workspace that has this slug or once had it, unless it has been deleted.
pub fn workspace_of(platform: &Platform, slug: &str) -> Result<Option<Workspace>> {
    let slug: Slug = slug.parse().map_err(|_| Error::NotFound)?;
    let claim = slug_claims::table.find(&slug).select((slug_claims::workspace_id, slug_claims::region));
    let (id, region) = claim.first(&mut *platform.store.directory.reader()?).or_not_found()?;
    load_unless_deleted(platform, region, id)
}

/// The id of the workspace that has this slug or once had it, even if it has been deleted.
pub fn workspace_id_of(platform: &Platform, slug: &str) -> Result<WorkspaceId> {
    let slug: Slug = slug.parse().map_err(|_| Error::NotFound)?;
    let claim = slug_claims::table.find(&slug).select(slug_claims::workspace_id);
    claim.first(&mut *platform.store.directory.reader()?).or_not_found()
}

pub fn region_of(platform: &Platform, workspace: WorkspaceId) -> Result<Option<Region>> {
    let claims = slug_claims::table.filter(slug_claims::workspace_id.eq(workspace)).select(slug_claims::region);
    Ok(claims.first(&mut *platform.store.directory.reader()?).optional()?)
}

/// Whether the directory points to the region of this copy of the workspace.
fn is_in_claimed_region(platform: &Platform, copy: &Workspace) -> Result<bool> {
    Ok(region_of(platform, copy.id)? == Some(copy.region))
}

/// Whether this copy of the workspace must not be served: a region move has not switched to it yet or has left it
/// behind, or one database was restored without the others. The directory is queried only if one of those is possible.
pub fn is_stale_copy(platform: &Platform, copy: &Workspace) -> Result<bool> {
    let may_be_stale = copy.is_moving_or_purging() || platform.misplaced_workspaces.read().contains_key(&copy.id);
    Ok(may_be_stale && !is_in_claimed_region(platform, copy)?)
}

/// Points the directory at `region`, which makes the copy there the one that is served.
pub fn set_claimed_region(platform: &Platform, lock: &mut Lock, workspace: WorkspaceId, region: Region) -> Result<()> {
    let claims = slug_claims::table.filter(slug_claims::workspace_id.eq(workspace));
    let update = diesel::update(claims).set(slug_claims::region.eq(region));
    lock.write(&platform.store.directory, |db| Ok(update.execute(db).map(drop)?))
}

/// The workspace's current and former slugs.
pub fn all_of(platform: &Platform, workspace: WorkspaceId) -> Result<Vec<Slug>> {
    let claims = slug_claims::table.filter(slug_claims::workspace_id.eq(workspace)).select(slug_claims::slug);
    Ok(claims.load(&mut *platform.store.directory.reader()?)?)
}

/// Records that the workspace is expected to be missing, so that consistency checks do not report it.
pub fn mark_workspace_absent(platform: &Platform, workspace: WorkspaceId) -> Result<()> {
    let claims = slug_claims::table.filter(slug_claims::workspace_id.eq(workspace));
    let update = diesel::update(claims).set(slug_claims::is_vacant.eq(true));
    Ok(update.execute(&mut *platform.store.directory.writer()?).map(drop)?)
}

/// Finds a workspace by id, for links and API keys.
pub fn locate(platform: &Platform, id: WorkspaceId) -> Result<Workspace> {
    let region = region_of(platform, id)?.ok_or(Error::NotFound)?;
    load_unless_deleted(platform, region, id)?
        .ok_or_else(|| Error::Gone(t!("The workspace that this link was for has been deleted.")))
}

fn load_unless_deleted(platform: &Platform, region: Region, id: WorkspaceId) -> Result<Option<Workspace>> {
    let workspace = Workspace::load(&mut *platform.store.region(region).reader()?, id)?;
    Ok(workspace.filter(|workspace| !workspace.is_past_purge_date(platform.earliest_possible_now())))
}

/// The region of every workspace.
pub fn regions(platform: &Platform) -> Result<BTreeSet<(WorkspaceId, Region)>> {
    let claims = slug_claims::table.select((slug_claims::workspace_id, slug_claims::region));
    Ok(claims.load(&mut *platform.store.directory.reader()?)?.into_iter().collect())
}
