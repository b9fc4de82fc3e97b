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
use super::health_check::{self, Health, PoolState};
use super::pooled_conn::PooledConn;
use super::pools::Pools;
use super::threads;
use crate::infra::config::DatabaseUrl;
use crate::types::error::{Error, Result};

pub const POOL_TIMEOUT: Duration = Duration::from_secs(15);
pub const POLL_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Connector {
    pub name: &'static str,
    pub manager: Manager,
    state: Arc<RwLock<PoolState>>,
    /// The device and inode that the SQLite file had when it was first used.
    file_id: OnceLock<(u64, u64)>,
}

impl Connector {
    pub fn new(name: &'static str, url: &DatabaseUrl, connections: u32, profile: ConnectionProfile) -> Self {
        let manager = Manager { url: url.clone(), read_only: false, profile, last_connect_failed: Arc::default() };
        let state = PoolState { health: Health::Unknown, pools: Pools::new(&manager, connections), generation: 0 };
        let state = Arc::new(RwLock::new(state));
        if url.file().is_none() && profile == ConnectionProfile::Serving {
            health_check::start(&state, manager.clone(), connections);
        }
        Self { name, manager, state, file_id: OnceLock::new() }
    }

    pub fn checkout(&self, pick_pool: fn(&Pools) -> &Pool<Manager>) -> Result<PooledConn> {
        self.require_same_file()?;
        let started = Instant::now();
        loop {
            let PoolState { health, pools, .. } = self.state_unless_timed_out(started)?;
            // While the health check succeeds, a refused connection only means that the server is at its connection
            // limit.
            let is_down = health != Health::Up && self.manager.last_connect_failed.load(Relaxed);
            match pick_pool(&pools).get_timeout(if is_down { Duration::ZERO } else { POLL_INTERVAL }) {
                Ok(connection) => return Ok(PooledConn::new(connection)),
                Err(cause) if is_down => return Err(self.database_error(&cause.to_string())),
                Err(_) => {}
            }
        }
    }

    /// Fails if the SQLite file was moved or replaced. Open connections would keep writing to the old file, and the
    /// next start would not see those writes.
    fn require_same_file(&self) -> Result<()> {
        let Some(file) = self.manager.url.file() else { return Ok(()) };
        let current_id = file.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()));
        let original_id = current_id.map(|id| self.file_id.get_or_init(|| id)).or(self.file_id.get());
        if original_id == current_id.as_ref() {
            return Ok(());
        }
        Err(self.database_error("its file was moved or replaced while it was open; restart the server"))
    }

    /// Runs a read on another thread, which is abandoned if it hangs. The read is retried if the pools are replaced.
    pub fn read_in_background<T: Send + 'static>(
        &self,
        read: impl Fn(&mut Db) -> Result<T> + Copy + Send + 'static,
    ) -> Result<T> {
        let (sender, answers) = mpsc::channel();
        let started = Instant::now();
        let mut tried_generation = None;
        loop {
            let generation = self.state_unless_timed_out(started)?.generation;
            if tried_generation.replace(generation) != Some(generation) {
                let connector = self.clone();
                let sender = sender.clone();
                threads::spawn(move || {
                    sender.send(connector.checkout(|pools| &pools.readers).and_then(|mut db| read(&mut db))).ok();
                });
            }
            if let Ok(answer) = answers.recv_timeout(POLL_INTERVAL) {
                return answer;
            }
        }
    }

    pub fn pool_generation(&self) -> u64 {
        self.state.read().generation
    }

    /// The current pools, or an error if the database is unresponsive or the wait has timed out.
    fn state_unless_timed_out(&self, started: Instant) -> Result<PoolState> {
        match self.state.read().clone() {
            PoolState { health: Health::Unresponsive, .. } => Err(self.database_error("it does not answer")),
            _ if started.elapsed() > POOL_TIMEOUT => Err(self.database_error("no connection came free")),
            state => Ok(state),
        }
    }

    fn database_error(&self, why: &str) -> Error {
        Error::Database(format!("{}: {why}", self.name))
    }
}
