use std::{
    ops::{Deref, DerefMut},
    time::Duration,
};

use diesel::{
    Connection,
    connection::TransactionManager,
    r2d2::{Pool, PooledConnection},
};

use super::{
    bell::Bell,
    connection::{Db, Manager},
};
use crate::{
    config::DatabaseUrl,
    error::{Error, Result},
    values::Region,
};

const READERS: u32 = 8;
const PATIENCE: Duration = Duration::from_secs(15);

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
        let is_sqlite = url.file().is_some();
        let pool = |size: u32, read_only: bool| {
            let builder = Pool::builder().max_size(size).min_idle(Some(0)).connection_timeout(PATIENCE);
            builder.test_on_check_out(!is_sqlite).build_unchecked(Manager { url: url.clone(), read_only })
        };
        // SQLite has one writer at a time, and a queue for it is fairer than its busy handler.
        let writers = pool(if is_sqlite { 1 } else { 4 }, false);
        Self {
            region,
            bell: Bell::default(),
            manager: Manager { url: url.clone(), read_only: false },
            writers,
            readers: pool(READERS, true),
        }
    }

    pub fn name(&self) -> &'static str {
        self.region.map_or("directory", Region::as_str)
    }

    pub fn ping(&self) -> Result<()> {
        use diesel::{QueryDsl, RunQueryDsl};
        Ok(super::schema::installation::table.count().get_result::<i64>(&mut *self.reader()?).map(drop)?)
    }

    pub fn reader(&self) -> Result<Lease> {
        Lease::from_pool(&self.readers)
    }

    /// For a change that is a single statement.
    pub fn writer(&self) -> Result<Lease> {
        Lease::from_pool(&self.writers)
    }

    pub fn begin(&self) -> Result<Transaction> {
        let mut lease = self.writer()?;
        Transactions::begin_transaction(&mut *lease)?;
        lease.in_transaction = true;
        Ok(lease)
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
    fn from_pool(pool: &Pool<Manager>) -> Result<Self> {
        let connection = pool.get().map_err(|cause| Error::Database(cause.to_string()))?;
        Ok(Self { connection, in_transaction: false })
    }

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
