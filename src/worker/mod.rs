//! Runs due jobs. Each database has a dispatcher, which starts the jobs that the scheduler picks and records their results.

mod dispatcher;
mod limits;
mod perform;
mod periodic;
mod scheduler;

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc,
        mpsc::RecvTimeoutError,
    },
    thread,
    thread::JoinHandle,
    time::{Duration, Instant},
};

use scheduler::Scheduler;

use crate::infra::db::Database;
use crate::infra::jobs::{self, ClaimedJob};
use crate::infra::mail::SmtpPool;
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::workflows::lifecycle::{backup_restore, clock_leaps, region_move};

/// How long `stop` waits for running jobs. One that is stuck on an unresponsive database must not block shutdown.
const SHUTDOWN_TIMEOUT: Duration = Duration::from_secs(60);
const CHECK_DISPATCHER_EVERY: Duration = Duration::from_secs(1);

pub struct Worker {
    platform: Arc<Platform>,
    stopping: Arc<AtomicBool>,
    dispatchers: Vec<JoinHandle<()>>,
}

impl Worker {
    /// Starts a dispatcher for each database. They share only the SMTP pool, so one database being down does not delay
    /// the others.
    pub fn start(platform: &Arc<Platform>) -> Self {
        let stopping = Arc::new(AtomicBool::new(false));
        let smtp_pool = Arc::default();
        let dispatchers = (0..platform.store.databases().len()).map(|index| {
            let platform = Arc::clone(platform);
            let stopping = Arc::clone(&stopping);
            let smtp_pool = Arc::clone(&smtp_pool);
            thread::spawn(move || keep_dispatching(&platform, index, &smtp_pool, &stopping))
        });
        Self { dispatchers: dispatchers.collect(), platform: Arc::clone(platform), stopping }
    }

    /// Stops the worker, and waits for running jobs.
    pub fn stop(self) {
        self.stopping.store(true, Relaxed);
        self.platform.store.databases().iter().for_each(|database| database.job_notifier.notify());
        let started = Instant::now();
        while !self.dispatchers.iter().all(JoinHandle::is_finished) && started.elapsed() < SHUTDOWN_TIMEOUT {
            thread::sleep(Duration::from_millis(5));
        }
    }
}

/// Runs a dispatcher, and starts a new one whenever the connection pools are replaced, since the old one may be stuck
/// for ever. If the old one wakes up, it only finishes its own jobs.
fn keep_dispatching(platform: &Arc<Platform>, index: usize, smtp_pool: &Arc<SmtpPool>, stopping: &Arc<AtomicBool>) {
    while !stopping.load(Relaxed) {
        let pool_generation = move |platform: &Platform| platform.store.databases()[index].pool_generation();
        let initial_generation = pool_generation(platform);
        // Nothing is sent: the channel closes when the dispatcher returns or panics.
        let (exit_sender, exit_receiver) = mpsc::channel::<()>();
        let thread_platform = Arc::clone(platform);
        let smtp_pool = Arc::clone(smtp_pool);
        let stopping = Arc::clone(stopping);
        thread::spawn(move || {
            dispatcher::run(&thread_platform, index, smtp_pool, &|| {
                stopping.load(Relaxed) || pool_generation(&thread_platform) != initial_generation
            });
            drop(exit_sender);
        });
        while exit_receiver.recv_timeout(CHECK_DISPATCHER_EVERY) == Err(RecvTimeoutError::Timeout) {
            if pool_generation(platform) != initial_generation {
                break;
            }
        }
    }
}

/// Runs jobs one by one on the caller's thread until none is due, and returns how many ran.
pub fn run_due(platform: &Arc<Platform>) -> Result<usize> {
    if !platform.config.clock_jump_trust_delay.is_zero() {
        clock_leaps::check(platform)?;
        backup_restore::correct_future_times(platform)?;
    }
    region_move::recover(platform)?;
    let smtp_pool = SmtpPool::default();
    let mut total = 0;
    loop {
        let before = total;
        for database in platform.store.databases() {
            total += run_due_in_database(platform, database, &smtp_pool)?;
        }
        if total == before {
            return Ok(total);
        }
    }
}

fn run_due_in_database(platform: &Arc<Platform>, database: &Database, smtp_pool: &SmtpPool) -> Result<usize> {
    let mut scheduler = Scheduler::default();
    let mut count = 0;
    // A stand-in for the scheduler's clock. It rises after each job, so that the queues take turns.
    let mut tick = Duration::ZERO;
    scheduler.update_due(jobs::due_queues(database, platform.clock.read())?, tick);
    while let Some(queue) = scheduler.next(tick) {
        let Some(claimed) = ClaimedJob::claim_next(&mut *database.writer()?, &queue, platform.clock.read(), |_| false)?
        else {
            scheduler.mark_empty(&queue);
            continue;
        };
        let slot = scheduler.start(queue, tick);
        let outcome = perform::perform(platform, database.region, smtp_pool, &claimed);
        claimed.finish(&mut *database.writer()?, &outcome, platform.clock.read().now_ignoring_clock_jump())?;
        count += 1;
        tick += Duration::from_nanos(1);
        scheduler.end(&slot, tick);
    }
    Ok(count)
}
