//! Opens the databases for the server or a command, after checking their key, format and state. A refusal changes
//! nothing.

use std::{fs, sync::Arc};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::marker::BackupMarker;
use super::upgrade;
use crate::infra::config::{Config, DatabaseUrl, SecretFile, bad_setting, private};
use crate::infra::db::inspection::{self, DatabaseState, Format};
use crate::infra::db::installation::{self, CopyState};
use crate::infra::db::{ConnectionProfile, Lock, Store, Task, key_rotation};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::consistency;
use crate::types::values::{Clock, Keyring, SecretKey, Timestamp};
use crate::workflows::{self, lifecycle::backup_restore};

/// Databases that have been inspected but not modified. Holds the lock that stops other processes from opening them.
pub struct Inspected {
    pub config: Config,
    key: Keyring,
    is_key_new: bool,
    // What the inspection found in the directory, Jakarta and Singapore, in that order.
    findings: [DatabaseState; 3],
    lock: Lock,
}

/// Open databases, still under the lock that stops other processes from opening them.
pub struct Opened {
    pub platform: Arc<Platform>,
    /// For each database, whether it was restored from a backup and still needs the post-restore holds.
    restored: [bool; 3],
    _lock: Lock,
}

/// Opens the databases for `serve`: creates or upgrades them, and applies the post-restore holds to a restored backup.
pub fn for_server(config: Config, clock: Clock) -> Result<Arc<Platform>> {
    let inspected = Inspected::new_or_existing(config)?;
    inspected.require_not_superseded_or_incomplete()?;
    let platform = inspected.migrate(ConnectionProfile::Serving, clock)?.hold_if_restored()?;
    consistency::claim_unknown_slugs(&platform)?;
    for mismatch in consistency::find_mismatches(&platform)? {
        tracing::error!("{mismatch}");
    }
    Ok(platform)
}

/// Opens the databases for a command that moves money or changes a workspace.
pub fn for_command(config: Config) -> Result<Arc<Platform>> {
    open_without_holds(config)?.hold_if_restored()
}

/// Opens the databases without applying post-restore holds, for a command that may be run on a backup's own folder.
pub fn open_without_holds(config: Config) -> Result<Opened> {
    Inspected::existing(config)?.open()
}

impl Inspected {
    /// Inspects databases that must already exist, so that a mistyped folder is not taken for an empty installation.
    pub fn existing(config: Config) -> Result<Self> {
        if let Some(missing) = config.databases.iter().filter_map(DatabaseUrl::file).find(|file| !file.exists()) {
            return Err(bad_setting("data_dir", format!("there is no database at {}", missing.display())));
        }
        Self::new_or_existing(config)
    }

    /// Takes the opening lock and inspects the databases, which need not exist yet.
    pub fn new_or_existing(config: Config) -> Result<Self> {
        // The lock file needs the data folder. Inspect first, so that a refused start creates no folder.
        if !config.databases[0].file().is_none_or(|file| file.exists()) {
            inspection::inspect(&config, &read_key(&config)?.0)?;
            make_data_folder(&config)?;
        }
        let lock = Lock::acquire(&config.databases[0], Task::Opening);
        let lock = lock.with_context(|| config.database_settings[0].clone())?;
        let (key, is_key_new) = read_key(&config)?;
        let findings = inspection::inspect(&config, &key)?;
        Ok(Self { config, key, is_key_new, findings, lock })
    }

    /// The highest of the three databases' formats.
    pub fn format(&self) -> Format {
        self.findings.iter().map(|findings| findings.format).max().unwrap_or_default()
    }

    pub fn has_data(&self) -> bool {
        self.findings.iter().any(|findings| findings.has_data)
    }

    pub fn has_copy_state(&self, state: CopyState) -> bool {
        self.findings.iter().any(|findings| findings.copy_state == Some(state))
    }

    /// For each database, whether it was restored from a backup and still needs the post-restore holds.
    pub fn restored(&self) -> [bool; 3] {
        let has_marker = BackupMarker::in_folder(&self.config.data_dir).exists();
        self.findings.each_ref().map(|findings| has_marker || findings.is_restored_copy)
    }

