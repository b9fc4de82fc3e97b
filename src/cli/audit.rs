use std::sync::Arc;

use super::wording::count;
use crate::{platform::Platform, workspaces::audit};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find entries that were edited, removed or added outside Plugipay
    Verify,
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let (mut intact, mut broken, mut entries) = (0, 0, 0);
        audit::verify_all(platform, |verdict| match verdict.fault {
            Some(fault) => {
                broken += 1;
                println!("{}: {fault}", verdict.slug);
            }
            None => (intact, entries) = (intact + 1, entries + verdict.entries),
        })?;
        println!("Intact: {}, with {entries} entries in all.", count(intact, "audit log"));
        anyhow::ensure!(broken == 0, "{} failed the check", count(broken, "audit log"));
        Ok(())
    }
}
