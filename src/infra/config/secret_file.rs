use std::{
    fs,
    io::{ErrorKind, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use super::{bad_setting, private};
use crate::types::i18n::Phrase;
use crate::types::values::SecretKey;

/// The file that holds the secret key when no setting gives it.
pub struct SecretFile(PathBuf);

impl SecretFile {
    pub fn in_folder(folder: &Path) -> Self {
        Self(folder.join("secret.key"))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn read(&self) -> Result<Option<SecretKey>> {
        let unusable = |why: Phrase| bad_setting("secret_key", format!("{} is unusable: {why}", self.0.display()));
        match fs::read_to_string(&self.0) {
            Ok(text) => text.parse().map(Some).map_err(unusable),
            Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
            Err(cause) => Err(unusable(Phrase::verbatim(cause))),
        }
    }

    /// Writes the key. It never overwrites one, since the data encrypted with that key would be lost.
    pub fn create(&self, key: &SecretKey) -> Result<()> {
        let written = private::create_file(&self.0).and_then(|mut file| {
            writeln!(file, "{}", key.to_hex())?;
            file.sync_all()
        });
        written.with_context(|| format!("cannot write {}", self.0.display()))
    }
}
