//! `plugipay backup`: copies the data without changing it, whichever release's format it has.

use std::{fs, path::Path};

use anyhow::{Context, Result, bail, ensure};

use super::marker::BackupMarker;
use super::open_data::Inspected;
use crate::infra::config::{Config, SecretFile, private};
use crate::infra::db::inspection::Format;
use crate::infra::db::{Lock, Task, key_rotation};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{moves, slugs};

pub fn run(config: Config, folder: &Path) -> Result<()> {
    let inspected = Inspected::existing(config)?;
    let format = inspected.format();
    if format == Format::Empty {
        // This always fails here, with the message for an empty database.
        inspected.require_current()?;
    }
    // After `copy-to-postgres`, a backup of the old SQLite files would look like a backup of the installation.
    inspected.require_not_superseded_or_incomplete()?;
    let platform = &*inspected.open_without_writing();
    let lock = &mut platform.store.lock(Task::Command("backup"))?;
    private::make_folder(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    ensure!(fs::read_dir(folder)?.next().is_none(), "{} is not empty; name a new folder", folder.display());
    if let Err(error) = write_backup(platform, lock, folder, format) {
        // The folder was empty before, so everything in it comes from this run.
        fs::read_dir(folder)?.try_for_each(|entry| fs::remove_file(entry?.path()))?;
        return Err(error.context("no backup was made"));
    }
    if platform.config.secret_key.is_none() {
        outln!("Backed up to {}, with the secret key.", folder.display());
    } else {
        outln!("Backed up to {}. It opens only with the same PLUGIPAY_SECRET_KEY.", folder.display());
    }
    if key_rotation::is_unfinished(&platform.store)? {
        outln!("The secret key is being changed, so it also needs the same PLUGIPAY_OLD_SECRET_KEYS.");
    }
    Ok(())
}

fn write_backup(platform: &Platform, lock: &mut Lock, folder: &Path, format: Format) -> Result<()> {
    let regions_before = slugs::regions(platform)?;
    require_no_unlocked_move(platform, format)?;
    platform.sync_clock()?;
    // If the data folder is itself a backup, the new backup keeps its original time.
    let taken_at = BackupMarker::in_folder(&platform.config.data_dir).taken_at().unwrap_or_else(|| platform.now());
    BackupMarker::in_folder(folder).create(taken_at)?;
    if platform.config.secret_key.is_none() {
        SecretFile::in_folder(folder).create(&platform.key.current)?;
    }
    // The directory database is copied last. Users and slugs exist before a region refers to them, so none can be
    // missing.
    let mut files = Vec::new();
    for database in platform.store.databases().into_iter().rev() {
        let file = folder.join(database.backup_file_name());
        let partial = file.with_added_extension("partial");
        lock.require_held()?;
        database.snapshot_into(&partial).with_context(|| format!("cannot write {}", file.display()))?;
        files.push((partial, file));
    }
    // The regions are copied one after the other, so a workspace that moved meanwhile may be in neither copy.
    lock.require_held()?;
    require_no_unlocked_move(platform, format)?;
    ensure!(regions_before.is_subset(&slugs::regions(platform)?), "a workspace moved meanwhile; run this again");
    // The files get their final names only now, so that a killed run leaves nothing that could be restored.
    files.into_iter().try_for_each(|(partial, file)| fs::rename(partial, file))?;
    Ok(fs::File::open(folder)?.sync_all()?)
}

/// Fails if an earlier release is moving a workspace, which it does without taking the maintenance lock.
fn require_no_unlocked_move(platform: &Platform, format: Format) -> Result<()> {
    if format == Format::Older
        && let Some(slug) = moves::unfinished(platform)?.into_values().next()
    {
        bail!(
            "{slug} is being moved; wait for that, or if it has stopped, run it again with the release that began it"
        );
    }
    Ok(())
}
