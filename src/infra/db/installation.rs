//! The `installation` table: one row in each database that records its identity, data format and state.

use diesel::{connection::SimpleConnection, prelude::*};

use super::backend::query_texts;
use super::schema::installation;
use super::{Database, Db, Driver, Store};
use crate::types::error::Result;
use crate::types::values::{Timestamp, random_token};

/// The version of the data format that this release writes.
pub const FORMAT: i64 = 3;

/// Why a database that took part in `copy-to-postgres` must not be served.
#[derive(Clone, Copy, PartialEq)]
pub enum CopyState {
    /// The source of the copy.
    Superseded,
    /// The target of the copy, until all three databases have been copied and checked.
    Incomplete,
}

impl CopyState {
    fn as_str(self) -> &'static str {
        match self {
            Self::Superseded => "superseded",
            Self::Incomplete => "incomplete",
        }
    }

    pub(super) fn parse(stored: &str) -> Option<Self> {
        [Self::Superseded, Self::Incomplete].into_iter().find(|state| state.as_str() == stored)
    }
}

/// Records the current format in every database, as the last step of an upgrade or a first start.
pub fn mark_current(store: &Store) -> Result<()> {
    let mut ids: Vec<Option<String>> = Vec::new();
    for database in store.databases() {
        ids.push(installation::table.select(installation::id).first(&mut *database.reader()?)?);
    }
    let id = ids.into_iter().flatten().next().unwrap_or_else(random_token);
    for database in store.databases() {
        let db = &mut *database.writer()?;
        record_table_oid(db, false)?;
        diesel::update(installation::table)
            .set((installation::id.eq(&id), installation::format.eq(FORMAT)))
            .execute(db)?;
    }
    Ok(())
}

pub fn set_copy_state(store: &Store, state: Option<CopyState>) -> Result<()> {
    for database in store.databases() {
        diesel::update(installation::table)
            .set(installation::copy_state.eq(state.map(CopyState::as_str)))
            .execute(&mut *database.writer()?)?;
    }
    Ok(())
}

/// Copies the payout hold, the restore time and the last recorded clock time to a copy of the database.
pub fn copy_restore_state(from: &Database, to: &Database) -> Result<()> {
    set_restored_from(to, restored_from(from)?)?;
    let original = &mut *from.reader()?;
    if from.region.is_some() {
        return set_payouts_held(to, are_payouts_held(original)?);
    }
    let seen_at: Option<Timestamp> = installation::table.select(installation::clock_seen_at).first(original)?;
    let update = diesel::update(installation::table).set(installation::clock_seen_at.eq(seen_at));
    Ok(update.execute(&mut *to.writer()?).map(drop)?)
}

/// Whether this database was restored from a backup and has not been reconciled yet. `backup` sets `user_version` in
/// each SQLite file, so that a single file restored on its own is detected too. On PostgreSQL, a restore gives the
/// table a new OID, which no longer matches `table_oid`.
pub(super) fn is_restored_copy(db: &mut Db, has_table_oid_column: bool) -> Result<bool> {
    let marker_query = match Driver::of(db) {
        Driver::Sqlite(_) => "SELECT 'yes' AS line FROM pragma_user_version WHERE user_version <> 0",
        #[cfg(feature = "postgres")]
        Driver::Postgres(_) => "SELECT 'yes' AS line FROM installation WHERE table_oid <> tableoid::bigint",
    };
    let is_detectable = has_table_oid_column || matches!(Driver::of(db), Driver::Sqlite(_));
    Ok(is_detectable && !query_texts(db, marker_query)?.is_empty())
}

/// Clears the marker that makes this database count as a restored copy.
pub fn clear_restored_marker(database: &Database) -> Result<()> {
    let db = &mut *database.writer()?;
    if database.is_sqlite() {
        db.batch_execute("PRAGMA user_version = 0")?;
    }
    record_table_oid(db, true)
}

/// On PostgreSQL, stores the `installation` table's OID in `table_oid`. An OID that is already stored is kept unless
/// `replace` is true.
fn record_table_oid(db: &mut Db, replace: bool) -> Result<()> {
    if !matches!(Driver::of(db), Driver::Sqlite(_)) {
        db.batch_execute(&format!(
            "UPDATE installation SET table_oid = tableoid::bigint WHERE table_oid IS NULL OR {replace}"
        ))?;
    }
    Ok(())
}

/// The last time that a server recorded, against which a clock leap is detected.
pub fn clock_seen_at(store: &Store) -> Result<Option<Timestamp>> {
    store.directory.read_with_timeout(|db| Ok(installation::table.select(installation::clock_seen_at).first(db)?))
}

pub fn set_clock_seen_at(store: &Store, time: Timestamp) -> Result<()> {
    let update = diesel::update(installation::table).set(installation::clock_seen_at.eq(time));
    Ok(update.execute(&mut *store.directory.writer()?).map(drop)?)
}

/// When the most recently restored backup was taken.
pub fn restored_from(database: &Database) -> Result<Option<Timestamp>> {
    Ok(installation::table.select(installation::restored_from).first(&mut *database.reader()?)?)
}

pub fn set_restored_from(database: &Database, time: Option<Timestamp>) -> Result<()> {
    let update = diesel::update(installation::table).set(installation::restored_from.eq(time));
    Ok(update.execute(&mut *database.writer()?).map(drop)?)
}

/// Whether a restore has put payouts on hold. `db` must be a region's database.
pub fn are_payouts_held(db: &mut Db) -> Result<bool> {
    Ok(installation::table.select(installation::payouts_held).first(db)?)
}

pub fn set_payouts_held(region: &Database, is_held: bool) -> Result<()> {
    let update = diesel::update(installation::table).set(installation::payouts_held.eq(is_held));
    Ok(update.execute(&mut *region.writer()?).map(drop)?)
}
