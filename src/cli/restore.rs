//! `plugipay after-restore`: applies the post-restore holds on payouts and access, or lifts them with `--nothing-lost`.

use std::{io, sync::Arc};

use anyhow::{Result, ensure};

use super::open_data::{Opened, clear_backup_marks, open_without_holds};
use crate::infra::config::Config;
use crate::infra::db::{Task, installation};
use crate::types::values::Timestamp;
use crate::workflows::lifecycle::backup_restore;

#[derive(clap::Args)]
pub struct Options {
    /// Lift the holds instead. Only for a copy whose original has not served since, as when changing machines
    #[arg(long)]
    nothing_lost: bool,
    /// When the backup was taken, as in 2027-03-01T09:30:00Z [default: when a server last ran on this data]
    #[arg(long, value_name = "TIME", conflicts_with = "nothing_lost")]
    taken_at: Option<Timestamp>,
}

impl Options {
    pub fn run(self, config: Config) -> Result<()> {
        let opened = open_without_holds(config)?;
        if self.nothing_lost {
            return lift_holds(opened);
        }
        let taken_at = self.taken_at.map_or_else(|| opened.taken_at(), Ok)?;
        ensure!(
            taken_at <= opened.platform.now(),
            "the backup cannot have been taken in the future; give an earlier time with --taken-at"
        );
        opened.hold([true; 3], taken_at)?;
        outln!(
            "This data is now treated as a backup taken at {}. Everyone is signed out, and each Owner is asked to confirm their team \
             and keys.\nBook the transfers that have left the bank since with `plugipay payouts record-sent`, and then \
             run `plugipay payouts release`.",
            String::from(taken_at)
        );
        Ok(())
    }
}

/// Lifts the post-restore holds, once the operator has confirmed on standard input that no data was lost.
fn lift_holds(opened: Opened) -> Result<()> {
    let platform = &Arc::clone(&opened.platform);
    let mut taken_at = None;
    for database in platform.store.databases() {
        taken_at = taken_at.max(installation::restored_from(database)?);
    }
    if opened.is_restored() {
        taken_at = Some(opened.taken_at()?);
    }
    let Some(taken_at) = taken_at.map(String::from) else {
        outln!("This data is not from a restored backup, so it has no holds to lift.");
        return Ok(());
    };
    outln!(
        "This backup was taken at {taken_at}. If the original has served anyone since, lifting the holds can pay money \
         twice and let removed people back in.\nType yes to confirm that the original has not served since then."
    );
    // Release the lock while waiting for input, or every other start and command would wait too.
    drop(opened);
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    ensure!(
        ["yes", "y", &taken_at.to_lowercase()].contains(&answer.trim().to_lowercase().as_str()),
        "not confirmed, so nothing was changed"
    );
    let _lock = platform.store.lock(Task::Command("after-restore"))?;
    backup_restore::lift_all_holds(platform)?;
    clear_backup_marks(platform)?;
    outln!("The holds are lifted.");
    Ok(())
}
