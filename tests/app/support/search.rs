//! Looks for a word in everything that an installation stores.

use std::collections::BTreeSet;
use std::fs;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use chacha20poly1305::aead::Aead;
use chacha20poly1305::{KeyInit, XChaCha20Poly1305, XNonce};
use hmac::{Hmac, Mac};

use super::*;

impl App {
    /// Where the word is, in any capitals: each place as `table.column`, or `outbox`. Encrypted values are decrypted
    /// with the secret key `key`, and the pieces of an import's file are decoded.
    pub fn places_with(&self, word: &str, key: &str) -> Vec<String> {
        let has_word = |bytes: &[u8]| String::from_utf8_lossy(bytes).to_lowercase().contains(&word.to_lowercase());
        let mut places = BTreeSet::new();
        for database in [DIRECTORY, JAKARTA, SINGAPORE] {
            for table in self.tables(database) {
                for row in self.rows(database, &table) {
                    for (column, value) in row.as_object().unwrap() {
                        let text = value.as_str().unwrap_or_default();
                        let is_encrypted = column.starts_with("sealed_") || ["payload", "outcome"].contains(&&**column);
                        let plain = match text {
                            "" => Vec::new(),
                            _ if is_encrypted => decrypt(text, key),
                            _ => STANDARD.decode(text).unwrap_or_default(),
                        };
                        if has_word(&plain) || (!is_encrypted && has_word(text.as_bytes())) {
                            places.insert(format!("{table}.{column}"));
                        }
                    }
                }
            }
        }
        for file in fs::read_dir(self.folder().join("outbox")).into_iter().flatten() {
            let mail = Mail::parse(fs::read(file.unwrap().path()).unwrap());
            if has_word([mail.to, mail.to_name, mail.subject, mail.text, mail.html].concat().as_bytes()) {
                places.insert("outbox".into());
            }
        }
        places.into_iter().collect()
    }

    /// Whether the word is in Jakarta's SQLite files. Another process reads them, since closing a file here would drop
    /// the locks that the server holds on it.
    pub fn has_in_files(&self, word: &str) -> bool {
        let files = fs::read_dir(self.folder()).unwrap().map(|file| file.unwrap().path());
        let files = files.filter(|file| file.to_string_lossy().contains(JAKARTA));
        let search = std::process::Command::new("grep").args(["-qai", word]).args(files).status().unwrap();
        assert!(matches!(search.code(), Some(0 | 1)));
        search.success()
    }
}

fn decrypt(stored: &str, key: &str) -> Vec<u8> {
    let key = Hmac::<sha2::Sha256>::new_from_slice(&hex::decode(key.trim()).unwrap()).unwrap();
    let key: [u8; 32] = key.chain_update("encryption").finalize().into_bytes().into();
    let bytes = STANDARD_NO_PAD.decode(stored).unwrap();
    let (nonce, ciphertext) = bytes.split_first_chunk::<24>().unwrap();
    XChaCha20Poly1305::new(&key.into()).decrypt(&XNonce::from(*nonce), ciphertext).unwrap()
}
