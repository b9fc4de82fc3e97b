//! The server's keys. Encrypted data can be re-encrypted under a new secret key. A keyed hash cannot be recomputed
//! without its input, so the hashing keys remain those derived from the installation's first secret key.

use std::iter;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::secret::{SecretKey, hmac_sha256};
use crate::types::error::Result;

/// In format 1 these keys were derived directly from the secret key. Any other key is derived from `HashKeys::root`.
const FIRST_PURPOSES: [&str; 10] = [
    "audit entry",
    "audit seal",
    "cursor",
    "form",
    "idempotency key",
    "idempotent request",
    "recovery code",
    "session encryption",
    "session signing",
    "throttle",
];

/// The keys for hashing. They neither reveal the secret key that they were derived from, nor decrypt anything.
#[derive(Serialize, Deserialize)]
pub struct HashKeys {
    first: Vec<(String, [u8; 32])>,
    root: [u8; 32],
}

impl From<&SecretKey> for HashKeys {
    fn from(key: &SecretKey) -> Self {
        let first = FIRST_PURPOSES.map(|purpose| (purpose.into(), key.derive(purpose)));
        Self { first: first.into(), root: key.derive("hashing") }
    }
}

pub struct Keyring {
    pub current: SecretKey,
    /// Earlier secret keys, used only to decrypt data that has not been re-encrypted yet.
    older: Vec<SecretKey>,
    hash_keys: HashKeys,
}

impl Keyring {
    pub fn new(current: SecretKey, older: Vec<SecretKey>) -> Self {
        Self { hash_keys: HashKeys::from(&current), current, older }
    }

    pub fn hashing_with(self, hash_keys: HashKeys) -> Self {
        Self { hash_keys, ..self }
    }

    pub fn by_mark(&self, mark: &str) -> Option<&SecretKey> {
        iter::once(&self.current).chain(&self.older).find(|key| key.mark() == mark)
    }

    /// The key for one purpose, so that no two uses share a key. It survives a change of the secret key.
    pub fn derive(&self, purpose: &str) -> [u8; 32] {
        let HashKeys { first, root } = &self.hash_keys;
        let known = first.iter().find(|(name, _)| name == purpose);
        known.map_or_else(|| hmac_sha256(root, purpose.as_bytes()), |(_, key)| *key)
    }

    /// A keyed hash of `value`. It hashes the JSON, so that the parts of a tuple cannot run together.
    pub fn sign(&self, purpose: &str, value: &impl Serialize) -> Result<String> {
        Ok(hex::encode(hmac_sha256(&self.derive(purpose), &serde_json::to_vec(value)?)))
    }

    pub fn encrypt(&self, value: &impl Serialize) -> Result<String> {
        self.current.seal(&serde_json::to_vec(value)?)
    }

    pub fn decrypt<T: DeserializeOwned>(&self, sealed: &str) -> Result<T> {
        let plain = self.current.open(sealed).or_else(|refusal| self.open_with_older(sealed).ok_or(refusal))?;
        Ok(serde_json::from_slice(&plain)?)
    }

    /// Re-encrypts a value under the current key. Returns `None` if it already uses that key.
    pub fn reseal(&self, sealed: &str) -> Result<Option<String>> {
        let Err(refusal) = self.current.open(sealed) else { return Ok(None) };
        self.current.seal(&self.open_with_older(sealed).ok_or(refusal)?).map(Some)
    }

    fn open_with_older(&self, sealed: &str) -> Option<Vec<u8>> {
        self.older.iter().find_map(|key| key.open(sealed).ok())
    }
}