    /// Fails for SQLite databases that `copy-to-postgres` has replaced, and for an unfinished copy in PostgreSQL.
    pub fn require_not_superseded_or_incomplete(&self) -> Result<()> {
        let refusal = |findings: &DatabaseState| {
            Some(match findings.copy_state? {
                CopyState::Superseded => {
                    "this SQLite database was copied to PostgreSQL, so what is saved in it would be lost. Check that \
                     all three PLUGIPAY_DATABASE_URL settings name PostgreSQL, or go back with `plugipay use-sqlite`"
                }
                CopyState::Incomplete => {
                    "the copy into this database did not finish; run `plugipay copy-to-postgres` again"
                }
            })
        };
        self.refuse_any(refusal)
    }

    /// Fails unless all three databases have this release's format.
    pub fn require_current(&self) -> Result<()> {
        self.require_not_newer()?;
        self.refuse_any(|findings| match findings.format {
            Format::Empty => Some("this database is empty; correct the setting, or start the server once to set it up"),
            Format::Older => Some(
                "this database has the format of an earlier release, and nothing was changed. Take a backup, stop \
                 every server, and run `plugipay upgrade`; or use that release's own program",
            ),
            Format::Current | Format::Newer => None,
        })
    }

    fn require_not_newer(&self) -> Result<()> {
        let why = "this database is from a newer release of Plugipay; upgrade the program";
        self.refuse_any(|findings| (findings.format == Format::Newer).then_some(why))
    }

    /// Fails for the first database that `why` gives a reason for, and names its setting.
    fn refuse_any(&self, why: impl Fn(&DatabaseState) -> Option<&'static str>) -> Result<()> {
        let mut states_and_settings = self.findings.iter().zip(&self.config.database_settings);
        states_and_settings
            .find_map(|(findings, setting)| Some(anyhow!("{setting}: {}", why(findings)?)))
            .map_or(Ok(()), Err)
    }

    /// Opens the databases, if they are in this release's format and have not been replaced by a copy.
    pub fn open(self) -> Result<Opened> {
        self.require_not_superseded_or_incomplete()?;
        self.open_even_if_copied()
    }

    /// Like [`Self::open`], but also opens the source and the unfinished target of `copy-to-postgres`.
    pub fn open_even_if_copied(self) -> Result<Opened> {
        self.require_current()?;
        let store = Store::new(&self.config, ConnectionProfile::Command);
        self.connect(store, Clock::default())
    }

    /// Opens databases of any format without writing to them. The keyring lacks the stored hash keys, so it cannot
    /// verify keyed hashes.
    pub fn open_without_writing(self) -> Arc<Platform> {
        let store = Store::new(&self.config, ConnectionProfile::Command);
        Platform::new(self.config, self.key, store, Clock::default())
    }

    /// Creates the databases, or upgrades them to this release's format.
    pub fn migrate(self, profile: ConnectionProfile, clock: Clock) -> Result<Opened> {
        self.require_not_newer()?;
        let format = self.format();
        let folder = &self.config.data_dir;
        ensure!(
            format != Format::Empty || !BackupMarker::in_folder(folder).exists(),
            "{} is a backup that was not finished, or whose databases have not been restored yet",
            folder.display()
        );
        let is_older = format == Format::Older;
        let _lock = is_older.then(|| Lock::acquire(&self.config.databases[0], Task::Command("upgrade"))).transpose()?;
        if is_older && let Err(cause) = inspection::require_not_open_elsewhere(&self.config) {
            bail!("{cause:#}, so it was not upgraded. Stop every server and command of the earlier release first");
        }
        make_data_folder(&self.config)?;
        if self.is_key_new {
            SecretFile::in_folder(folder).create(&self.key.current)?;
        }
        make_files_private(&self.config);
        let store = Store::new(&self.config, profile);
        if format == Format::Current {
            return self.connect(store, clock);
        }
        store.migrate(&self.config, &self.key)?;
        let formats = self.findings.each_ref().map(|findings| findings.format);
        if let Some(last_seen) = workflows::upgrade::last_seen(&store)? {
            installation::set_clock_seen_at(&store, last_seen)?;
        }
        let opened = self.connect(store, clock)?;
        upgrade::finish(&opened.platform, formats).map(|()| opened)
    }

