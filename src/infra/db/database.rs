use std::thread;
use std::time::{Duration, Instant};

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use diesel::sql_types::BigInt;
use parking_lot::Mutex;

use super::backend::{Count, Db};
use super::connection::{self, ConnectionProfile};
use super::connector::{Connector, POLL_INTERVAL, POOL_TIMEOUT};
use super::job_notifier::JobNotifier;
use super::pooled_conn::{PooledConn, Transaction};
use super::schema::installation;
use super::write_queue::{self, WriteQueue};
use crate::infra::config::DatabaseUrl;
use crate::types::error::{Error, Result};
use crate::types::values::{self, Region, WorkspaceId};

const LOCK_ATTEMPT_TIMEOUT: Duration = Duration::from_millis(50);
/// How long writers may keep joining one transaction. It is short, since jobs wait meanwhile for SQLite's one writer.
const GROUP_COMMIT_WINDOW: Duration = Duration::from_millis(4);

/// The largest SQLite file that [`Database::scrub`] rebuilds. The region's writes wait meanwhile, for up to about a second.
const MAX_REBUILT_BYTES: u64 = 64 << 20;

pub struct Database {
    /// `None` for the directory.
    pub region: Option<Region>,
    pub job_notifier: JobNotifier,
    /// Held during a read that may take minutes, so that such reads cannot use up the pool.
    pub long_read: Mutex<()>,
    /// When a job last began to [`Self::scrub`] it in this process.
    pub scrubbed_at: Mutex<Option<values::Timestamp>>,
    write_queue: WriteQueue,
    connector: Connector,
    /// Writes from [`Self::write_best_effort`] that are waiting for the SQLite writer.
    pending_writes: Mutex<Vec<BestEffortWrite>>,
}

type BestEffortWrite = Box<dyn FnOnce(&mut Db) -> QueryResult<usize> + Send>;

/// The result of SQLite's `PRAGMA wal_checkpoint`.
#[derive(QueryableByName)]
struct Checkpoint {
    /// Non-zero if another connection kept the checkpoint from completing.
    #[diesel(sql_type = BigInt)]
    busy: i64,
}

impl Database {
    pub(super) fn new(url: &DatabaseUrl, region: Option<Region>, connections: u32, profile: ConnectionProfile) -> Self {
        let connector = Connector::new(region.map_or("directory", Region::as_str), url, connections, profile);
        // Transactions are not shared on PostgreSQL: a commit can hang there, and every writer in it would hang too.
        let write_queue = WriteQueue::new(if url.file().is_some() { GROUP_COMMIT_WINDOW } else { Duration::ZERO });
        Self {
            region,
            long_read: Mutex::default(),
            scrubbed_at: Mutex::default(),
            job_notifier: JobNotifier::default(),
            write_queue,
            connector,
            pending_writes: Mutex::default(),
        }
    }

