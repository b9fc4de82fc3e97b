//! A test's own databases: files, or schemas on the server that `PLUGIPAY_TEST_POSTGRES` names.

use std::{collections::BTreeMap, path::PathBuf, sync::Mutex};

use diesel::{
    connection::{InstrumentationEvent, SimpleConnection},
    prelude::*,
    sql_types::Text,
};
use serde_json::Value;
use tempfile::TempDir;

pub const DIRECTORY: &str = "directory";
pub const JAKARTA: &str = "id-jakarta";
pub const SINGAPORE: &str = "sg-singapore";
const ALL: [&str; 3] = [DIRECTORY, JAKARTA, SINGAPORE];

#[derive(diesel::MultiConnection)]
enum Db {
    Sqlite(SqliteConnection),
    #[cfg(feature = "postgres")]
    Postgres(PgConnection),
}

#[derive(QueryableByName)]
struct Line {
    #[diesel(sql_type = Text)]
    line: String,
}

pub struct Databases {
    folder: TempDir,
    postgres: Option<String>,
    connections: [Mutex<Option<Db>>; 3],
}

impl Databases {
    pub fn create() -> Self {
        Self::on(std::env::var("PLUGIPAY_TEST_POSTGRES").ok())
    }

    pub fn in_files() -> Self {
        Self::on(None)
    }

    fn on(postgres: Option<String>) -> Self {
        assert!(postgres.is_none() || cfg!(feature = "postgres"), "PLUGIPAY_TEST_POSTGRES needs `--features postgres`");
        let folder = tempfile::Builder::new().prefix("plugipay_").rand_bytes(12).tempdir().unwrap();
        let databases = Self { folder, postgres, connections: Default::default() };
        for name in ALL.iter().filter(|_| databases.postgres.is_some()) {
            databases.execute(name, &format!("CREATE SCHEMA {}", databases.schema(name)));
        }
        databases
    }

    pub fn folder(&self) -> PathBuf {
        self.folder.path().into()
    }

    pub fn flags(&self) -> Vec<String> {
        let mut flags = vec![format!("--data-dir={}", self.folder().display())];
        if self.postgres.is_some() {
            flags.extend(
                ALL.map(|name| format!("--database-url-{name}={}", self.url(name)).replace("-directory=", "=")),
            );
        }
        flags
    }

    fn schema(&self, name: &str) -> String {
        format!("{}_{name}", self.folder.path().file_name().unwrap().display()).replace('-', "_").to_lowercase()
    }

    fn url(&self, name: &str) -> String {
        match &self.postgres {
            Some(server) => format!("{server}?options=-csearch_path%3D{}", self.schema(name)),
            None => self.folder().join(format!("{name}.db")).display().to_string(),
        }
    }

    fn with<T>(&self, name: &str, act: impl FnOnce(&mut Db) -> T) -> T {
        let mut slot = self.connections[ALL.iter().position(|known| *known == name).unwrap()].lock().unwrap();
        act(slot.get_or_insert_with(|| {
            let mut db = match &self.postgres {
                #[cfg(feature = "postgres")]
                Some(_) => Db::Postgres(PgConnection::establish(&self.url(name)).unwrap()),
                _ => Db::Sqlite(SqliteConnection::establish(&self.url(name)).unwrap()),
            };
            // A test may look across workspaces, so the SQL guard comes off.
            db.set_instrumentation(|_: InstrumentationEvent<'_>| {});
            db
        }))
    }

    pub fn execute(&self, name: &str, sql: &str) {
        self.with(name, |db| db.batch_execute(sql)).unwrap();
    }

    fn lines(&self, name: &str, sql: &str) -> Vec<String> {
        let lines = self.with(name, |db| diesel::sql_query(sql).load::<Line>(db)).unwrap();
        lines.into_iter().map(|row| row.line).collect()
    }

    pub fn tables(&self, name: &str) -> Vec<String> {
        self.lines(
            name,
            match self.postgres {
                Some(_) => {
                    "SELECT tablename::text AS line FROM pg_tables WHERE schemaname = current_schema() ORDER BY 1"
                }
                None => "SELECT name AS line FROM sqlite_master WHERE type = 'table' ORDER BY 1",
            },
        )
    }

    /// An SQL expression for a row as JSON, without some columns.
    fn as_json(&self, name: &str, table: &str, except: &[&str]) -> String {
        let columns = self.lines(name, &match self.postgres {
            Some(_) => format!("SELECT attname::text AS line FROM pg_attribute WHERE attrelid = '{table}'::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum"),
            None => format!("SELECT name AS line FROM pragma_table_info('{table}')"),
        });
        let pairs: Vec<_> = columns
            .iter()
            .filter(|column| !except.contains(&column.as_str()))
            .map(|column| format!("'{column}', {column}"))
            .collect();
        let function = if self.postgres.is_some() { "json_build_object" } else { "json_object" };
        format!("CAST({function}({}) AS TEXT)", pairs.join(", "))
    }

    pub fn rows(&self, name: &str, table: &str) -> Vec<Value> {
        let rows =
            self.lines(name, &format!("SELECT {} AS line FROM {table} ORDER BY 1", self.as_json(name, table, &[])));
        rows.iter().map(|row| serde_json::from_str(row).unwrap()).collect()
    }

    fn dump_query(&self, name: &str, except: &[&str]) -> String {
        let tables = self.tables(name).into_iter().filter(|table| !except.contains(&table.as_str()));
        let selects: Vec<_> = tables
            .map(|table| format!("SELECT '{table} ' || {} AS line FROM {table}", self.as_json(name, &table, except)))
            .collect();
        selects.join(" UNION ALL ")
    }

    /// `except` names tables and columns.
    pub fn dump(&self, name: &str, except: &[&str]) -> String {
        static QUERIES: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());
        let query = QUERIES
            .lock()
            .unwrap()
            .entry(format!("{name} {except:?}"))
            .or_insert_with(|| self.dump_query(name, except))
            .clone();
        let mut lines = self.lines(name, &query);
        lines.sort_unstable();
        lines.join("\n")
    }
}

impl Drop for Databases {
    fn drop(&mut self) {
        for name in ALL.iter().filter(|_| self.postgres.is_some() && !std::thread::panicking()) {
            self.execute(name, &format!("SET client_min_messages = error; DROP SCHEMA {} CASCADE", self.schema(name)));
        }
    }
}
