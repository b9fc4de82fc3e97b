use std::sync::Arc;

use super::plural::count;
use crate::commerce::reports::verify;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::Scope;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find transactions that were edited or removed, and sums that disagree with their payments, refunds or payouts
    Verify,
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let mut intact = 0;
        let mut broken = 0;
        Scope::for_each(platform, |scope| {
            let faults = verify::faults(&scope)?;
            faults.iter().for_each(|fault| println!("{}, {fault}", scope.workspace().slug));
            *if faults.is_empty() { &mut intact } else { &mut broken } += 1;
            Ok(())
        })?;
        println!("The books balance in {}.", count(intact, "workspace"));
        anyhow::ensure!(broken == 0, "the books of {} failed the check", count(broken, "workspace"));
        super::audit::require_no_mismatch(platform)
    }
}
