use std::fs::{File, TryLockError};

use anyhow::ensure;

use super::audit;
use crate::{
    config::{Config, Flags},
    platform::Platform,
    store::{Database, Rows, Transaction, schema, sealing},
};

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
    pub fn run(self, source: &Platform, flags: &Flags) -> anyhow::Result<()> {
        let flags = Flags {
            database_url: Some(self.directory),
            database_url_id_jakarta: Some(self.id_jakarta),
            database_url_sg_singapore: Some(self.sg_singapore),
            ..flags.clone()
        };
        let config = Config::new(&flags)?;
        ensure!(
            config.databases.iter().all(|url| url.file().is_none()),
            "each of the three targets must be a postgres:// URL"
        );
        let folder = File::open(&source.config.data_dir)?;
        let is_served = matches!(folder.try_lock(), Err(TryLockError::WouldBlock));
        ensure!(!is_served, "stop the server first, or what it saves after the copy would be left behind");
        ensure!(!sealing::is_unfinished(&source.store)?, "the secret key is being changed; run `key reseal` first");
        let target = Platform::open_existing(config)?;
        let pairs = source.store.databases().into_iter().zip(target.store.databases());
        // Nothing is committed until all three have been copied.
        for copied in pairs.map(|(from, to)| copy(from, to)).collect::<anyhow::Result<Vec<_>>>()? {
            copied.commit()?;
        }
        // Opened again, since the copy may have brought the keys for hashing.
        audit::Command::Verify.run(&Platform::open_existing(Config::new(&flags)?)?)?;
        println!(
            "Copied. Point the three PLUGIPAY_DATABASE_URL settings at the new databases, and keep the secret key."
        );
        Ok(())
    }
}

fn copy(from: &Database, to: &Database) -> anyhow::Result<Transaction> {
    // A transaction on the source too, so that all its tables are read at one moment.
    let (mut source, mut target) = (from.begin()?, to.begin()?);
    for table in schema::tables(from.region.is_some()) {
        let rows = Rows::all(table);
        ensure!(rows.count(&mut target)? == 0, "the target for {} is not empty", from.name());
        rows.read(&mut source, |batch, _| rows.write(&mut target, batch))?;
        let count = rows.count(&mut source)?;
        ensure!(
            rows.count(&mut target)? == count,
            "the copy of {table} does not have the {count} rows of the original"
        );
        println!("{} {table}: {count}", from.name());
    }
    Ok(target)
}
