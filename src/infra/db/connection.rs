use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use diesel::{
    connection::SimpleConnection,
    prelude::*,
    r2d2::{Error, ManageConnection, R2D2Connection},
};

use super::backend::{Db, from_sqlite};
use crate::infra::config::DatabaseUrl;

/// Small, because every write invalidates a reader's page cache, and each thread that refills it keeps that memory.
const READERS_CACHE_KB: u32 = 400;
const WRITERS_CACHE_KB: u32 = 2000;
/// Without this, each savepoint in a shared transaction writes its undo pages to a temporary file.
const SAVEPOINTS_IN_MEMORY: &str = "PRAGMA temp_store = MEMORY;";
/// A ping costs as much as a query, so a connection is checked at most this often.
const PING_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq)]
pub enum ConnectionProfile {
    /// A running server. On PostgreSQL its statements have time limits.
    Serving,
    /// An operator's command or a migration, whose statements may take as long as they need.
    Command,
}

/// PostgreSQL has none of these timeouts by default. The idle timeout releases the locks of a Plugipay server that has
/// hung.
#[cfg(feature = "postgres")]
const SERVING_TIMEOUTS: &str =
    "SET lock_timeout = '10s'; SET statement_timeout = '20s'; SET idle_in_transaction_session_timeout = '30s';";

/// The prefix of `application_name` on PostgreSQL, which ends in the data format's version. An upgrade uses it to
/// detect connections from other releases.
#[cfg(feature = "postgres")]
pub const APPLICATION_NAME: &str = "plugipay 3 ";

/// A connection outside the pools, with no time limits.
pub fn open_unpooled(url: &DatabaseUrl) -> Result<Db, Error> {
    Manager {
        url: url.clone(),
        read_only: false,
        profile: ConnectionProfile::Command,
        last_connect_failed: Arc::default(),
    }
    .open()
}

/// The r2d2 manager. It opens the kind of connection that the URL names, where diesel's would try each kind in turn.
#[derive(Clone)]
pub struct Manager {
    pub url: DatabaseUrl,
    pub read_only: bool,
    pub profile: ConnectionProfile,
    /// Whether the last attempt to connect failed.
    pub last_connect_failed: Arc<AtomicBool>,
}

impl Manager {
    pub fn open(&self) -> Result<Db, Error> {
        let (connection, setup) = match &self.url {
            DatabaseUrl::Sqlite(path) => (
                SqliteConnection::establish(&path.to_string_lossy()).map(from_sqlite),
                format!(
                    "PRAGMA busy_timeout = 10000; {} PRAGMA synchronous = FULL; \
                     PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA query_only = {}; \
                     PRAGMA cache_size = -{}; {}",
                    // The journal mode is stored in the file, so a read-only connection to a backup must not set it.
                    if self.read_only { "" } else { "PRAGMA journal_mode = WAL;" },
                    self.read_only,
                    if self.read_only { READERS_CACHE_KB } else { WRITERS_CACHE_KB },
                    if self.profile == ConnectionProfile::Serving && !self.read_only {
                        SAVEPOINTS_IN_MEMORY
                    } else {
                        ""
                    }
                ),
            ),
            #[cfg(feature = "postgres")]
            DatabaseUrl::Postgres(url) => (
                PgConnection::establish(url).map(Db::Postgres),
                format!(
                    "SET application_name = '{APPLICATION_NAME}pool'; SET client_min_messages = warning; \
                     SET default_transaction_read_only = {}; {}",
                    self.read_only,
                    if self.profile == ConnectionProfile::Serving { SERVING_TIMEOUTS } else { "" }
                ),
            ),
        };
        if !self.last_connect_failed.swap(connection.is_err(), Relaxed)
            && let Err(cause) = &connection
        {
            tracing::error!(%cause, "cannot connect to a database");
        }
        let mut db = connection.map_err(Error::ConnectionError)?;
        db.batch_execute(&setup).map_err(Error::QueryError)?;
        Ok(db)
    }
}

/// A connection as the pool holds it, with the time of its last ping.
pub struct Pooled {
    pub db: Db,
    last_checked_at: Instant,
}

impl ManageConnection for Manager {
    type Connection = Pooled;
    type Error = Error;

    fn connect(&self) -> Result<Pooled, Error> {
        Ok(Pooled { db: self.open()?, last_checked_at: Instant::now() })
    }

    fn is_valid(&self, pooled: &mut Pooled) -> Result<(), Error> {
        if pooled.last_checked_at.elapsed() > PING_INTERVAL {
            pooled.db.ping().map_err(Error::QueryError)?;
            pooled.last_checked_at = Instant::now();
        }
        Ok(())
    }

    fn has_broken(&self, pooled: &mut Pooled) -> bool {
        std::thread::panicking() || pooled.db.is_broken()
    }
}
