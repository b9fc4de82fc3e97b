use std::sync::Arc;

use super::plural::count;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{audit, consistency};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find entries that were edited, removed or added outside Plugipay
    Verify,
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let logs_result = verify_logs(platform);
        let consistency_result = require_no_mismatch(platform);
        logs_result.and(consistency_result)
    }
}

/// Checks every workspace's audit log, prints each fault, and fails if there is any.
pub fn verify_logs(platform: &Arc<Platform>) -> anyhow::Result<()> {
    let mut intact = 0;
    let mut broken = 0;
    let mut entries = 0;
    audit::verify_all(platform, |verdict| match verdict.fault {
        Some(fault) => {
            broken += 1;
            outln!("{}: {fault}", verdict.slug);
        }
        None => {
            intact += 1;
            entries += verdict.entries;
        }
    })?;
    outln!("Intact: {}, with {entries} entries in all.", count(intact, "audit log"));
    anyhow::ensure!(broken == 0, "{} failed the check", count(broken, "audit log"));
    Ok(())
}

/// Fails if the slug claims and the regions disagree. The audit and ledger checks skip a workspace that is missing or
/// in the wrong region, so they would pass without this.
pub fn require_no_mismatch(platform: &Platform) -> anyhow::Result<()> {
    let mismatches = consistency::find_mismatches(platform)?;
    mismatches.iter().for_each(|mismatch| outln!("{mismatch}"));
    anyhow::ensure!(mismatches.is_empty(), "the three databases do not belong together");
    Ok(())
}
