//! A test's own databases: files, or three schemas of a database on the server that `PLUGIPAY_TEST_POSTGRES` names.

use std::any::Any;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, OnceLock};
use std::time::SystemTime;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;
use serde_json::Value;
use tempfile::TempDir;

use super::connection::{Db, Lines, connect};

pub const DIRECTORY: &str = "directory";
pub const JAKARTA: &str = "id-jakarta";
pub const SINGAPORE: &str = "sg-singapore";
const TEMPLATE_NAME: &str = "plugipay_template";
const ALL: [&str; 3] = [DIRECTORY, JAKARTA, SINGAPORE];

pub struct Databases {
    folder: TempDir,
    postgres: Option<String>,
    connections: [Mutex<Option<Db>>; 3],
}

impl Databases {
    /// Creates empty databases.
    pub fn create() -> Self {
        Self::on(server(), None)
    }

    /// Creates migrated databases by copying a template, which is far quicker than running the migrations.
    pub fn ready() -> Self {
        static FILES: OnceLock<Vec<(OsString, Vec<u8>)>> = OnceLock::new();
        let files = FILES.get_or_init(|| {
            let model = Self::create();
            let flags = [model.flags(), vec!["--listen=127.0.0.1:0".into()]].concat();
            super::sql_guard::install();
            drop(plugipay::TestServer::start(&flags, SystemTime::now()).unwrap());
            model.leave_as_template();
            let paths = fs::read_dir(model.folder()).unwrap().map(|file| file.unwrap().path());
            let kept = paths.filter(|path| path.extension().is_some_and(|end| end == "db" || end == "key"));
            kept.map(|path| (path.file_name().unwrap().into(), fs::read(path).unwrap())).collect()
        });
        let copy = Self::on(server(), Some(TEMPLATE_NAME));
        files.iter().for_each(|(name, content)| fs::write(copy.folder().join(name), content).unwrap());
        copy
    }

    fn leave_as_template(&self) {
        let (Some(server), name) = (&self.postgres, self.name()) else {
            return ALL.iter().for_each(|name| self.execute(name, "PRAGMA wal_checkpoint(TRUNCATE)"));
        };
        on_server(server, &format!("DROP DATABASE IF EXISTS {TEMPLATE_NAME}"));
        on_server(
            server,
            &format!("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'"),
        );
        on_server(server, &format!("CREATE DATABASE {TEMPLATE_NAME} TEMPLATE {name}"));
    }

    pub fn in_files() -> Self {
        Self::on(None, None)
    }