    pub fn name(&self) -> &'static str {
        self.connector.name
    }

    pub fn url(&self) -> &DatabaseUrl {
        &self.connector.manager.url
    }

    pub(super) fn is_sqlite(&self) -> bool {
        self.url().file().is_some()
    }

    /// The time on a PostgreSQL server's clock. `None` for SQLite, which uses the system's.
    pub fn time(&self) -> Result<Option<values::Timestamp>> {
        if self.is_sqlite() {
            return Ok(None);
        }
        self.read_with_timeout(|db| {
            let millis = "SELECT (extract(epoch FROM clock_timestamp()) * 1000)::bigint AS count";
            Ok(Some(values::Timestamp::from_millis(diesel::sql_query(millis).get_result::<Count>(db)?.count)))
        })
    }

    pub fn ping(&self) -> Result<()> {
        self.read_with_timeout(|db| Ok(installation::table.count().get_result::<i64>(db).map(drop)?))
    }

    /// A counter that rises when the pools are replaced because their connections hang. A thread that is using an old
    /// connection may never return.
    pub fn pool_generation(&self) -> u64 {
        self.connector.pool_generation()
    }

    #[track_caller]
    pub fn reader(&self) -> Result<PooledConn> {
        debug_assert!(
            !self.write_queue.is_held_by_this_thread(),
            "a change must read through its transaction, to see those before it"
        );
        self.connector.checkout(|pools| &pools.readers)
    }

    /// A write connection outside a transaction, for a single statement.
    pub fn writer(&self) -> Result<PooledConn> {
        self.connector.checkout(|pools| &pools.writers)
    }

    pub fn begin(&self) -> Result<Transaction> {
        self.writer()?.begin()
    }

    /// Runs a write to a workspace through its write queue. See [`WriteQueue::run`].
    pub fn change<T>(
        &self,
        workspace: WorkspaceId,
        act: impl FnOnce(Transaction) -> (Transaction, Result<T>),
    ) -> Result<T> {
        self.write_queue.run(workspace, || self.begin_locked(workspace), act)
    }

    /// How many changes are running or waiting to run. Long work uses it to give way.
    pub fn change_count(&self) -> usize {
        self.write_queue.writer_count()
    }

    /// Begins a transaction with the workspace's row locked. SQLite locks the whole file instead.
    pub fn begin_locked(&self, workspace: WorkspaceId) -> Result<Transaction> {
        if self.is_sqlite() {
            return self.begin();
        }
        let started = Instant::now();
        let timeout = LOCK_ATTEMPT_TIMEOUT.as_millis();
        let lock = format!(
            "SET LOCAL lock_timeout = {timeout}; \
             UPDATE workspaces SET changed_at = changed_at WHERE workspaces.id = '{workspace}'; \
             SET LOCAL lock_timeout = '10s'"
        );
        loop {
            let mut transaction = self.begin()?;
            let attempted_at = Instant::now();
            match transaction.batch_execute(&lock) {
                // Another server holds the lock. Release the connection while waiting, since other workspaces need it.
                Err(_)
                    if attempted_at.elapsed() >= LOCK_ATTEMPT_TIMEOUT
                        && started.elapsed() < write_queue::QUEUE_TIMEOUT =>
                {
                    drop(transaction)
                }
                locked => return Ok(locked.map(|()| transaction)?),
            }
            thread::sleep(started.elapsed().min(10 * LOCK_ATTEMPT_TIMEOUT));
        }
    }

    /// Runs a read that fails rather than hangs if PostgreSQL stops responding, for callers that can do without it.
    pub fn read_with_timeout<T: Send + 'static>(
        &self,
        read: impl Fn(&mut Db) -> Result<T> + Copy + Send + 'static,
    ) -> Result<T> {
        if self.is_sqlite() { read(&mut *self.reader()?) } else { self.connector.read_in_background(read) }
    }

    /// Writes something inessential, such as a "last seen" time. A failure is only logged, so that pages still load
    /// while the database accepts no writes.
    pub fn write_best_effort(&self, what: &str, write: impl FnOnce(&mut Db) -> QueryResult<usize> + Send + 'static) {
        let written = if self.is_sqlite() {
            self.pending_writes.lock().push(Box::new(write));
            self.commit_pending_writes()
        } else {
            self.writer().and_then(|mut db| Ok(write(&mut db).map(drop)?))
        };
        if let Err(error) = written {
            tracing::warn!(%error, "could not record {what}");
        }
    }

    /// The thread that gets SQLite's one writer commits every pending write, so that they share one `fsync`.
    fn commit_pending_writes(&self) -> Result<()> {
        let writer = self.writer();
        let writes = std::mem::take(&mut *self.pending_writes.lock());
        if writes.is_empty() {
            return Ok(());
        }
        let mut transaction = writer?.begin()?;
        writes.into_iter().try_for_each(|write| write(&mut transaction).map(drop))?;
        transaction.commit()
    }

    /// A connection outside the pools, with no time limits.
    pub(super) fn connect_unpooled(&self) -> anyhow::Result<Db> {
        Ok(connection::open_unpooled(self.url())?)
    }

    /// Waits until the workspace transactions that are now in progress have ended.
    pub(super) fn wait_for_writes(&self) -> Result<()> {
        let mut transaction = self.begin()?;
        if !self.is_sqlite() && self.region.is_some() {
            transaction.batch_execute("SET LOCAL lock_timeout = '2s'; LOCK TABLE workspaces IN SHARE MODE")?;
        }
        Ok(())
    }

    /// Removes what SQLite's files still hold of deleted rows. `secure_delete` overwrites a row, but not a stale copy that
    /// was left in a page's unused space when the row moved. Only rebuilding the file removes those.
    pub fn scrub(&self) -> Result<()> {
        let Some(file) = self.url().file() else { return Ok(()) };
        if std::fs::metadata(file).map_err(Error::internal)?.len() <= MAX_REBUILT_BYTES {
            self.writer()?.batch_execute("VACUUM")?;
        }
        self.truncate_wal()
    }

    /// Truncates SQLite's write-ahead log, which still holds deleted data after `secure_delete` has overwritten it.
    pub fn truncate_wal(&self) -> Result<()> {
        if !self.is_sqlite() {
            return Ok(());
        }
        let db = &mut self.connect_unpooled()?;
        let started = Instant::now();
        // Writers are blocked while the checkpoint waits for readers, so each attempt is short.
        db.batch_execute("PRAGMA busy_timeout = 50")?;
        while diesel::sql_query("PRAGMA wal_checkpoint(TRUNCATE)").get_result::<Checkpoint>(db)?.busy != 0 {
            if started.elapsed() > POOL_TIMEOUT {
                return Err(Error::Database(format!("{}: its log is still being read", self.name())));
            }
            thread::sleep(POLL_INTERVAL);
        }
        Ok(())
    }
}
