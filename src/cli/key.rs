use std::sync::Arc;

use super::plural::count;
use crate::infra::db::{Task, key_rotation};
use crate::infra::platform::Platform;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Re-encrypt everything under the current secret key. It works while serving, and can be stopped and run again
    Reseal,
}

impl Command {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        // The lock stops a region move from copying rows that are encrypted with the old key into a region that has
        // already been re-encrypted.
        let lock = &mut platform.store.lock(Task::Command("key reseal"))?;
        key_rotation::reencrypt_all(&platform.store, &platform.key, lock, |database, table, number| {
            outln!("{}: sealed {} of {table} afresh", database.name(), count(number, "value"));
        })?;
        outln!(
            "Everything is sealed with the current key. PLUGIPAY_OLD_SECRET_KEYS can go, but older backups need it."
        );
        Ok(())
    }
}
