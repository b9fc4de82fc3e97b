use std::ops::{Deref, DerefMut};

use diesel::{
    connection::{AnsiTransactionManager, TransactionManager},
    prelude::*,
    r2d2::PooledConnection,
};

use super::backend::{Db, Driver};
use super::connection::Manager;
use crate::types::error::Result;

type DbTransactionManager = <Db as Connection>::TransactionManager;

/// A connection in a transaction. It is rolled back when dropped, unless it was committed.
pub type Transaction = PooledConn;

/// A connection checked out of a pool.
pub struct PooledConn {
    connection: PooledConnection<Manager>,
    in_transaction: bool,
}

impl PooledConn {
    pub(super) fn new(connection: PooledConnection<Manager>) -> Self {
        Self { connection, in_transaction: false }
    }

    pub(super) fn begin(mut self) -> Result<Transaction> {
        match Driver::of(&mut self) {
            // A deferred transaction that reads first would fail at once on its first write, if another process had the
            // lock.
            Driver::Sqlite(db) => AnsiTransactionManager::begin_transaction_sql(db, "BEGIN IMMEDIATE")?,
            #[cfg(feature = "postgres")]
            Driver::Postgres(db) => AnsiTransactionManager::begin_transaction(db)?,
        }
        self.in_transaction = true;
        Ok(self)
    }

    /// Begins a read-only transaction that sees one snapshot of the database, taken at its first read.
    pub fn begin_snapshot(mut self) -> Result<Transaction> {
        match Driver::of(&mut self) {
            Driver::Sqlite(db) => AnsiTransactionManager::begin_transaction(db)?,
            #[cfg(feature = "postgres")]
            Driver::Postgres(db) => {
                AnsiTransactionManager::begin_transaction_sql(db, "BEGIN ISOLATION LEVEL REPEATABLE READ")?
            }
        }
        self.in_transaction = true;
        Ok(self)
    }

    pub fn commit(mut self) -> Result<()> {
        self.in_transaction = false;
        Ok(DbTransactionManager::commit_transaction(&mut *self)?)
    }
}

impl Drop for PooledConn {
    fn drop(&mut self) {
        // A failed rollback marks the connection as broken, and the pool then discards it.
        if self.in_transaction
            && let Err(cause) = DbTransactionManager::rollback_transaction(&mut **self)
        {
            tracing::warn!(%cause, "rollback failed");
        }
    }
}

impl Deref for PooledConn {
    type Target = Db;

    fn deref(&self) -> &Db {
        &self.connection.db
    }
}

impl DerefMut for PooledConn {
    fn deref_mut(&mut self) -> &mut Db {
        &mut self.connection.db
    }
}
