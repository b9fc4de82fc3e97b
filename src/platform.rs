//! What every verb needs from its surroundings.

use std::{fs, sync::Arc};

use crate::{
    config::{Config, DatabaseUrl, SecretFile, bad_setting},
    files::Lane,
    metrics::Metrics,
    rates::Rates,
    store::{Duty, Store, sealing},
    values::{Clock, Instant, Keyring, SecretKey},
};

pub struct Platform {
    pub config: Config,
    pub key: Keyring,
    pub store: Store,
    pub clock: Clock,
    pub rates: Rates,
    pub pictures: Lane,
    pub spreadsheets: Lane,
    pub metrics: Metrics,
}

impl Platform {
    /// Makes the data folder, the secret key and the databases where they are missing, and migrates.
    pub fn open(config: Config) -> anyhow::Result<Arc<Self>> {
        Self::open_for(config, Duty::Serving)
    }

    fn open_for(config: Config, duty: Duty) -> anyhow::Result<Arc<Self>> {
        make_private_folder(&config.data_dir)
            .map_err(|why| bad_setting("data_dir", format!("cannot make {}: {why}", config.data_dir.display())))?;

        let secret_file = SecretFile::in_folder(&config.data_dir);
        let known_key = config.secret_key.clone().map_or_else(|| secret_file.read(), |key| Ok(Some(key)))?;
        let key = Keyring::new(known_key.clone().unwrap_or_else(SecretKey::generate), config.old_secret_keys.clone());
        let store = Store::open(&config.databases, config.database_connections, duty, &key)?;
        if known_key.is_none() {
            secret_file.create(&key.current)?;
        }
        store.migrate(&key)?;
        let key = sealing::adopt(&store, key)?;
        Ok(Arc::new(Self {
            rates: Rates::new(&config),
            pictures: Lane::default(),
            spreadsheets: Lane::default(),
            metrics: Metrics::default(),
            config,
            key,
            store,
            clock: Clock::default(),
        }))
    }

    /// For operator commands, where a mistyped folder must not pass for an empty installation.
    pub fn open_existing(config: Config) -> anyhow::Result<Arc<Self>> {
        if let Some(missing) = config.databases.iter().filter_map(DatabaseUrl::file).find(|file| !file.exists()) {
            return Err(bad_setting("data_dir", format!("there is no database at {}", missing.display())));
        }
        Self::open_for(config, Duty::Command)
    }

    pub fn now(&self) -> Instant {
        self.clock.now()
    }
}

pub fn make_private_folder(path: &std::path::Path) -> std::io::Result<()> {
    let mut folder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(true).create(path)
}
