//! Runs due jobs: a thread for each lane that has work, so that a slow lane holds up no other.

mod perform;

use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use crate::{
    error::Result,
    jobs::{self, Claimed},
    lifecycle::clean_up,
    platform::Platform,
    store::Database,
};

/// How often to look for jobs that came due, or that another server queued.
const POLL: Duration = Duration::from_millis(500);
/// Lets a burst of commits share one look.
const SETTLE: Duration = Duration::from_millis(20);
const CLEAN_UP_EVERY: chrono::TimeDelta = chrono::TimeDelta::hours(1);
const MOST_LANES: usize = 256;

pub struct Worker {
    platform: Arc<Platform>,
    stopping: Arc<AtomicBool>,
    watchers: Vec<JoinHandle<()>>,
}

impl Worker {
    /// Each database has its own watcher, so that one being down does not delay the others' jobs.
    pub fn start(platform: &Arc<Platform>) -> Self {
        let stopping = Arc::new(AtomicBool::new(false));
        let watchers = (0..platform.store.databases().len()).map(|index| {
            let (platform, stopping) = (Arc::clone(platform), Arc::clone(&stopping));
            thread::spawn(move || watch(&platform, platform.store.databases()[index], &stopping))
        });
        Self { watchers: watchers.collect(), platform: Arc::clone(platform), stopping }
    }

    /// Waits for the jobs that are under way.
    pub fn stop(self) {
        self.stopping.store(true, Relaxed);
        self.platform.store.databases().iter().for_each(|database| database.bell.ring());
        self.watchers.into_iter().for_each(|watcher| drop(watcher.join()));
    }
}

fn watch(platform: &Arc<Platform>, database: &Database, stopping: &AtomicBool) {
    thread::scope(|threads| {
        let mut running: HashMap<String, thread::ScopedJoinHandle<()>> = HashMap::new();
        let mut clean_up_at = platform.now();
        while !stopping.load(Relaxed) {
            running.retain(|_, thread| !thread.is_finished());
            if platform.now() >= clean_up_at {
                clean_up_at = platform.now() + CLEAN_UP_EVERY;
                threads.spawn(|| logged(database, clean_up::run(database, platform.now())));
            }
            for lane in logged(database, jobs::due_lanes(database, platform.now())) {
                if running.len() < MOST_LANES && !running.contains_key(&lane) {
                    let name = lane.clone();
                    let drain = move || {
                        while !stopping.load(Relaxed) && logged(database, run_next(platform, database, &lane)) {}
                    };
                    running.insert(name, threads.spawn(drain));
                }
            }
            database.bell.wait(POLL);
            thread::sleep(SETTLE);
        }
    });
}

/// Runs jobs on the caller's thread until none is due, and returns how many ran.
pub fn run_due(platform: &Arc<Platform>) -> Result<usize> {
    let mut total = 0;
    loop {
        let before = total;
        for database in platform.store.databases() {
            for lane in jobs::due_lanes(database, platform.now())? {
                while run_next(platform, database, &lane)? {
                    total += 1;
                }
            }
        }
        if total == before {
            return Ok(total);
        }
    }
}

fn run_next(platform: &Arc<Platform>, database: &Database, lane: &str) -> Result<bool> {
    let Some(claimed) = Claimed::next(database, lane, platform.now())? else { return Ok(false) };
    let outcome = perform::perform(platform, database.region, &claimed);
    platform.metrics.count_job(outcome.name());
    claimed.finish(database, outcome, platform.now()).map(|()| true)
}

fn logged<T: Default>(database: &Database, result: Result<T>) -> T {
    result
        .inspect_err(|error| tracing::error!(database = database.name(), %error, "cannot run jobs"))
        .unwrap_or_default()
}