    fn on(postgres: Option<String>, template: Option<&str>) -> Self {
        assert!(postgres.is_none() || cfg!(feature = "postgres"), "PLUGIPAY_TEST_POSTGRES needs `--features postgres`");
        let folder = tempfile::Builder::new().prefix("plugipay_").rand_bytes(12).tempdir().unwrap();
        let databases = Self { folder, postgres, connections: Default::default() };
        if let Some(server) = &databases.postgres {
            on_server(
                server,
                &format!(
                    "CREATE DATABASE {} TEMPLATE {} STRATEGY FILE_COPY",
                    databases.name(),
                    template.unwrap_or("template1")
                ),
            );
            for name in ALL.iter().filter(|_| template.is_none()) {
                databases.execute(name, &format!("CREATE SCHEMA {}", name.replace('-', "_")));
            }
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

    fn name(&self) -> String {
        self.folder.path().file_name().unwrap().to_string_lossy().to_lowercase()
    }

    fn url(&self, name: &str) -> String {
        match &self.postgres {
            Some(server) => format!(
                "{}/{}?options=-csearch_path%3D{}",
                server.rsplit_once('/').unwrap().0,
                self.name(),
                name.replace('-', "_")
            ),
            None => self.folder().join(format!("{name}.db")).display().to_string(),
        }
    }

    fn with<T>(&self, name: &str, act: impl FnOnce(&mut Db) -> T) -> T {
        let mut slot = self.connections[ALL.iter().position(|known| *known == name).unwrap()].lock().unwrap();
        act(slot.get_or_insert_with(|| connect(&self.url(name))))
    }

    /// An upgrade is refused while anyone else has a database open.
    pub fn disconnect(&self) {
        self.connections.iter().for_each(|slot| *slot.lock().unwrap() = None);
    }

    pub fn put_back(&self, backup: &Path, name: &str) {
        if self.postgres.is_none() {
            // A stopped server's threads may close their last connections a moment later, and need the old files for that.
            for suffix in ["", "-wal", "-shm"] {
                fs::remove_file(format!("{}{suffix}", self.url(name))).ok();
            }
            fs::copy(backup.join(format!("{name}.db")), self.url(name)).unwrap();
            return;
        }
        let schema = name.replace('-', "_");
        self.execute(
            name,
            &format!("SET client_min_messages = warning; DROP SCHEMA {schema} CASCADE; CREATE SCHEMA {schema}"),
        );
        self.disconnect();
        let mut restore = Command::new("pg_restore");
        restore.args(["--schema", &schema, "--dbname", &self.url(name)]).arg(backup.join(format!("{name}.dump")));
        assert!(restore.status().unwrap().success());
    }

    pub fn lock_as(&self, label: &str) -> Box<dyn Any> {
        if self.postgres.is_none() {
            let path = format!("{}.maintenance-lock", self.url(DIRECTORY));
            fs::write(&path, label).unwrap();
            let file = fs::File::open(path).unwrap();
            file.lock().unwrap();
            return Box::new(file);
        }
        struct Held(Db);
        impl Drop for Held {
            fn drop(&mut self) {
                self.0.batch_execute("SELECT pg_advisory_unlock_all()").unwrap();
            }
        }
        let mut db = connect(&self.url(DIRECTORY));
        let key = "hashtext('plugipay maintenance directory') & 2147483647";
        db.batch_execute(&format!("SET application_name = 'plugipay 3 {label}'; SELECT pg_advisory_lock({key})"))
            .unwrap();
        Box::new(Held(db))
    }

    pub fn execute(&self, name: &str, sql: &str) {
        self.with(name, |db| db.batch_execute(sql)).unwrap();
    }

    fn lines(&self, name: &str, sql: &str) -> Vec<String> {
        self.with(name, |db| Lines(sql).load(db)).unwrap()
    }

    pub fn tables(&self, name: &str) -> Vec<String> {
        self.lines(
            name,
            match self.postgres {
                Some(_) => "SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema() ORDER BY 1",
                None => "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY 1",
            },
        )
    }

    pub fn columns(&self, name: &str, table: &str) -> Vec<String> {
        self.lines(name, &match self.postgres {
            Some(_) => format!("SELECT attname::text FROM pg_attribute WHERE attrelid = '{table}'::regclass AND attnum > 0 AND NOT attisdropped ORDER BY attnum"),
            None => format!("SELECT name FROM pragma_table_info('{table}')"),
        })
    }

    /// An SQL expression for a row as JSON, without some columns.
    fn as_json(&self, name: &str, table: &str, except: &[&str]) -> String {
        let columns = self.columns(name, table);
        let pairs: Vec<_> = columns
            .iter()
            .filter(|column| !except.contains(&column.as_str()))
            .map(|column| format!("'{column}', {column}"))
            .collect();
        let function = if self.postgres.is_some() { "json_build_object" } else { "json_object" };
        format!("CAST({function}({}) AS TEXT)", pairs.join(", "))
    }

    pub fn rows(&self, name: &str, table: &str) -> Vec<Value> {
        let rows = self.lines(name, &format!("SELECT {} FROM {table} ORDER BY 1", self.as_json(name, table, &[])));
        rows.iter().map(|row| serde_json::from_str(row).unwrap()).collect()
    }

    fn dump_query(&self, name: &str, except: &[&str]) -> String {
        let tables = self.tables(name).into_iter().filter(|table| !except.contains(&table.as_str()));
        let selects: Vec<_> = tables
            .map(|table| format!("SELECT '{table} ' || {} FROM {table}", self.as_json(name, &table, except)))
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
        if let Some(server) = self.postgres.as_ref().filter(|_| !std::thread::panicking()) {
            on_server(server, &format!("DROP DATABASE {} WITH (FORCE)", self.name()));
        }
    }
}

fn server() -> Option<String> {
    std::env::var("PLUGIPAY_TEST_POSTGRES").ok()
}

fn on_server(server: &str, sql: &str) {
    connect(server).batch_execute(sql).unwrap();
}
