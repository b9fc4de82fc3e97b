//! Dispatches one database's jobs. Each round is one commit that records finished jobs, renews the leases of running
//! ones, and claims new ones.

use std::{
    collections::HashMap,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, mpsc},
    thread,
    time::{Duration, Instant},
};

use super::perform::perform;
use super::periodic::{self, PeriodicTask};
use super::scheduler::{Scheduler, Slot};
use crate::infra::db::{Database, Transaction, key_rotation, threads};
use crate::infra::jobs::{self, ClaimedJob, LEASE, Outcome};
use crate::infra::mail::SmtpPool;
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::JobId;

/// How often to poll for jobs that became due, or that another server queued.
const POLL_INTERVAL: Duration = Duration::from_millis(250);
/// A short wait, so that a burst of commits triggers only one poll.
const DEBOUNCE: Duration = Duration::from_millis(20);
/// A poll reads every due job, so it is slow with a backlog. Polls are spaced by this many times the duration of the
/// last one, up to a second.
const POLL_SPACING_FACTOR: u32 = 10;

struct Dispatcher<'a> {
    platform: &'a Arc<Platform>,
    database: &'a Database,
    /// The database's index in the store, by which job threads find it.
    index: usize,
    /// When the dispatcher started. The scheduler's times are measured from it.
    epoch: Instant,
    scheduler: Scheduler,
    smtp_pool: Arc<SmtpPool>,
    /// The jobs that are running, or have finished and are not yet recorded.
    leased: HashMap<JobId, (ClaimedJob, Slot)>,
    /// The outcomes that are not yet recorded in the database.
    finished: Vec<(JobId, Outcome)>,
    /// The channel on which job threads send their outcomes.
    outcome_sender: mpsc::Sender<(JobId, Outcome)>,
    leases_renewed_at: Instant,
    next_poll_at: Instant,
}

pub fn run(platform: &Arc<Platform>, index: usize, smtp_pool: Arc<SmtpPool>, should_stop: &dyn Fn() -> bool) {
    let database = platform.store.databases()[index];
    let epoch = Instant::now();
    let (outcome_sender, outcome_receiver) = mpsc::channel();
    let (scheduler, leased, finished) = Default::default();
    let mut dispatcher = Dispatcher {
        platform,
        database,
        index,
        epoch,
        scheduler,
        smtp_pool,
        leased,
        finished,
        outcome_sender,
        leases_renewed_at: epoch,
        next_poll_at: epoch,
    };
    let mut register_key_at = epoch;
    let mut periodic_tasks = periodic::tasks_of(database);
    while !(should_stop() && dispatcher.leased.is_empty()) {
        for run in periodic_tasks.iter_mut().filter_map(PeriodicTask::start_if_due) {
            dispatcher.spawn(run);
        }
        if Instant::now() >= register_key_at {
            register_key_at = Instant::now() + key_rotation::REGISTER_INTERVAL;
            ok_or_log(database, key_rotation::register_key(database, &platform.key));
        }
        dispatcher.smtp_pool.close_idle();
        outcome_receiver.try_iter().for_each(|(id, outcome)| dispatcher.on_job_finished(id, outcome));
        let is_poll_due = Instant::now() >= dispatcher.next_poll_at;
        // A finished job may be due again at once, which only the next poll can see.
        let is_due_list_current = is_poll_due && dispatcher.finished.is_empty();
        let round =
            if is_poll_due { dispatcher.poll() } else { Ok(()) }.and_then(|()| dispatcher.run_round(!should_stop()));
        if ok_or_log(database, round).is_none() {
            thread::sleep(POLL_INTERVAL);
        }
        database.job_notifier.wait(if is_due_list_current && !dispatcher.scheduler.has_due() {
            POLL_INTERVAL
        } else {
            DEBOUNCE
        });
    }
}

