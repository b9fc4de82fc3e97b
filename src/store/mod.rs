//! The three databases: the directory, and one for each region.

mod access;
mod bell;
mod connection;
mod database;
mod db;
mod lease;
mod migrations;
mod one_of;
mod paging;
mod pools;
mod rows;
pub mod schema;
pub mod sealing;
pub mod threads;
mod turns;
mod watch;

use anyhow::ensure;
pub use connection::Duty;
pub use database::Database;
pub(crate) use db::directly;
pub use db::{Db, Driver};
use diesel::result::{DatabaseErrorKind, Error as SqlError};
pub use lease::{Lease, Transaction};
pub use one_of::OneOf;
pub use paging::{Page, Paging};
pub(crate) use paging::{load_page, matching, within};
pub use rows::Rows;

use crate::{
    config::{DatabaseUrl, bad_setting},
    error::Error,
    values::{Keyring, Region},
};

pub struct Store {
    pub directory: Database,
    jakarta: Database,
    singapore: Database,
}

impl Store {
    /// Connects, and changes nothing unless every database fits this release and this key.
    pub fn open(urls: &[DatabaseUrl; 3], connections: u32, duty: Duty, key: &Keyring) -> anyhow::Result<Self> {
        let [directory, jakarta, singapore] = urls;
        let open = |url, region| Database::new(url, region, connections, duty);
        let store = Self {
            directory: open(directory, None),
            jakarta: open(jakarta, Some(Region::Jakarta)),
            singapore: open(singapore, Some(Region::Singapore)),
        };
        let has_empty = store.on_each(|database| migrations::check(database, key))?.contains(&false);
        if has_empty && store.on_each(migrations::is_in_use)?.contains(&true) {
            // It is a lost file or a forgotten URL, unless another server has set it up since we looked.
            store.on_each(|database| {
                let advice = "correct the setting or restore a backup";
                ensure!(
                    migrations::check(database, key)?,
                    "this database is missing or empty, while another holds data; {advice}"
                );
                Ok(())
            })?;
        }
        Ok(store)
    }

    pub fn migrate(&self, key: &Keyring) -> anyhow::Result<()> {
        self.on_each(|database| migrations::run(database, key)).map(drop)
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

    fn on_each<T>(&self, step: impl Fn(&Database) -> anyhow::Result<T>) -> anyhow::Result<Vec<T>> {
        let results = self.databases().into_iter().map(|database| {
            let suffix = database.region.map(|region| format!("_{region}").replace('-', "_")).unwrap_or_default();
            step(database).map_err(|why| bad_setting(&format!("database_url{suffix}"), format!("{why:#}")))
        });
        results.collect()
    }
}

/// `None` where a unique index refused the row. On PostgreSQL the transaction around it is then spoilt.
pub fn unless_duplicate<T>(result: Result<T, SqlError>) -> Result<Option<T>, Error> {
    match result {
        Err(SqlError::DatabaseError(DatabaseErrorKind::UniqueViolation, _)) => Ok(None),
        result => Ok(Some(result?)),
    }
}

impl From<SqlError> for Error {
    fn from(cause: SqlError) -> Self {
        use DatabaseErrorKind::{ClosedConnection, ReadOnlyTransaction, UnableToSendCommand, Unknown};
        match cause {
            SqlError::NotFound => Self::NotFound,
            // Diesel has no kinds of their own for a full disk, a lock timeout or a server that is shutting down.
            SqlError::DatabaseError(ClosedConnection | ReadOnlyTransaction | UnableToSendCommand | Unknown, _)
            | SqlError::BrokenTransactionManager
            | SqlError::RollbackErrorOnCommit { .. } => Self::Database(cause.to_string()),
            _ => Self::Internal(cause.into()),
        }
    }
}
