//! `plugipay copy-to-postgres`, and `plugipay use-sqlite` to go back.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::audit;
use super::open_data::Inspected;
use crate::infra::config::{Config, Flags};
use crate::infra::db::installation::{self, CopyState};
use crate::infra::db::{ConnectionProfile, Database, Lock, Rows, Task, inspection, key_rotation, manifest};
use crate::infra::platform::Platform;
use crate::types::values::{Clock, Region};

#[derive(clap::Args)]
pub struct Targets {
    /// URL of the database for the directory
    #[arg(long, value_name = "URL")]
    directory: String,
    /// URL of the database for Jakarta
    #[arg(long, value_name = "URL")]
    id_jakarta: String,
    /// URL of the database for Singapore
    #[arg(long, value_name = "URL")]
    sg_singapore: String,
}

impl Targets {
    pub fn run(self, config: Config, flags: &Flags) -> Result<()> {
        let target_config = || self.config(flags);
        // Reject a bad target URL before anything is opened.
        target_config()?;
        ensure!(
            config.databases.iter().all(|url| url.file().is_some()),
            "this copies from SQLite, and the settings name PostgreSQL"
        );
        let inspected = Inspected::existing(config)?;
        inspected.require_current()?;
        let lock = &mut Lock::acquire(&inspected.config.databases[0], Task::Command("copy-to-postgres"))?;
        if let Err(cause) = inspection::require_not_open_elsewhere(&inspected.config) {
            bail!("{cause:#}; stop the server first, or what it saves after the copy would be left behind");
        }
        ensure!(
            !inspected.restored().contains(&true),
            "this is a restored backup; run `plugipay after-restore` first, with --nothing-lost if the original has not served since"
        );
        let was_superseded = inspected.has_copy_state(CopyState::Superseded);
        let opened = inspected.open_even_if_copied()?;
        let source = Arc::clone(&opened.platform);
        ensure!(
            !key_rotation::is_unfinished(&source.store)?,
            "the secret key is being changed; run `key reseal` first"
        );
        let target = open_target(target_config()?)?;
        // The SQLite files are marked as superseded first, so that no server or command can write something that the
        // copy would miss.
        installation::set_copy_state(&source.store, Some(CopyState::Superseded))?;
        drop(opened);
        let copy_result = copy_all(&source, &target, lock).and_then(|()| {
            // The target is opened again, since the copy may have brought the hashing keys.
            audit::verify_logs(&Inspected::existing(target_config()?)?.open_even_if_copied()?.platform)
        });
        if copy_result.is_err() && !was_superseded {
            installation::set_copy_state(&source.store, None)?;
        }
        copy_result?;
        installation::set_copy_state(&target.store, None)?;
        outln!(
            "Copied. Point the three PLUGIPAY_DATABASE_URL settings at the new databases, and keep the secret key. \
             The SQLite files no longer serve."
        );
        Ok(())
    }

    /// The configuration from `flags`, with the three target URLs in place of its databases.
    fn config(&self, flags: &Flags) -> Result<Config> {
        let mut config = Config::new(flags)?;
        let targets = [
            ("--directory", &self.directory),
            ("--id-jakarta", &self.id_jakarta),
            ("--sg-singapore", &self.sg_singapore),
        ];
        for (index, (flag, url)) in targets.into_iter().enumerate() {
            config.databases[index] = url.parse().map_err(|why| anyhow::anyhow!("{flag}: {why}"))?;
            config.database_settings[index] = flag.into();
            ensure!(
                config.databases[index].file().is_none(),
                "{flag}: each of the three targets must be a postgres:// URL"
            );
        }
        Ok(config)
    }
}

/// Opens the target and marks it incomplete, so that it is not served and a later run may empty it.
fn open_target(config: Config) -> Result<Arc<Platform>> {
    let inspected = Inspected::new_or_existing(config)?;
    ensure!(
        !inspected.has_data() || inspected.has_copy_state(CopyState::Incomplete),
        "a target database is not empty; name three new ones"
    );
    let opened = inspected.migrate(ConnectionProfile::Command, Clock::default())?;
    installation::set_copy_state(&opened.platform.store, Some(CopyState::Incomplete))?;
    Ok(opened.platform)
}

fn copy_all(source: &Platform, target: &Platform, lock: &mut Lock) -> Result<()> {
    for (from, to) in source.store.databases().into_iter().zip(target.store.databases()) {
        copy_database(from, to, lock)?;
        installation::copy_restore_state(from, to)?;
    }
    Ok(lock.require_held()?)
}

/// Replaces the contents of `to` with those of `from` in one transaction, and checks each table's row count.
fn copy_database(from: &Database, to: &Database, lock: &mut Lock) -> Result<()> {
    let source = &mut *from.reader()?;
    let mut target = to.begin()?;
    let tables = manifest::table_names(from.region.is_some());
    Rows::truncate(&mut target, &tables)?;
    for table in tables {
        let rows = Rows::all(table);
        rows.read(source, |batch, _| lock.require_held().and_then(|()| rows.write(&mut target, batch)))?;
        let count = rows.count(source)?;
        ensure!(
            rows.count(&mut target)? == count,
            "the copy of {table} does not have the {count} rows of the original"
        );
        rows.analyze(&mut target, count)?;
        outln!("{} {table}: {count}", from.name());
    }
    Ok(target.commit()?)
}

/// Puts the SQLite files that `copy-to-postgres` superseded back in use, with payouts held.
pub fn use_sqlite(config: Config) -> Result<()> {
    ensure!(
        config.databases.iter().all(|url| url.file().is_some()),
        "the settings name PostgreSQL; take the three PLUGIPAY_DATABASE_URL settings out first"
    );
    let inspected = Inspected::existing(config)?;
    if !inspected.has_copy_state(CopyState::Superseded) {
        outln!("These SQLite files are in use already.");
        return Ok(());
    }
    let store = &inspected.open_even_if_copied()?.platform.store;
    let _lock = store.lock(Task::Command("use-sqlite"))?;
    // The server on PostgreSQL may have sent payouts that these files still show as due.
    Region::ALL.iter().try_for_each(|region| installation::set_payouts_held(store.region(*region), true))?;
    installation::set_copy_state(store, None)?;
    outln!(
        "The SQLite files serve again, as they stood at the copy. Payouts wait for `plugipay payouts release`.\n\
         If PostgreSQL has served anyone since, run `plugipay after-restore` too."
    );
    Ok(())
}