    fn connect(self, store: Store, clock: Clock) -> Result<Opened> {
        let restored = self.restored();
        let key = key_rotation::register_and_load(&store, self.key)?;
        let platform = Platform::new(self.config, key, store, clock);
        platform.sync_clock()?;
        if !platform.config.clock_jump_trust_delay.is_zero() {
            let last_seen = installation::clock_seen_at(&platform.store)?;
            platform.clock.detect_leaps_since(last_seen.unwrap_or_else(|| platform.now()));
        }
        // Called for its side effect: it records which workspaces must be checked against the directory before use.
        consistency::find_mismatches(&platform)?;
        Ok(Opened { platform, restored, _lock: self.lock })
    }
}

impl Opened {
    pub fn is_restored(&self) -> bool {
        self.restored.contains(&true)
    }

    /// The time at which the restored backup was taken.
    pub fn taken_at(&self) -> Result<Timestamp> {
        let now = self.platform.now();
        let marker_time = BackupMarker::in_folder(&self.platform.config.data_dir).taken_at();
        let last_seen = workflows::upgrade::last_seen(&self.platform.store)?;
        // A recorded time in the future came from a wrong clock, and is ignored.
        Ok([marker_time, last_seen].into_iter().flatten().find(|time| *time <= now).unwrap_or(now))
    }

    pub fn hold_if_restored(self) -> Result<Arc<Platform>> {
        if self.is_restored() {
            self.hold(self.restored, self.taken_at()?)?;
        }
        Ok(self.platform)
    }

    /// Applies the post-restore holds to the databases marked `true`, in the order of `Store::databases`.
    pub fn hold(&self, is_restored_by_database: [bool; 3], taken_at: Timestamp) -> Result<()> {
        let platform = &self.platform;
        let _lock = platform.store.lock(Task::Command("after-restore"))?;
        for (database, _) in
            platform.store.databases().into_iter().zip(is_restored_by_database).filter(|(_, is_restored)| *is_restored)
        {
            backup_restore::hold(platform, database, taken_at)?;
            tracing::warn!(
                "{} is from a backup of {}; {}",
                database.name(),
                String::from(taken_at),
                if database.region.is_some() {
                    "payouts wait for `plugipay payouts release`, and each workspace for its Owner"
                } else {
                    "everyone is signed out"
                }
            );
        }
        // If all three were restored, a slug claim with no workspace is expected: the restore lost that workspace.
        if is_restored_by_database == [true; 3] {
            consistency::accept_missing(platform)?;
        }
        clear_backup_marks(platform)
    }
}

/// Removes the markers that identify the data as a restored backup, from the databases and from the data folder.
pub fn clear_backup_marks(platform: &Platform) -> Result<()> {
    platform.store.databases().into_iter().try_for_each(installation::clear_restored_marker)?;
    BackupMarker::in_folder(&platform.config.data_dir).remove()
}

/// Returns the keyring, and whether its key was newly generated because none is configured or saved.
fn read_key(config: &Config) -> Result<(Keyring, bool)> {
    let existing_key = config
        .secret_key
        .clone()
        .map_or_else(|| SecretFile::in_folder(&config.data_dir).read(), |key| Ok(Some(key)))?;
    let is_new = existing_key.is_none();
    Ok((Keyring::new(existing_key.unwrap_or_else(SecretKey::generate), config.old_secret_keys.clone()), is_new))
}

fn make_data_folder(config: &Config) -> Result<()> {
    let folder = &config.data_dir;
    private::make_folder(folder)
        .map_err(|why| bad_setting("data_dir", format!("cannot make {}: {why}", folder.display())))
}

/// Restricts the data files to their owner. Earlier releases and copied backups leave them readable by everyone.
fn make_files_private(config: &Config) {
    let databases = config.databases.iter().filter_map(DatabaseUrl::file);
    let database_files = databases.flat_map(|file| inspection::wal_files(file).into_iter().chain([file.clone()]));
    let mail = fs::read_dir(config.outbox()).into_iter().flatten().flatten().map(|entry| entry.path());
    let others = [config.outbox(), SecretFile::in_folder(&config.data_dir).path().into()];
    database_files.chain(mail).chain(others).for_each(|path| private::restrict(&path));
}
