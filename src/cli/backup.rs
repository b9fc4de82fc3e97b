use std::{fs, path::Path};

use anyhow::{Context, ensure};

use crate::{
    config::SecretFile,
    platform::{Platform, make_private_folder},
    store::sealing,
    workspaces::{moves, slugs},
};

pub fn run(platform: &Platform, folder: &Path) -> anyhow::Result<()> {
    moves::require_none(platform)?;
    let is_sqlite = platform.config.databases.iter().all(|url| url.file().is_some());
    ensure!(is_sqlite, "this command is for SQLite; back PostgreSQL up with pg_dump");
    let homes = slugs::homes(platform)?;
    make_private_folder(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    ensure!(fs::read_dir(folder)?.next().is_none(), "{} is not empty", folder.display());
    // The directory goes last. People and slugs are there before a region refers to them, so none can be missing.
    for database in platform.store.databases().into_iter().rev() {
        let file = folder.join(format!("{}.db", database.name()));
        database
            .snapshot_into(&file)
            .with_context(|| format!("the backup is not whole: cannot write {}", file.display()))?;
    }
    // The regions are copied one after the other, so a workspace that moved meanwhile may be in neither copy.
    let nothing_moved = moves::require_none(platform).is_ok() && homes.is_subset(&slugs::homes(platform)?);
    ensure!(nothing_moved, "the backup is not whole: a workspace moved meanwhile; take another");
    if platform.config.secret_key.is_none() {
        SecretFile::in_folder(folder).create(&platform.key.current)?;
        println!("Backed up to {}. It holds the secret key, so keep it private.", folder.display());
    } else {
        println!("Backed up to {}. It opens only with the same PLUGIPAY_SECRET_KEY.", folder.display());
    }
    if sealing::is_unfinished(&platform.store)? {
        println!("The secret key is being changed, so it also needs the same PLUGIPAY_OLD_SECRET_KEYS.");
    }
    Ok(())
}
