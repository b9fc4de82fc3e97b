//! Compares the directory's slug claims with the workspaces in the regions. They differ if one database was restored
//! without the others.

use std::{
    collections::{HashMap, HashSet},
    fmt,
};

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{MoveState, slugs};
use crate::infra::db::schema::{slug_claims, workspaces};
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::{Region, Slug, WorkspaceId};

/// A slug is claimed up to this long before its workspace is inserted.
const MAX_CREATION_DELAY: TimeDelta = TimeDelta::seconds(2);

pub struct Mismatch {
    pub id: WorkspaceId,
    slug: Slug,
    region: Region,
    pub kind: Kind,
}

#[derive(PartialEq)]
pub enum Kind {
    /// The region has the workspace, and the directory has no claim for it.
    Unclaimed,
    /// The region has the workspace, and the directory says that it is in the other region.
    ClaimedElsewhere,
    /// The directory says that the workspace is in this region, which does not have it.
    Missing,
    /// The directory has the workspace in this region, but only under a former slug.
    SlugUnclaimed,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { id, slug, region, kind } = self;
        let fault = match kind {
            Kind::Unclaimed => {
                "is not in the directory, so it is not served. Put back the directory that belongs with it"
            }
            Kind::ClaimedElsewhere => {
                "is an old copy, since the directory has it in the other region. It is not served. \
                 Put back the three databases from one backup"
            }
            Kind::Missing => {
                "is missing, though the directory has it there. Put back the three databases from one backup, \
                 or if it is lost for good, run `plugipay after-restore`"
            }
            Kind::SlugUnclaimed => {
                "has a slug that the directory does not know. The next start claims it, if it is free"
            }
        };
        write!(formatter, "{slug} ({id}) in {region} {fault}.")
    }
}

/// Finds all mismatches, and records on the platform which workspaces must be checked against the directory before
/// serving.
pub fn find_mismatches(platform: &Platform) -> Result<Vec<Mismatch>> {
    let started = platform.now();
    let mut copies = Vec::new();
    for &region in Region::ALL {
        let all = workspaces::table.select((workspaces::id, workspaces::slug, workspaces::move_state));
        let rows: Vec<(WorkspaceId, Slug, Option<MoveState>)> =
            platform.store.region(region).read_with_timeout(move |db| Ok(all.load(db)?))?;
        copies.extend(rows.into_iter().map(|(id, slug, state)| (id, slug, region, state)));
    }
    // The claims are read last, since a claim is written before its workspace.
    let columns = (slug_claims::workspace_id, slug_claims::slug, slug_claims::region, slug_claims::is_vacant);
    let claims: Vec<(WorkspaceId, Slug, Region, bool)> =
        platform.store.directory.read_with_timeout(move |db| Ok(slug_claims::table.select(columns).load(db)?))?;
    let claimed_regions: HashMap<WorkspaceId, Region> =
        claims.iter().map(|(id, _, region, _)| (*id, *region)).collect();
    let claimed_slugs: HashSet<(WorkspaceId, &str)> =
        claims.iter().map(|(id, slug, ..)| (*id, slug.as_str())).collect();
    let mut present: HashSet<(WorkspaceId, Region)> = copies.iter().map(|(id, _, region, _)| (*id, *region)).collect();

    let mut mismatches = Vec::new();
    for (id, slug, region, state) in copies {
        let kind = match claimed_regions.get(&id) {
            None => Kind::Unclaimed,
            Some(claimed_region) if *claimed_region == region && claimed_slugs.contains(&(id, slug.as_str())) => {
                continue;
            }
            Some(claimed_region) if *claimed_region == region => Kind::SlugUnclaimed,
            // A region move has marked this copy, and will delete it.
            Some(claimed_region) if state.is_some() && present.contains(&(id, *claimed_region)) => continue,
            Some(_) => Kind::ClaimedElsewhere,
        };
        mismatches.push(Mismatch { id, slug, region, kind });
    }
    *platform.misplaced_workspaces.write() = mismatches.iter().map(|found| (found.id, found.slug.clone())).collect();
    // A vacant claim is one whose workspace is known to be gone.
    for (id, slug, region, is_vacant) in claims.iter().cloned() {
        let may_be_mid_creation = (id.created_at() - started).abs() < MAX_CREATION_DELAY;
        // `insert` is true only for an absent workspace, and only once however many slugs it has claimed.
        if !is_vacant && !may_be_mid_creation && present.insert((id, region)) {
            mismatches.push(Mismatch { id, slug, region, kind: Kind::Missing });
        }
    }
    Ok(mismatches)
}

/// Claims the slugs that a restored directory lacks, where they are free.
pub fn claim_unknown_slugs(platform: &Platform) -> Result<()> {
    for found in find_mismatches(platform)?.into_iter().filter(|found| found.kind == Kind::SlugUnclaimed) {
        slugs::claim(platform, &mut *platform.store.directory.writer()?, &found.slug, found.id, found.region)?;
    }
    Ok(())
}

/// Marks missing workspaces as expected, when an earlier release purged them or a restore lost them.
pub fn accept_missing(platform: &Platform) -> Result<()> {
    let mut missing = find_mismatches(platform)?.into_iter().filter(|found| found.kind == Kind::Missing);
    missing.try_for_each(|found| slugs::mark_workspace_absent(platform, found.id))
}
