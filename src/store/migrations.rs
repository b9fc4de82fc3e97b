//! Brings a database up to this release, after making sure that it is the right one.

use anyhow::{Result, anyhow, bail};
use diesel::{migration::MigrationSource, prelude::*, sql_types::Text};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};

use super::{
    Database, Db, Driver, Rows,
    rows::Count,
    schema::{installation, tables},
};
use crate::values::Keyring;

const DIRECTORY: EmbeddedMigrations = embed_migrations!("migrations/directory");
const REGION: EmbeddedMigrations = embed_migrations!("migrations/region");

/// Whether it holds any person or workspace.
pub fn is_in_use(database: &Database) -> Result<bool> {
    let (db, table) = (&mut connect_alone(database)?, if database.region.is_some() { "workspaces" } else { "users" });
    Ok(has_table(db, table)? && Rows::all(table).count(db)? > 0)
}

/// Returns whether it has been set up.
pub fn check(database: &Database, key: &Keyring) -> Result<bool> {
    check_on(&mut connect_alone(database)?, database, key)
}

/// On PostgreSQL the connection holds a lock until it closes, so that servers which start together take turns.
fn connect_alone(database: &Database) -> Result<Db> {
    let mut db = database.connect_unlimited()?;
    if !database.is_sqlite() {
        diesel::sql_query("SELECT pg_advisory_lock(hashtext('plugipay ' || current_schema()))").execute(&mut db)?;
    }
    Ok(db)
}

pub fn run(database: &Database, key: &Keyring) -> Result<()> {
    let db = &mut connect_alone(database)?;
    let is_marked = check_on(db, database, key)?;
    db.run_pending_migrations(migrations_of(database)).map_err(|cause| anyhow!(cause))?;
    if !database.is_sqlite() {
        let tables = tables(database.region.is_some()).join(" ");
        diesel::sql_query(include_str!("sort_bytewise.sql").replace("{tables}", &tables)).execute(db)?;
    }
    if !is_marked {
        let mark = (installation::database_name.eq(database.name()), installation::secret_check.eq(key.current.mark()));
        diesel::insert_into(installation::table).values(mark).execute(db)?;
    }
    Ok(())
}

/// Returns whether the database already bears its name and the mark of the key.
fn check_on(db: &mut Db, database: &Database, key: &Keyring) -> Result<bool> {
    if !has_table(db, "installation")? {
        return Ok(false);
    }
    let mark: Option<(String, String)> = installation::table.first(db).optional()?;
    if let Some((name, check)) = &mark {
        if name != database.name() {
            bail!("this is the {name} database; the directory and each region need one of their own");
        }
        if check.split(' ').any(|mark| key.by_mark(mark).is_none()) {
            bail!(
                "this database was made with another secret key; set PLUGIPAY_SECRET_KEY or put secret.key back. \
                 If the key is being changed, keep the old one in PLUGIPAY_OLD_SECRET_KEYS until `key reseal` has finished"
            );
        }
    }
    let known = MigrationSource::<<Db as Connection>::Backend>::migrations(&migrations_of(database));
    let known = known.map_err(|cause| anyhow!(cause))?;
    let applied = db.applied_migrations().map_err(|cause| anyhow!(cause))?;
    if let Some(version) = applied.iter().find(|version| known.iter().all(|ours| ours.name().version() != **version)) {
        bail!("this database is from a newer release of Plugipay (migration {version}); upgrade the program");
    }
    Ok(mark.is_some())
}

fn has_table(db: &mut Db, table: &str) -> Result<bool> {
    let lookup = match Driver::of(db) {
        Driver::Sqlite(_) => "SELECT name FROM sqlite_master WHERE name = $1",
        #[cfg(feature = "postgres")]
        Driver::Postgres(_) => "SELECT tablename FROM pg_tables WHERE schemaname = current_schema() AND tablename = $1",
    };
    let exists = diesel::sql_query(format!("SELECT count(*) AS count FROM ({lookup}) AS found")).bind::<Text, _>(table);
    Ok(exists.get_result::<Count>(db)?.count > 0)
}

fn migrations_of(database: &Database) -> EmbeddedMigrations {
    if database.region.is_some() { REGION } else { DIRECTORY }
}
