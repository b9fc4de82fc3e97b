//! Tasks that a server runs at fixed intervals. A database's dispatcher starts each on its own thread.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use crate::infra::db::Database;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::consistency;
use crate::types::error::Result;
use crate::workflows::lifecycle::{backup_restore, clean_up, clock_leaps, region_move};

type TaskFn = fn(&Arc<Platform>, &Database) -> Result<()>;

pub struct PeriodicTask {
    name: &'static str,
    interval: Duration,
    work: TaskFn,
    due_at: Instant,
    /// A running task holds a clone of this, so that two runs never overlap.
    run_guard: Arc<()>,
}

pub fn tasks_of(database: &Database) -> Vec<PeriodicTask> {
    let mut tasks = vec![PeriodicTask::new("delete expired rows", 3600, |platform, database| {
        clean_up::run(database, platform.earliest_possible_now()).map(drop)
    })];
    // Server-wide tasks run only in the dispatcher of the directory database, which has no region.
    if database.region.is_none() {
        tasks.extend([
            PeriodicTask::new("check the clock", 1, |platform, _| clock_leaps::check(platform)),
            PeriodicTask::new("look for stopped moves", 2, |platform, _| region_move::recover(platform)),
            PeriodicTask::new("correct the times of a restore", 60, |platform, _| {
                backup_restore::correct_future_times(platform)
            }),
            // A region on PostgreSQL can be restored, or fail over to an older standby, while the server runs.
            PeriodicTask::new("compare the databases", 30, |platform, _| {
                consistency::find_mismatches(platform).map(drop)
            }),
        ]);
    }
    tasks
}

impl PeriodicTask {
    fn new(name: &'static str, interval_seconds: u64, work: TaskFn) -> Self {
        Self {
            name,
            interval: Duration::from_secs(interval_seconds),
            work,
            due_at: Instant::now(),
            run_guard: Arc::default(),
        }
    }

    /// Returns a closure that runs the task once, if the task is due and its previous run has ended.
    pub fn start_if_due(&mut self) -> Option<impl FnOnce(&Arc<Platform>, &Database) + use<>> {
        if Instant::now() < self.due_at || Arc::strong_count(&self.run_guard) > 1 {
            return None;
        }
        self.due_at = Instant::now() + self.interval;
        let Self { name, work, .. } = *self;
        let run_guard = Arc::clone(&self.run_guard);
        Some(move |platform: &Arc<Platform>, database: &Database| {
            if let Err(error) = work(platform, database) {
                tracing::error!(database = database.name(), %error, "cannot {name}");
            }
            drop(run_guard);
        })
    }
}