impl Dispatcher<'_> {
    fn poll(&mut self) -> Result<()> {
        let started = Instant::now();
        self.scheduler.update_due(jobs::due_queues(self.database, self.platform.clock.read())?, self.epoch.elapsed());
        self.next_poll_at = started + DEBOUNCE.max(started.elapsed() * POLL_SPACING_FACTOR).min(4 * POLL_INTERVAL);
        Ok(())
    }

    fn on_job_finished(&mut self, id: JobId, outcome: Outcome) {
        if let Some((_, slot)) = self.leased.get(&id) {
            self.scheduler.end(slot, self.epoch.elapsed());
        }
        self.finished.push((id, outcome));
    }

    /// Commits one round, if there is anything to renew, record or claim, and starts the jobs that it claimed.
    fn run_round(&mut self, may_claim: bool) -> Result<()> {
        if self.leased.is_empty() {
            self.leases_renewed_at = Instant::now();
        }
        // Leases are renewed after a sixth of their length, which leaves time to retry a failed renewal.
        let must_renew = (LEASE / 6).to_std().is_ok_and(|every| self.leases_renewed_at.elapsed() > every);
        if !(must_renew
            || !self.finished.is_empty()
            || (may_claim && self.scheduler.next(self.epoch.elapsed()).is_some()))
        {
            return Ok(());
        }
        let mut transaction = self.database.begin()?;
        let mut claimed_jobs = Vec::new();
        let recorded = self.renew_and_record(&mut transaction, must_renew)?;
        let claim_result =
            if may_claim { self.claim_jobs(&mut transaction, &recorded, &mut claimed_jobs) } else { Ok(()) };
        if let Err(error) = claim_result.and_then(|()| transaction.commit()) {
            claimed_jobs.iter().for_each(|(_, slot)| self.scheduler.end(slot, self.epoch.elapsed()));
            return Err(error);
        }
        if must_renew {
            self.leases_renewed_at = Instant::now();
        }
        self.finished.retain(|(id, _)| !recorded.contains(id));
        self.leased.retain(|id, _| !recorded.contains(id));
        claimed_jobs.into_iter().for_each(|(claimed, slot)| self.start(claimed, slot));
        Ok(())
    }

    /// Renews leases and records finished jobs. Returns the jobs that it recorded.
    fn renew_and_record(&self, transaction: &mut Transaction, must_renew: bool) -> Result<Vec<JobId>> {
        let now = self.platform.clock.read().now_ignoring_clock_jump();
        let mut recorded = Vec::new();
        for (claimed, _) in self.leased.values().filter(|_| must_renew) {
            claimed.renew(transaction, now)?;
        }
        for (id, outcome) in &self.finished {
            if self.leased[id].0.finish(transaction, outcome, now)? {
                recorded.push(*id);
            }
        }
        Ok(recorded)
    }

    fn claim_jobs(
        &mut self,
        transaction: &mut Transaction,
        recorded: &[JobId],
        claimed_jobs: &mut Vec<(ClaimedJob, Slot)>,
    ) -> Result<()> {
        while let Some(queue) = self.scheduler.next(self.epoch.elapsed()) {
            // A lease can expire while the database is down, although this server is still running the job.
            let is_running = |id| self.leased.contains_key(&id) && !recorded.contains(&id);
            match ClaimedJob::claim_next(transaction, &queue, self.platform.clock.read(), is_running)? {
                Some(claimed) => claimed_jobs.push((claimed, self.scheduler.start(queue, self.epoch.elapsed()))),
                None => self.scheduler.mark_empty(&queue),
            }
        }
        Ok(())
    }

    fn start(&mut self, claimed: ClaimedJob, slot: Slot) {
        self.leased.insert(claimed.id, (claimed.clone(), slot));
        let smtp_pool = Arc::clone(&self.smtp_pool);
        let outcome_sender = self.outcome_sender.clone();
        self.spawn(move |platform, database| {
            let outcome = catch_unwind(AssertUnwindSafe(|| perform(platform, database.region, &smtp_pool, &claimed)));
            if outcome_sender
                .send((claimed.id, outcome.unwrap_or_else(|_| Outcome::Retry("it panicked".into()))))
                .is_ok()
            {
                database.job_notifier.notify();
            }
        });
    }

    fn spawn(&self, work: impl FnOnce(&Arc<Platform>, &Database) + Send + 'static) {
        let platform = Arc::clone(self.platform);
        let index = self.index;
        threads::spawn(move || work(&platform, platform.store.databases()[index]));
    }
}

fn ok_or_log<T>(database: &Database, result: Result<T>) -> Option<T> {
    result.inspect_err(|error| tracing::error!(database = database.name(), %error, "cannot run jobs")).ok()
}
