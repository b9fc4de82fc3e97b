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
use crate::infra::jobs::{self, Claimed, LEASE, Outcome};
use crate::infra::mail::Connections;
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::JobId;

/// How often to poll for jobs that became due, or that another server queued.
const POLL: Duration = Duration::from_millis(250);
/// A short wait, so that a burst of commits triggers only one poll.
const SETTLE: Duration = Duration::from_millis(20);
/// A poll reads every due job, so with a backlog it may take only one part in this many of the time.
const LOOKING_SHARE: u32 = 10;

struct Dispatcher<'a> {
    platform: &'a Arc<Platform>,
    database: &'a Database,
    /// The database's index in the store, by which job threads find it.
    index: usize,
    epoch: Instant,
    scheduler: Scheduler,
    connections: Arc<Connections>,
    /// The jobs that are running, or have finished and are not yet recorded.
    leased: HashMap<JobId, (Claimed, Slot)>,
    ended: Vec<(JobId, Outcome)>,
    reports: mpsc::Sender<(JobId, Outcome)>,
    renewed_at: Instant,
    look_at: Instant,
}

pub fn run(platform: &Arc<Platform>, index: usize, connections: Arc<Connections>, must_end: &dyn Fn() -> bool) {
    let database = platform.store.databases()[index];
    let epoch = Instant::now();
    let (reports, endings) = mpsc::channel();
    let (scheduler, leased, ended) = Default::default();
    let mut own = Dispatcher {
        platform,
        database,
        index,
        epoch,
        scheduler,
        connections,
        leased,
        ended,
        reports,
        renewed_at: epoch,
        look_at: epoch,
    };
    let mut mark_at = epoch;
    let mut periodic_tasks = periodic::tasks_of(database);
    while !(must_end() && own.leased.is_empty()) {
        for run in periodic_tasks.iter_mut().filter_map(PeriodicTask::start_if_due) {
            own.aside(run);
        }
        if Instant::now() >= mark_at {
            mark_at = Instant::now() + key_rotation::MARK_EVERY;
            logged(database, key_rotation::mark(database, &platform.key));
        }
        own.connections.close_idle();
        endings.try_iter().for_each(|(id, outcome)| own.note_end(id, outcome));
        let has_looked = Instant::now() >= own.look_at;
        // A finished job may be due again at once, which only the next poll can see.
        let has_seen_all = has_looked && own.ended.is_empty();
        let round = if has_looked { own.look() } else { Ok(()) }.and_then(|()| own.round(!must_end()));
        if logged(database, round).is_none() {
            thread::sleep(POLL);
        }
        database.job_notifier.wait(if has_seen_all && !own.scheduler.has_due() { POLL } else { SETTLE });
    }
}

impl Dispatcher<'_> {
    fn look(&mut self) -> Result<()> {
        let started = Instant::now();
        self.scheduler.see(jobs::due_queues(self.database, self.platform.clock.read())?, self.epoch.elapsed());
        self.look_at = started + SETTLE.max(started.elapsed() * LOOKING_SHARE).min(4 * POLL);
        Ok(())
    }

    fn note_end(&mut self, id: JobId, outcome: Outcome) {
        if let Some((_, slot)) = self.leased.get(&id) {
            self.scheduler.end(slot, self.epoch.elapsed());
        }
        self.ended.push((id, outcome));
    }

    fn round(&mut self, takes_more: bool) -> Result<()> {
        if self.leased.is_empty() {
            self.renewed_at = Instant::now();
        }
        let must_renew = (LEASE / 6).to_std().is_ok_and(|every| self.renewed_at.elapsed() > every);
        if !(must_renew
            || !self.ended.is_empty()
            || (takes_more && self.scheduler.next(self.epoch.elapsed()).is_some()))
        {
            return Ok(());
        }
        let mut transaction = self.database.begin()?;
        let mut taken = Vec::new();
        let recorded = self.record(&mut transaction, must_renew)?;
        let taking = if takes_more { self.take(&mut transaction, &recorded, &mut taken) } else { Ok(()) };
        if let Err(error) = taking.and_then(|()| transaction.commit()) {
            taken.iter().for_each(|(_, slot)| self.scheduler.end(slot, self.epoch.elapsed()));
            return Err(error);
        }
        if must_renew {
            self.renewed_at = Instant::now();
        }
        self.ended.retain(|(id, _)| !recorded.contains(id));
        self.leased.retain(|id, _| !recorded.contains(id));
        taken.into_iter().for_each(|(claimed, slot)| self.start(claimed, slot));
        Ok(())
    }

    /// Renews leases and records finished jobs. Returns the jobs that it recorded.
    fn record(&self, transaction: &mut Transaction, must_renew: bool) -> Result<Vec<JobId>> {
        let now = self.platform.clock.read().queue_time();
        let mut recorded = Vec::new();
        for (claimed, _) in self.leased.values().filter(|_| must_renew) {
            claimed.renew(transaction, now)?;
        }
        for (id, outcome) in &self.ended {
            if self.leased[id].0.finish(transaction, outcome, now)? {
                recorded.push(*id);
            }
        }
        Ok(recorded)
    }

    fn take(
        &mut self,
        transaction: &mut Transaction,
        recorded: &[JobId],
        taken: &mut Vec<(Claimed, Slot)>,
    ) -> Result<()> {
        while let Some(queue) = self.scheduler.next(self.epoch.elapsed()) {
            // A lease can expire while the database is down, although this server is still running the job.
            let is_ours = |id| self.leased.contains_key(&id) && !recorded.contains(&id);
            match Claimed::next(transaction, &queue, self.platform.clock.read(), is_ours)? {
                Some(claimed) => taken.push((claimed, self.scheduler.start(queue, self.epoch.elapsed()))),
                None => self.scheduler.emptied(&queue),
            }
        }
        Ok(())
    }

    fn start(&mut self, claimed: Claimed, slot: Slot) {
        self.leased.insert(claimed.id, (claimed.clone(), slot));
        let connections = Arc::clone(&self.connections);
        let reports = self.reports.clone();
        self.aside(move |platform, database| {
            let outcome = catch_unwind(AssertUnwindSafe(|| perform(platform, database.region, &connections, &claimed)));
            if reports.send((claimed.id, outcome.unwrap_or_else(|_| Outcome::Retry("it panicked".into())))).is_ok() {
                database.job_notifier.notify();
            }
        });
    }

    fn aside(&self, work: impl FnOnce(&Arc<Platform>, &Database) + Send + 'static) {
        let platform = Arc::clone(self.platform);
        let index = self.index;
        threads::spawn(move || work(&platform, platform.store.databases()[index]));
    }
}

fn logged<T>(database: &Database, result: Result<T>) -> Option<T> {
    result.inspect_err(|error| tracing::error!(database = database.name(), %error, "cannot run jobs")).ok()
}
