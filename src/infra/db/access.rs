//! Checks connections out of a database's pools. Callers queue for a busy database, and fail at once if it is down.

use std::{
    os::unix::fs::MetadataExt,
    sync::{Arc, OnceLock, atomic::Ordering::Relaxed, mpsc},
    time::{Duration, Instant},
};

use diesel::r2d2::Pool;
use parking_lot::RwLock;

use super::backend::Db;
use super::connection::{ConnectionProfile, Manager};
use super::pooled_conn::PooledConn;
use super::pools::Pools;
use super::threads;
use super::watch::{self, Health, PoolState};
use crate::infra::config::DatabaseUrl;
use crate::types::error::{Error, Result};

pub const POOL_TIMEOUT: Duration = Duration::from_secs(15);
pub const POLL_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Access {
    pub name: &'static str,
    pub manager: Manager,
    line: Arc<RwLock<PoolState>>,
    /// The device and inode that the SQLite file had when it was first used.
    file_id: OnceLock<(u64, u64)>,
}

impl Access {
    pub fn new(name: &'static str, url: &DatabaseUrl, connections: u32, profile: ConnectionProfile) -> Self {
        let manager = Manager { url: url.clone(), read_only: false, profile, was_refused: Arc::default() };
        let line = PoolState { health: Health::Unknown, pools: Pools::new(&manager, connections), renewals: 0 };
        let line = Arc::new(RwLock::new(line));
        if url.file().is_none() && profile == ConnectionProfile::Serving {
            watch::start(&line, manager.clone(), connections);
        }
        Self { name, manager, line, file_id: OnceLock::new() }
    }

    pub fn lease(&self, from: fn(&Pools) -> &Pool<Manager>) -> Result<PooledConn> {
        self.require_same_file()?;
        let started = Instant::now();
        loop {
            let PoolState { health, pools, .. } = self.line_since(started)?;
            // While the health check succeeds, a refused connection only means that the server is at its connection
            // limit.
            let is_down = health != Health::Answers && self.manager.was_refused.load(Relaxed);
            match from(&pools).get_timeout(if is_down { Duration::ZERO } else { POLL_INTERVAL }) {
                Ok(connection) => return Ok(PooledConn::new(connection)),
                Err(cause) if is_down => return Err(self.failure(&cause.to_string())),
                Err(_) => {}
            }
        }
    }

    /// Fails if the SQLite file was moved or replaced. Open connections would keep writing to the old file, and the
    /// next start would not see those writes.
    fn require_same_file(&self) -> Result<()> {
        let Some(file) = self.manager.url.file() else { return Ok(()) };
        let found = file.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
        let first = found.map(|found| self.file_id.get_or_init(|| found)).or(self.file_id.get());
        if first == found.as_ref() {
            return Ok(());
        }
        Err(self.failure("its file was moved or replaced while it was open; restart the server"))
    }

    /// Runs a read on another thread, which is abandoned if it hangs. The read is retried if the pools are replaced.
    pub fn read_aside<T: Send + 'static>(
        &self,
        read: impl Fn(&mut Db) -> Result<T> + Copy + Send + 'static,
    ) -> Result<T> {
        let (sender, answers) = mpsc::channel();
        let started = Instant::now();
        let mut asked_after = None;
        loop {
            let renewals = self.line_since(started)?.renewals;
            if asked_after.replace(renewals) != Some(renewals) {
                let access = self.clone();
                let sender = sender.clone();
                threads::spawn(move || {
                    sender.send(access.lease(|pools| &pools.readers).and_then(|mut db| read(&mut db))).ok();
                });
            }
            if let Ok(answer) = answers.recv_timeout(POLL_INTERVAL) {
                return answer;
            }
        }
    }

    pub fn renewals(&self) -> u64 {
        self.line.read().renewals
    }

    /// The current pools, or an error if the database is unresponsive or the wait has timed out.
    fn line_since(&self, started: Instant) -> Result<PoolState> {
        match self.line.read().clone() {
            PoolState { health: Health::Silent, .. } => Err(self.failure("it does not answer")),
            _ if started.elapsed() > POOL_TIMEOUT => Err(self.failure("no connection came free")),
            line => Ok(line),
        }
    }

    fn failure(&self, why: &str) -> Error {
        Error::Database(format!("{}: {why}", self.name))
    }
}
