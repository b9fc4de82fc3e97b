use std::{
    ops::{Deref, DerefMut},
    path::Path,
    sync::{Arc, atomic::Ordering::Relaxed},
    time::{Duration, Instant},
};

use diesel::{
    connection::TransactionManager,
    prelude::*,
    r2d2::{ManageConnection, NopErrorHandler, Pool, PooledConnection},
    sql_types::Text,
};

use super::{
    bell::Bell,
    connection::{Db, Manager},
    schema::installation,
};
use crate::{
    config::DatabaseUrl,
    error::{Error, Result},
    values::Region,
};

const READERS: u32 = 8;
const POSTGRES_WRITERS: u32 = 4;
/// How long to wait for a turn on a database that is busy. One that is down is not waited for.
const PATIENCE: Duration = Duration::from_secs(15);
const GLANCE: Duration = Duration::from_millis(100);
/// The pool tries to reconnect at half this interval.
const RECONNECT_WITHIN: Duration = Duration::from_secs(1);

pub struct Database {
    /// `None` for the directory.
    pub region: Option<Region>,
    pub bell: Bell,
    pub(super) manager: Manager,
    writers: Pool<Manager>,
    readers: Pool<Manager>,
}

impl Database {
    pub(super) fn new(url: &DatabaseUrl, region: Option<Region>) -> Self {
        let (is_sqlite, manager) =
            (url.file().is_some(), Manager { url: url.clone(), read_only: false, is_down: Arc::default() });
        let pool = |size: u32, read_only: bool| {
            let builder = Pool::builder().max_size(size).min_idle(Some(0)).connection_timeout(RECONNECT_WITHIN);
            builder
                .error_handler(Box::new(NopErrorHandler))
                .test_on_check_out(!is_sqlite)
                .build_unchecked(Manager { read_only, ..manager.clone() })
        };
        // SQLite has one writer at a time, and a queue for it is fairer than its busy handler.
        let (writers, readers) = (pool(if is_sqlite { 1 } else { POSTGRES_WRITERS }, false), pool(READERS, true));
        Self { region, bell: Bell::default(), manager, writers, readers }
    }

    pub fn name(&self) -> &'static str {
        self.region.map_or("directory", Region::as_str)
    }

    pub fn ping(&self) -> Result<()> {
        Ok(installation::table.count().get_result::<i64>(&mut *self.reader()?).map(drop)?)
    }

    pub fn reader(&self) -> Result<Lease> {
        self.lease(&self.readers)
    }

    /// For a change that is a single statement.
    pub fn writer(&self) -> Result<Lease> {
        self.lease(&self.writers)
    }

    /// For a "last seen" and the like. Pages stay readable when the database takes no writes.
    pub fn note(&self, what: &str, write: impl FnOnce(&mut Db) -> QueryResult<usize>) {
        if let Err(error) = self.writer().and_then(|mut db| Ok(write(&mut db)?)) {
            tracing::warn!(%error, "could not record {what}");
        }
    }

    pub fn begin(&self) -> Result<Transaction> {
        let mut lease = self.writer()?;
        Transactions::begin_transaction(&mut *lease)?;
        lease.in_transaction = true;
        Ok(lease)
    }

    /// Writes a SQLite database, as it stands at one moment, to a new file. Writers go on meanwhile.
    pub fn snapshot_into(&self, file: &Path) -> anyhow::Result<()> {
        diesel::sql_query("VACUUM INTO $1")
            .bind::<Text, _>(file.to_string_lossy().into_owned())
            .execute(&mut self.manager.connect()?)?;
        Ok(std::fs::File::open(file)?.sync_all()?)
    }

    fn lease(&self, pool: &Pool<Manager>) -> Result<Lease> {
        let (started, is_down) = (Instant::now(), || self.manager.is_down.load(Relaxed));
        loop {
            match pool.get_timeout(if is_down() { Duration::ZERO } else { GLANCE }) {
                Ok(connection) => return Ok(Lease { connection, in_transaction: false }),
                Err(cause) if is_down() || started.elapsed() > PATIENCE => {
                    return Err(Error::Database(format!("{}: {cause}", self.name())));
                }
                Err(_) => {}
            }
        }
    }
}

type Transactions = <Db as Connection>::TransactionManager;

/// A lease that is rolled back when dropped, unless it was committed.
pub type Transaction = Lease;

/// A connection on loan from a pool.
pub struct Lease {
    connection: PooledConnection<Manager>,
    in_transaction: bool,
}

impl Lease {
    pub fn commit(mut self) -> Result<()> {
        self.in_transaction = false;
        Ok(Transactions::commit_transaction(&mut *self)?)
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // A failed rollback marks the connection as broken, and the pool then discards it.
        if self.in_transaction
            && let Err(cause) = Transactions::rollback_transaction(&mut **self)
        {
            tracing::warn!(%cause, "rollback failed");
        }
    }
}

impl Deref for Lease {
    type Target = Db;

    fn deref(&self) -> &Db {
        &self.connection
    }
}

impl DerefMut for Lease {
    fn deref_mut(&mut self) -> &mut Db {
        &mut self.connection
    }
}
