use std::sync::Arc;

use super::plural::count;
use crate::commerce::reports::verify;
use crate::infra::platform::Platform;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find transactions that were edited or removed, and sums that disagree with their payments, refunds or payouts
    Verify,
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let mut intact = 0;
        let mut broken = 0;
        let mut messages = Vec::new();
        super::progress::for_each_workspace(platform, |scope| {
            let faults = verify::faults(&scope)?;
            messages.extend(faults.iter().map(|fault| format!("{}, {fault}", scope.workspace().slug)));
            *if faults.is_empty() { &mut intact } else { &mut broken } += 1;
            Ok(())
        })?;
        messages.iter().for_each(|message| outln!("{message}"));
        outln!("The books balance in {}.", count(intact, "workspace"));
        anyhow::ensure!(broken == 0, "the books of {} failed the check", count(broken, "workspace"));
        super::audit::require_no_mismatch(platform)
    }
}
