//! Runs the schema migrations.

use anyhow::{Result, anyhow};
use diesel::migration::MigrationSource;
use diesel::prelude::*;
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};

use super::manifest::table_names;
use super::schema::installation;
use super::{Database, Db};
use crate::types::values::Keyring;

const DIRECTORY: EmbeddedMigrations = embed_migrations!("migrations/directory");
const REGION: EmbeddedMigrations = embed_migrations!("migrations/region");

/// The migration versions in this release, for a region or for the directory.
pub fn versions(is_region: bool) -> Result<Vec<String>> {
    let known = MigrationSource::<<Db as Connection>::Backend>::migrations(&migrations_of(is_region));
    Ok(known.map_err(|cause| anyhow!(cause))?.iter().map(|migration| migration.name().version().to_string()).collect())
}

/// Runs the database's pending migrations, and creates its `installation` row if there is none.
pub fn run(database: &Database, key: &Keyring) -> Result<()> {
    let db = &mut database.connect_unpooled()?;
    let is_region = database.region.is_some();
    db.run_pending_migrations(migrations_of(is_region)).map_err(|cause| match cause.to_string() {
        cause if cause.contains("permission denied") || cause.contains("must be owner") => anyhow!(
            "{cause}. The role in the URL must own the database and its tables: ALTER DATABASE <name> OWNER TO <role>"
        ),
        cause => anyhow!(cause),
    })?;
    // Paging by id and searching by prefix need text to sort by its bytes, which a PostgreSQL collation may not do.
    if !database.is_sqlite() {
        let tables = table_names(is_region).join(" ");
        diesel::sql_query(include_str!("sort_bytewise.sql").replace("{tables}", &tables)).execute(db)?;
    }
    if installation::table.count().get_result::<i64>(db)? == 0 {
        let row =
            (installation::database_name.eq(database.name()), installation::secret_check.eq(key.current.fingerprint()));
        diesel::insert_into(installation::table).values(row).execute(db)?;
    }
    Ok(())
}

fn migrations_of(is_region: bool) -> EmbeddedMigrations {
    if is_region { REGION } else { DIRECTORY }
}
