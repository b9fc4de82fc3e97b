//! Checks the three databases before they are opened for use, without creating or changing any file.

use std::fs::File;
use std::io::Read;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use super::backend::{from_sqlite, query_texts};
use super::installation::{self, CopyState, FORMAT};
use super::schema::installation as table;
use super::{Db, Driver, NAMES, migrations};
use crate::infra::config::{Config, DatabaseUrl};
use crate::types::values::Keyring;

/// How long to wait for a process that has just been told to stop.
const CLOSING_TIMEOUT: Duration = Duration::from_secs(2);
/// A write-ahead log of at most this size holds no change.
const WAL_HEADER_BYTES: u64 = 32;

/// How a database's data format compares with this release's.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    Current,
    /// The database has not been set up.
    #[default]
    Empty,
    Older,
    Newer,
}

/// The state of one database.
#[derive(Default)]
pub struct DatabaseState {
    pub format: Format,
    /// Whether it holds any person or workspace.
    pub has_data: bool,
    /// Set if the database took part in `copy-to-postgres` and must not be served.
    pub copy_state: Option<CopyState>,
    /// Whether it was restored from a backup and has not been reconciled yet.
    pub is_restored_copy: bool,
    installation_id: Option<String>,
}

/// Fails unless the three databases belong to one installation and match this key.
pub fn inspect(config: &Config, key: &Keyring) -> Result<[DatabaseState; 3]> {
    let setting = |index: usize| config.database_settings[index].clone();
    // Tried twice, because the WAL files disappear when the last connection closes, which can fail an inspection.
    let inspect_with_retry = |index: usize| {
        inspect_one(config, index, key).or_else(|_| inspect_one(config, index, key)).with_context(|| setting(index))
    };
    let all = [inspect_with_retry(0)?, inspect_with_retry(1)?, inspect_with_retry(2)?];
    let has_data = all.iter().any(|state| state.has_data);
    let first_id = all.iter().find_map(|state| state.installation_id.as_ref());
    for (index, state) in all.iter().enumerate() {
        ensure!(
            state.format != Format::Empty || !has_data,
            "{}: {} is missing or empty, while another database holds data; correct the setting, or put the database back",
            setting(index),
            config.databases[index]
        );
        ensure!(
            state.installation_id.is_none() || state.installation_id.as_ref() == first_id,
            "{}: {} belongs to another installation than the databases before it; correct the three database settings",
            setting(index),
            config.databases[index]
        );
    }
    Ok(all)
}

/// Inspects the database at `index` in [`NAMES`], where the directory comes first and the regions follow.
fn inspect_one(config: &Config, index: usize, key: &Keyring) -> Result<DatabaseState> {
    let is_region = index > 0;
    let Some(db) = &mut connect_read_only(&config.databases[index], &config.data_dir)? else {
        return Ok(DatabaseState::default());
    };
    if !has_table(db, "installation")? {
        return Ok(DatabaseState::default());
    }
    let query = table::table.select((table::database_name, table::secret_check));
    let Some((name, fingerprints)) = query.first::<(String, String)>(db).optional()? else {
        return Ok(DatabaseState::default());
    };
    ensure!(name == NAMES[index], "this is the {name} database; the directory and each region need one of their own");
    ensure!(
        fingerprints.split(' ').all(|fingerprint| key.by_fingerprint(fingerprint).is_some()),
        "this database was made with another secret key; set PLUGIPAY_SECRET_KEY or put secret.key back. \
         If the key is being changed, keep the old one in PLUGIPAY_OLD_SECRET_KEYS until `key reseal` has finished"
    );
    let known = migrations::versions(is_region)?;
    let applied = query_texts(db, "SELECT version AS line FROM __diesel_schema_migrations")?;
    let any_row =
        if is_region { "SELECT workspaces.id AS line FROM workspaces" } else { "SELECT id AS line FROM users" };
    let is_migrated = known.iter().all(|version| applied.contains(version));
    let mut state = DatabaseState {
        format: if applied.iter().all(|version| known.contains(version)) { Format::Older } else { Format::Newer },
        has_data: !query_texts(db, &format!("{any_row} LIMIT 1"))?.is_empty(),
        is_restored_copy: installation::is_restored_copy(db, is_migrated)?,
        ..DatabaseState::default()
    };
    if is_migrated && state.format != Format::Newer {
        let (id, format, copy_state) =
            table::table.select((table::id, table::format, table::copy_state)).first::<(_, i64, Option<String>)>(db)?;
        state.installation_id = id;
        state.copy_state = copy_state.as_deref().and_then(CopyState::parse);
        state.format = if format == FORMAT { Format::Current } else { Format::Older };
    }
    Ok(state)
}

