use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use crate::infra::config::private;
use crate::types::values::Timestamp;

const EXPLANATION: &str = "This folder is a backup that Plugipay took at the time above. A server that starts on it holds \
                           payouts and\naccess until they have been checked, and then deletes this file.";

/// The file that marks a data folder as a backup. Its first line is the time of the backup.
pub struct BackupMarker(PathBuf);

impl BackupMarker {
    pub fn in_folder(folder: &Path) -> Self {
        Self(folder.join("BACKUP.txt"))
    }

    pub fn exists(&self) -> bool {
        self.0.exists()
    }

    pub fn taken_at(&self) -> Option<Timestamp> {
        fs::read_to_string(&self.0).ok()?.lines().next()?.parse().ok()
    }

    pub fn create(&self, taken_at: Timestamp) -> Result<()> {
        let written = private::create_file(&self.0).and_then(|mut file| {
            writeln!(file, "{}\n{EXPLANATION}", String::from(taken_at))?;
            file.sync_all()
        });
        written.with_context(|| format!("cannot write {}", self.0.display()))
    }

    pub fn remove(&self) -> Result<()> {
        if self.exists() {
            fs::remove_file(&self.0).with_context(|| format!("cannot delete {}", self.0.display()))?;
        }
        Ok(())
    }
}
