//! Copies a consistent snapshot of a database to a file, without blocking writers.

use std::{fs::File, path::Path};

use anyhow::Result;
use diesel::{connection::SimpleConnection, prelude::*, sql_types::Text};

use super::Database;
use crate::infra::config::{DatabaseUrl, private};

impl Database {
    /// The database's file name in a backup folder.
    pub fn backup_file_name(&self) -> String {
        format!("{}.{}", self.name(), if self.is_sqlite() { "db" } else { "dump" })
    }

    pub fn snapshot_into(&self, file: &Path) -> Result<()> {
        drop(private::create_file(file)?);
        let path = file.to_string_lossy().into_owned();
        match self.url() {
            DatabaseUrl::Sqlite(_) => {
                diesel::sql_query("VACUUM INTO $1").bind::<Text, _>(&path).execute(&mut self.connect_unpooled()?)?;
                // Marks the file as a backup, without changing any table.
                SqliteConnection::establish(&path)?.batch_execute("PRAGMA user_version = 1")?;
            }
            #[cfg(feature = "postgres")]
            DatabaseUrl::Postgres(url) => pg_dump(url, &path)?,
        }
        Ok(File::open(file)?.sync_all()?)
    }
}

#[cfg(feature = "postgres")]
fn pg_dump(url: &str, file: &str) -> Result<()> {
    use anyhow::Context;

    let mut command = std::process::Command::new("pg_dump");
    let (url, password) = crate::infra::config::split_password(url);
    // The password goes in the environment, since every user of the machine can read a process's arguments.
    command.envs(password.map(|password| ("PGPASSWORD", password)));
    let status = command.args(["--format=custom", "--no-password", "--file", file, "--dbname", &url]).status();
    let status = status.context("cannot run pg_dump; install PostgreSQL's client programs")?;
    anyhow::ensure!(status.success(), "pg_dump failed");
    Ok(())
}