/// Opens a database without changing it. Returns `None` for a SQLite file that is missing or empty.
fn connect_read_only(url: &DatabaseUrl, data_dir: &Path) -> Result<Option<Db>> {
    let Some(file) = url.file() else { return Ok(Some(super::connection::open_unpooled(url)?)) };
    let [log, log_index] = wal_files(file);
    if file_size(file) == 0 {
        // SQLite would treat the write-ahead log as a leftover, and delete it.
        ensure!(
            file_size(&log) == 0,
            "{} is missing or empty, and its latest changes are in {}; put the database back",
            file.display(),
            log.display()
        );
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty() && *folder != data_dir);
        ensure!(folder.is_none_or(Path::is_dir), "the folder of {} does not exist", file.display());
        return Ok(None);
    }
    // SQLite would apply the old write-ahead log to the restored backup, and so corrupt it.
    ensure!(
        file_size(&log) == 0 || is_in_wal_mode(file)?,
        "{} is a restored backup, and {} belongs to the database that it replaced; move that file and {} away",
        file.display(),
        log.display(),
        log_index.display()
    );
    // Without these options, even a read-only connection creates the WAL files and writes to the index.
    // A crash can leave a log with only its header, on which `readonly_shm` fails with "locking protocol".
    let (options, setup) = match (file_size(&log) > WAL_HEADER_BYTES, log_index.exists()) {
        (false, _) => ("immutable=1", ""),
        (true, true) => ("readonly_shm=1", "PRAGMA busy_timeout = 10000"),
        (true, false) => ("vfs=unix-none", "PRAGMA locking_mode = EXCLUSIVE"),
    };
    let path = utf8_percent_encode(&file.to_string_lossy(), NON_ALPHANUMERIC).to_string();
    let mut db = SqliteConnection::establish(&format!("file:{path}?mode=ro&{options}"))?;
    db.batch_execute(setup)?;
    Ok(Some(from_sqlite(db)))
}

/// The paths of a SQLite file's write-ahead log and of that log's index.
pub fn wal_files(file: &Path) -> [PathBuf; 2] {
    let file = file.canonicalize().unwrap_or_else(|_| file.into());
    ["-wal", "-shm"].map(|suffix| {
        let mut name = file.clone().into_os_string();
        name.push(suffix);
        name.into()
    })
}

/// A database that has been served is in WAL mode, and a backup is not.
fn is_in_wal_mode(file: &Path) -> Result<bool> {
    const READ_VERSION_OFFSET: usize = 19;
    let mut header = [0; READ_VERSION_OFFSET + 1];
    // The file is never closed, since closing it would drop every lock that SQLite holds on it in this process.
    ManuallyDrop::new(File::open(file)?).read_exact(&mut header)?;
    // In SQLite's file header, 1 means a rollback journal and 2 means WAL.
    Ok(header[READ_VERSION_OFFSET] == 2)
}

fn file_size(file: &Path) -> u64 {
    file.metadata().map_or(0, |metadata| metadata.len())
}

fn has_table(db: &mut Db, table: &str) -> Result<bool> {
    let tables = match Driver::of(db) {
        Driver::Sqlite(_) => "SELECT name AS line FROM sqlite_master",
        #[cfg(feature = "postgres")]
        Driver::Postgres(_) => "SELECT tablename::text AS line FROM pg_tables WHERE schemaname = current_schema()",
    };
    Ok(query_texts(db, tables)?.iter().any(|name| name == table))
}

/// Fails if another process has one of the databases open. Earlier releases take no lock, so they are detected by their
/// connections. On PostgreSQL, connections from this release are ignored.
pub fn require_not_open_elsewhere(config: &Config) -> Result<()> {
    let deadline = Instant::now() + CLOSING_TIMEOUT;
    for url in &config.databases {
        while let Some(who) = describe_other_connection(url)? {
            if Instant::now() > deadline {
                bail!("{url} is open in {who}");
            }
            thread::sleep(Duration::from_millis(50));
        }
    }
    Ok(())
}

/// Describes another process or session that has the database open, or returns `None` if there is none.
fn describe_other_connection(url: &DatabaseUrl) -> Result<Option<String>> {
    match url {
        DatabaseUrl::Sqlite(file) if !wal_files(file)[0].exists() => Ok(None),
        DatabaseUrl::Sqlite(file) => {
            // Every connection to a database in WAL mode keeps a shared lock on it, however idle it is.
            let mut db = SqliteConnection::establish(&file.to_string_lossy())?;
            match db.batch_execute("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK") {
                Err(cause) if cause.to_string().contains("locked") => Ok(Some("another process".into())),
                other_outcome => Ok(other_outcome.map(|()| None)?),
            }
        }
        #[cfg(feature = "postgres")]
        DatabaseUrl::Postgres(_) => {
            use super::connection::{APPLICATION_NAME, open_unpooled};
            // Monitoring tools under other roles set an application name. Earlier releases set none, unless their URL
            // does.
            let others = format!(
                "SELECT format('another session (pid %s %s)', pid, application_name) AS line FROM pg_stat_activity \
                 WHERE datname = current_database() AND usename IS NOT NULL \
                 AND application_name NOT LIKE '{APPLICATION_NAME}%' \
                 AND (usename = current_user OR application_name = '' OR application_name LIKE 'plugipay %')"
            );
            Ok(query_texts(&mut open_unpooled(url)?, &others)?.pop())
        }
    }
}
