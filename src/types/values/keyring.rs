//! The server's keys. Encrypted data can be re-encrypted under a new secret key. A keyed hash cannot be recomputed
//! without its input, so the hashing keys remain those derived from the installation's first secret key.

use std::iter;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::secret::{SecretKey, hmac_sha256};
use crate::types::error::Result;

/// The purposes whose keys are derived directly from the secret key, as version 1 of the data format requires. The
/// key for any other purpose is derived from `HashKeys::root`.
const FORMAT_1_PURPOSES: [&str; 10] = [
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
    // The key for each of `FORMAT_1_PURPOSES`.
    first: Vec<(String, [u8; 32])>,
    // The key from which every other purpose's key is derived.
    root: [u8; 32],
}

impl From<&SecretKey> for HashKeys {
    fn from(key: &SecretKey) -> Self {
        let first = FORMAT_1_PURPOSES.map(|purpose| (purpose.into(), key.derive(purpose)));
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

    pub fn with_hash_keys(self, hash_keys: HashKeys) -> Self {
        Self { hash_keys, ..self }
    }

    pub fn by_fingerprint(&self, fingerprint: &str) -> Option<&SecretKey> {
        iter::once(&self.current).chain(&self.older).find(|key| key.fingerprint() == fingerprint)
    }

    /// The key for one purpose, so that no two uses share a key. It survives a change of the secret key.
    pub fn derive(&self, purpose: &str) -> [u8; 32] {
        let HashKeys { first, root } = &self.hash_keys;
        let format_1_key = first.iter().find(|(name, _)| name == purpose);
        format_1_key.map_or_else(|| hmac_sha256(root, purpose.as_bytes()), |(_, key)| *key)
    }

    /// A keyed hash of `value`, in hex. The value is hashed as JSON, so that `("ab", "c")` and `("a", "bc")` differ.
    pub fn sign(&self, purpose: &str, value: &impl Serialize) -> Result<String> {
        Ok(hex::encode(hmac_sha256(&self.derive(purpose), &serde_json::to_vec(value)?)))
    }

    pub fn encrypt(&self, value: &impl Serialize) -> Result<String> {
        self.current.encrypt(&serde_json::to_vec(value)?)
    }

    pub fn decrypt<T: DeserializeOwned>(&self, ciphertext: &str) -> Result<T> {
        let plaintext =
            self.current.decrypt(ciphertext).or_else(|error| self.decrypt_with_older(ciphertext).ok_or(error))?;
        Ok(serde_json::from_slice(&plaintext)?)
    }

    /// Re-encrypts a value under the current key. Returns `None` if it already uses that key.
    pub fn reencrypt(&self, ciphertext: &str) -> Result<Option<String>> {
        let Err(error) = self.current.decrypt(ciphertext) else { return Ok(None) };
        self.current.encrypt(&self.decrypt_with_older(ciphertext).ok_or(error)?).map(Some)
    }

    fn decrypt_with_older(&self, ciphertext: &str) -> Option<Vec<u8>> {
        self.older.iter().find_map(|key| key.decrypt(ciphertext).ok())
    }
}
