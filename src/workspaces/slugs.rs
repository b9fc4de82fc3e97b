//! Slug claims in the directory. A claim is never removed, and it tells which region holds its workspace.

use std::collections::BTreeSet;

use diesel::prelude::*;

use super::Workspace;
use crate::{
    error::{Error, Result},
    platform::Platform,
    store::{Db, schema::slug_claims, unless_duplicate},
    values::{Region, Slug, WorkspaceId},
};

/// Whether the slug is now, or already was, this workspace's.
pub(super) fn claim(db: &mut Db, slug: &Slug, workspace: WorkspaceId, region: Region) -> Result<bool> {
    let row = (slug_claims::slug.eq(slug), slug_claims::workspace_id.eq(workspace), slug_claims::region.eq(region));
    // In a transaction of its own or a savepoint, so that a refusal spoils nothing around it.
    unless_duplicate(db.transaction(|db| diesel::insert_into(slug_claims::table).values(row).execute(db)))?;
    Ok(slug_claims::table.find(slug).select(slug_claims::workspace_id).first::<WorkspaceId>(db)? == workspace)
}

/// The workspace whose current slug this is. A former slug is [`Error::Gone`].
pub fn resolve(platform: &Platform, slug: &str) -> Result<Workspace> {
    let gone =
        t!("This address is no longer in use: its workspace has a new one, or has been deleted. Ask for a new link.");
    let slug: Slug = slug.parse().map_err(|_| Error::NotFound)?;
    claimant(platform, slug.as_str())?.filter(|workspace| workspace.slug == slug).ok_or(Error::Gone(gone))
}

/// The workspace that has this slug or once had it, unless it has been deleted.
pub fn claimant(platform: &Platform, slug: &str) -> Result<Option<Workspace>> {
    let slug: Slug = slug.parse().map_err(|_| Error::NotFound)?;
    let claim = slug_claims::table.find(&slug).select((slug_claims::workspace_id, slug_claims::region));
    let (id, region) = claim.first(&mut *platform.store.directory.reader()?)?;
    existing(platform, region, id)
}

pub fn region_of(platform: &Platform, workspace: WorkspaceId) -> Result<Option<Region>> {
    let claims = slug_claims::table.filter(slug_claims::workspace_id.eq(workspace)).select(slug_claims::region);
    Ok(claims.first(&mut *platform.store.directory.reader()?).optional()?)
}

/// Whether the directory points to this copy's region.
pub fn is_at_home(platform: &Platform, copy: &Workspace) -> Result<bool> {
    Ok(region_of(platform, copy.id)? == Some(copy.region))
}

/// Whether this is the copy that a move has yet to switch to, or has left behind.
pub fn is_stray(platform: &Platform, copy: &Workspace) -> Result<bool> {
    Ok(copy.is_moving() && !is_at_home(platform, copy)?)
}

pub fn point_to(platform: &Platform, workspace: WorkspaceId, region: Region) -> Result<()> {
    let claims = slug_claims::table.filter(slug_claims::workspace_id.eq(workspace));
    Ok(diesel::update(claims)
        .set(slug_claims::region.eq(region))
        .execute(&mut *platform.store.directory.writer()?)
        .map(drop)?)
}

/// For links and keys, which carry their workspace's id.
pub fn locate(platform: &Platform, id: WorkspaceId) -> Result<Workspace> {
    let region = region_of(platform, id)?.ok_or(Error::NotFound)?;
    existing(platform, region, id)?
        .ok_or_else(|| Error::Gone(t!("The workspace that this link was for has been deleted.")))
}

fn existing(platform: &Platform, region: Region, id: WorkspaceId) -> Result<Option<Workspace>> {
    let workspace = Workspace::load(&mut *platform.store.region(region).reader()?, id)?;
    Ok(workspace.filter(|workspace| !workspace.is_past_restoring(platform.now())))
}

/// Where every workspace is.
pub fn homes(platform: &Platform) -> Result<BTreeSet<(WorkspaceId, Region)>> {
    let claims = slug_claims::table.select((slug_claims::workspace_id, slug_claims::region));
    Ok(claims.load(&mut *platform.store.directory.reader()?)?.into_iter().collect())
}
