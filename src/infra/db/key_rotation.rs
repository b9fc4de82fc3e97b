//! Rotation of the secret key. Each database stores the fingerprint of every key that may have encrypted data in it,
//! and opens only when all of those keys are configured.

use std::thread;
use std::time::Duration;

use diesel::prelude::*;

use super::manifest::table_names;
use super::schema::{hash_keys, installation};
use super::{Database, Lock, Rows, Store, unless_duplicate};
use crate::types::error::{Error, Result};
use crate::types::values::{HashKeys, Keyring};

/// How often a running server repeats [`register_key`].
pub const REGISTER_INTERVAL: Duration = Duration::from_millis(500);

/// Registers the current key in every database, and loads the installation's hashing keys into the keyring.
pub fn register_and_load(store: &Store, keys: Keyring) -> Result<Keyring> {
    let directory = &store.directory;
    let fingerprints = fingerprints_of(directory)?;
    let has_hash_keys = Rows::all("hash_keys").count(&mut *directory.reader()?)? > 0;
    // The hashing keys derive from the first secret key. On the first rotation they are stored, so that existing hashes
    // still match once that key is gone.
    if let Some(first) =
        keys.by_fingerprint(&fingerprints).filter(|_| fingerprints != keys.current.fingerprint() && !has_hash_keys)
    {
        let row = (
            hash_keys::id.eq(1),
            hash_keys::sealed_keys.eq(Keyring::new(first.clone(), Vec::new()).encrypt(&HashKeys::from(first))?),
        );
        unless_duplicate(diesel::insert_into(hash_keys::table).values(row).execute(&mut *directory.writer()?))?;
    }
    store.databases().into_iter().try_for_each(|database| register_key(database, &keys))?;
    let ciphertext: Option<String> =
        hash_keys::table.select(hash_keys::sealed_keys).first(&mut *directory.reader()?).optional()?;
    Ok(match ciphertext.map(|ciphertext| keys.decrypt(&ciphertext)).transpose()? {
        Some(hash_keys) => keys.with_hash_keys(hash_keys),
        None => keys,
    })
}

/// Adds the current key's fingerprint. A server repeats this, so that its key cannot be retired while it is in use.
pub fn register_key(database: &Database, keys: &Keyring) -> Result<()> {
    let fingerprint = keys.current.fingerprint();
    while let Some(fingerprints) =
        Some(fingerprints_of(database)?).filter(|fingerprints| !fingerprints.contains(&fingerprint))
    {
        let unchanged = installation::table.filter(installation::secret_check.eq(&fingerprints));
        let with_our_fingerprint = installation::secret_check.eq(format!("{fingerprints} {fingerprint}"));
        diesel::update(unchanged).set(with_our_fingerprint).execute(&mut *database.writer()?)?;
    }
    Ok(())
}

/// Whether a rotation is under way: some database lists more than one key's fingerprint.
pub fn is_unfinished(store: &Store) -> Result<bool> {
    store
        .databases()
        .into_iter()
        .try_fold(false, |found, database| Ok(found || fingerprints_of(database)?.contains(' ')))
}

/// Re-encrypts all data under the current key while servers keep running, and reports each batch with its table.
pub fn reencrypt_all(
    store: &Store,
    keys: &Keyring,
    lock: &mut Lock,
    mut report: impl FnMut(&Database, &str, usize),
) -> Result<()> {
    let mut nothing_rewritten = false;
    // A concurrent write may put back a value that it read earlier, so passes repeat until one finds nothing to do.
    while !nothing_rewritten {
        nothing_rewritten = true;
        for database in store.databases() {
            database.wait_for_writes()?;
            for table in table_names(database.region.is_some()) {
                let rows = Rows::all(table);
                let columns = rows.columns(&mut *database.reader()?)?;
                for column in columns.iter().filter(|column| is_encrypted_column(column)) {
                    let no_key_error = |_| {
                        Error::conflict(english!(
                            "no key opens a value of {table}.{column} in {}; add the key that sealed it to PLUGIPAY_OLD_SECRET_KEYS",
                            database.name()
                        ))
                    };
                    rows.rewrite(
                        database,
                        lock,
                        column,
                        &|ciphertext| keys.reencrypt(ciphertext).map_err(no_key_error),
                        &mut |count| {
                            nothing_rewritten = false;
                            report(database, table, count);
                        },
                    )?;
                }
            }
        }
    }
    store.databases().into_iter().try_for_each(|database| {
        lock.require_held()?;
        let keep_only_current_key =
            diesel::update(installation::table).set(installation::secret_check.eq(keys.current.fingerprint()));
        keep_only_current_key.execute(&mut *database.writer()?)?;
        database.truncate_wal()
    })?;
    // A server that still uses another key registers it again during this wait.
    thread::sleep(3 * REGISTER_INTERVAL);
    if is_unfinished(store)? {
        return Err(Error::conflict(english!(
            "a server still seals with another key; restart it with the new key as PLUGIPAY_SECRET_KEY, and run this again"
        )));
    }
    Ok(())
}

/// `payload` is a job's content, and `outcome` is the result that is stored for an idempotency key.
fn is_encrypted_column(column: &str) -> bool {
    column.starts_with("sealed_") || ["payload", "outcome"].contains(&column)
}

/// The fingerprints of the keys that are registered in the database, separated by spaces.
fn fingerprints_of(database: &Database) -> Result<String> {
    installation::table.select(installation::secret_check).first(&mut *database.reader()?).map_err(Error::from)
}
