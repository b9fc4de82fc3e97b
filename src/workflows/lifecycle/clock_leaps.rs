//! Records the time in the directory database, and decides when to trust a leap: a sudden jump of the system clock.

use std::sync::Arc;

use chrono::TimeDelta;

use super::archive;
use crate::commerce::payments::balance::PAYOUT_JOB_SUBJECT;
use crate::infra::db::{Task, installation};
use crate::infra::jobs::{self, JobFilter};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;
use crate::types::error::Result;
use crate::types::values::clock::{Leap, MAX_STEP};

const RECORD_INTERVAL: TimeDelta = TimeDelta::seconds(10);

/// Records the current time, or trusts a leap once the clock has been steady for long enough. Each server runs this
/// every second.
pub fn check(platform: &Arc<Platform>) -> Result<()> {
    platform.sync_clock()?;
    let recorded = installation::clock_seen_at(&platform.store)?;
    let reading = platform.clock.read();
    let gap_from_recorded = recorded.map_or(TimeDelta::MAX, |recorded| (reading.now - recorded).abs());
    match reading.leap.zip(recorded) {
        None if gap_from_recorded > RECORD_INTERVAL => installation::set_clock_seen_at(&platform.store, reading.now)?,
        None => {}
        // Another server has already trusted this leap.
        Some((leap, _)) if gap_from_recorded <= MAX_STEP => platform.clock.trust(leap),
        Some((leap, recorded)) if platform.clock.steady_for(recorded) >= platform.config.clock_jump_trust_delay => {
            trust(platform, leap)?;
        }
        Some(_) => {}
    }
    Ok(())
}

/// Accepts the new time. After a leap back, jobs are brought forward; after a leap forward, imminent purges are
/// postponed.
fn trust(platform: &Arc<Platform>, leap: Leap) -> Result<()> {
    let Some(_lock) = platform.store.try_lock(Task::Server("a clock adjustment"))? else { return Ok(()) };
    let leapt_back = leap.by < TimeDelta::zero();
    Scope::for_each(platform, |scope| {
        if leapt_back {
            scope.write_for_maintenance(|change| {
                let workspace = change.workspace.id;
                let now = change.now;
                jobs::run_now(change.db(), workspace, JobFilter::About(PAYOUT_JOB_SUBJECT), now)?;
                jobs::make_delayed_jobs_due(change.db(), Some(workspace), now)
            })
        } else if scope.workspace().is_archived() {
            scope.write_for_maintenance(archive::postpone_purge)
        } else {
            Ok(())
        }
    })?;
    if leapt_back {
        jobs::make_delayed_jobs_due(&mut *platform.store.directory.writer()?, None, platform.now())?;
    }
    installation::set_clock_seen_at(&platform.store, platform.now())?;
    platform.clock.trust(leap);
    tracing::info!("the clock has been steady since its leap, so the jobs that waited now run");
    Ok(())
}
