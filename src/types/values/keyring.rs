//! The keys that a server works with. What is sealed can be sealed afresh under a new key. A keyed hash cannot be
//! made again without its input, so the keys for hashing stay as the installation's first secret key gave them.

use std::iter;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::secret::{SecretKey, hmac_sha256};
use crate::types::error::Result;

/// The first release derived these straight from the secret key. Any other purpose is derived from a root.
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

/// They do not give away the secret key that they came from, and they open nothing that it sealed.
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
    /// These only open what has not been sealed afresh yet.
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

    /// A lasting key for one purpose, so that no two uses share one.
    pub fn derive(&self, purpose: &str) -> [u8; 32] {
        let HashKeys { first, root } = &self.hash_keys;
        let known = first.iter().find(|(name, _)| name == purpose);
        known.map_or_else(|| hmac_sha256(root, purpose.as_bytes()), |(_, key)| *key)
    }

    /// A keyed hash of `value` as JSON, which keeps the parts of a tuple apart.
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

    /// The same value under the current key, if an older one sealed it.
    pub fn reseal(&self, sealed: &str) -> Result<Option<String>> {
        let Err(refusal) = self.current.open(sealed) else { return Ok(None) };
        self.current.seal(&self.open_with_older(sealed).ok_or(refusal)?).map(Some)
    }

    fn open_with_older(&self, sealed: &str) -> Option<Vec<u8>> {
        self.older.iter().find_map(|key| key.open(sealed).ok())
    }
}
