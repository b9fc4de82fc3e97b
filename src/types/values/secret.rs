//! The server's secret key, random tokens and HMACs.

use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use chacha20poly1305::aead::Aead;
use chacha20poly1305::{KeyInit, XChaCha20Poly1305, XNonce};
use hmac::{Hmac, Mac};
use rand::distr::{Alphanumeric, SampleString};
use sha2::{Digest, Sha256};
use subtle::ConstantTimeEq;

use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;

/// A random token of 32 letters and digits, about 190 bits.
pub fn random_token() -> String {
    Alphanumeric.sample_string(&mut rand::rng(), 32)
}

/// The hash that is stored in place of a token. Tokens are random, so a fast hash is enough.
pub fn hash_token(token: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(token))
}

/// Compares two secrets in constant time.
pub fn constant_time_eq(one: &str, other: &str) -> bool {
    one.as_bytes().ct_eq(other.as_bytes()).into()
}

/// HMAC-SHA256 in hex, as request and webhook signatures use it.
pub fn hmac_hex(secret: &str, message: &str) -> String {
    hex::encode(hmac_sha256(secret.as_bytes(), message.as_bytes()))
}

pub(super) fn hmac_sha256(key: &[u8], message: &[u8]) -> [u8; 32] {
    let Ok(mac) = Hmac::<Sha256>::new_from_slice(key) else { unreachable!("HMAC takes a key of any length") };
    mac.chain_update(message).finalize().into_bytes().into()
}

#[derive(Clone)]
pub struct SecretKey([u8; 32]);

impl SecretKey {
    pub fn generate() -> Self {
        Self(rand::random())
    }

    pub fn to_hex(&self) -> String {
        hex::encode(self.0)
    }

    /// Identifies this key without revealing it. Each database stores the fingerprints of the keys that it needs.
    pub fn fingerprint(&self) -> String {
        hex::encode(self.derive("installation"))
    }

    /// A key for one purpose, so that no two uses share a key.
    pub(super) fn derive(&self, purpose: &str) -> [u8; 32] {
        hmac_sha256(&self.0, purpose.as_bytes())
    }

    pub(super) fn encrypt(&self, plaintext: &[u8]) -> Result<String> {
        let nonce: [u8; 24] = rand::random();
        let ciphertext = self.cipher().encrypt(&nonce.into(), plaintext).map_err(Error::internal)?;
        Ok(STANDARD_NO_PAD.encode([&nonce[..], &ciphertext].concat()))
    }

    pub(super) fn decrypt(&self, stored: &str) -> Result<Vec<u8>> {
        let bytes = STANDARD_NO_PAD.decode(stored).map_err(Error::internal)?;
        let (nonce, ciphertext) =
            bytes.split_first_chunk::<24>().ok_or_else(|| Error::unexpected("a secret is cut short"))?;
        self.cipher().decrypt(&XNonce::from(*nonce), ciphertext).map_err(Error::internal)
    }

    fn cipher(&self) -> XChaCha20Poly1305 {
        XChaCha20Poly1305::new(&self.derive("encryption").into())
    }
}

impl FromStr for SecretKey {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let mut key = [0; 32];
        hex::decode_to_slice(text.trim(), &mut key).map_err(|_| english!("it must be 64 hex digits"))?;
        Ok(Self(key))
    }
}
