use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use crate::infra::db::inspection::Format;
use crate::infra::db::installation;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::consistency;
use crate::types::i18n::grouped;
use crate::types::values::Region;
use crate::workflows::upgrade::{self, ledger_backfill, search_index};

const REPORT_EVERY: Duration = Duration::from_secs(2);

/// Runs the upgrade steps that follow the SQL migrations, and prints their progress. `formats` has each
/// database's format before the migrations: the directory's first, then the regions'.
pub fn finish(platform: &Arc<Platform>, formats: [Format; 3]) -> anyhow::Result<()> {
    backfill_ledger_and_search(platform)?;
    let [was_directory_older, was_region_older @ ..] = formats.map(|format| format == Format::Older);
    if was_directory_older {
        // Earlier releases did not mark the slug claims of the workspaces that they purged.
        consistency::accept_missing(platform)?;
    }
    for &region in Region::ALL.iter().filter(|region| was_region_older[**region as usize]) {
        upgrade::upgrade_region(platform, region)?;
    }
    Ok(installation::mark_current(&platform.store)?)
}

fn backfill_ledger_and_search(platform: &Arc<Platform>) -> anyhow::Result<()> {
    let mut reported_at = None::<Instant>;
    let mut total = 0;
    let report = |count: usize, end: &str| {
        errln!("Upgrading: {} payments and refunds entered in the ledger{end}", grouped(count as u64, ","))
    };
    ledger_backfill::run(platform, |entered| {
        total = entered;
        if entered > 0 && reported_at.is_none_or(|at| at.elapsed() > REPORT_EVERY) {
            report(entered, " so far. It is safe to stop and start again.");
            reported_at = Some(Instant::now());
        }
    })?;
    if total > 0 {
        report(total, ". Done.");
    }
    let mut reported_at = Instant::now();
    search_index::run(platform, || {
        if reported_at.elapsed() > REPORT_EVERY {
            errln!("Upgrading: making customers searchable by phone. It is safe to stop and start again.");
            reported_at = Instant::now();
        }
    })?;
    Ok(())
}
