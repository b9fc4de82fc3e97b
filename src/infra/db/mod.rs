//! The three databases: the directory, and one for each region.

mod backend;
mod connection;
mod connector;
mod database;
mod fixed_sql;
mod health_check;
pub mod inspection;
pub mod installation;
mod job_notifier;
pub mod key_rotation;
mod lock;
pub mod manifest;
mod migrations;
mod one_of;
mod paging;
mod pooled_conn;
mod pools;
mod rows;
pub mod schema;
mod snapshot;
pub mod threads;
mod write_queue;

use anyhow::Context;
pub(crate) use backend::with_backend;
pub use backend::{Db, Driver};
pub use connection::ConnectionProfile;
pub use database::Database;
use diesel::result::{DatabaseErrorKind, Error as SqlError};
pub use fixed_sql::{FixedSql, WorkspaceQuery};
pub use lock::{Lock, Task};
pub use one_of::OneOf;
pub(crate) use one_of::load_among;
pub use paging::{Page, Paging};
pub(crate) use paging::{created_within, filter_by, load_page};
pub use pooled_conn::{PooledConn, Transaction};
pub use rows::Rows;

use crate::infra::config::{Config, private};
use crate::types::error::Error;
use crate::types::values::{Keyring, Region};

/// The databases' names, in the order of [`Store::databases`].
pub const NAMES: [&str; 3] = ["directory", "id-jakarta", "sg-singapore"];

pub struct Store {
    pub directory: Database,
    jakarta: Database,
    singapore: Database,
}

impl Store {
    /// Creates the pools, which connect on first use.
    pub fn new(config: &Config, profile: ConnectionProfile) -> Self {
        let open = |index: usize, region| {
            Database::new(&config.databases[index], region, config.database_connections, profile)
        };
        Self {
            directory: open(0, None),
            jakarta: open(1, Some(Region::Jakarta)),
            singapore: open(2, Some(Region::Singapore)),
        }
    }

    /// Creates any missing SQLite files, and runs the migrations.
    pub fn migrate(&self, config: &Config, key: &Keyring) -> anyhow::Result<()> {
        for (database, setting) in self.databases().into_iter().zip(&config.database_settings) {
            // SQLite would create the file world-readable. It gives the WAL files the same permissions as this one.
            if let Some(file) = database.url().file().filter(|file| !file.exists()) {
                private::create_file(file).with_context(|| format!("{setting}: cannot make {}", file.display()))?;
            }
            migrations::run(database, key).with_context(|| setting.clone())?;
        }
        Ok(())
    }

    pub fn lock(&self, task: Task) -> Result<Lock, Error> {
        Lock::acquire(self.directory.url(), task)
    }

    pub fn try_lock(&self, task: Task) -> Result<Option<Lock>, Error> {
        Lock::try_acquire(self.directory.url(), task)
    }

    pub fn region(&self, region: Region) -> &Database {
        match region {
            Region::Jakarta => &self.jakarta,
            Region::Singapore => &self.singapore,
        }
    }

    pub fn databases(&self) -> [&Database; 3] {
        [&self.directory, &self.jakarta, &self.singapore]
    }
}

/// Turns a unique violation into `None`. On PostgreSQL the surrounding transaction is then aborted.
pub fn unless_duplicate<T>(result: Result<T, SqlError>) -> Result<Option<T>, Error> {
    match result {
        Err(SqlError::DatabaseError(DatabaseErrorKind::UniqueViolation, _)) => Ok(None),
        result => Ok(Some(result?)),
    }
}

pub trait OrNotFound<T> {
    /// For a lookup by an id or a token that someone gave, where a missing row is their mistake and not a fault.
    fn or_not_found(self) -> Result<T, Error>;
}

impl<T> OrNotFound<T> for diesel::QueryResult<T> {
    fn or_not_found(self) -> Result<T, Error> {
        diesel::OptionalExtension::optional(self)?.ok_or(Error::NotFound)
    }
}

/// A missing row is an internal error, unless the caller uses [`OrNotFound`] or `optional`.
impl From<SqlError> for Error {
    fn from(cause: SqlError) -> Self {
        use DatabaseErrorKind::{ClosedConnection, ReadOnlyTransaction, UnableToSendCommand, Unknown};
        match cause {
            // Diesel reports a full disk, a lock timeout and a server shutdown as `Unknown`.
            SqlError::DatabaseError(ClosedConnection | ReadOnlyTransaction | UnableToSendCommand | Unknown, _)
            | SqlError::BrokenTransactionManager
            | SqlError::RollbackErrorOnCommit { .. } => Self::Database(cause.to_string()),
            _ => Self::Internal(cause.into()),
        }
    }
}
