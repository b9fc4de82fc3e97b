//! Password hashing with Argon2id. It runs on a few dedicated threads, so that a burst of sign-ins uses bounded memory
//! and leaves cores for pages.

use std::{
    collections::BTreeSet,
    sync::{Arc, LazyLock, mpsc},
    thread,
};

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use parking_lot::Mutex;

use crate::infra::platform::Platform;
use crate::types::error::{Error, Parsed, Result};

pub const MIN_PASSWORD_LENGTH: usize = 10;
const MAX_PASSWORD_LENGTH: usize = 256;
const MAX_QUEUED_HASHES: usize = 64;

/// Fails if the operator has turned password sign-in off.
pub fn require_passwords(platform: &Platform) -> Result<()> {
    if platform.config.passwords {
        Ok(())
    } else {
        Err(Error::Forbidden(t!("Passwords are turned off on this server.")))
    }
}

/// Argon2id with the configured memory, one pass and one lane.
fn argon2(platform: &Platform) -> Argon2<'static> {
    argon2::Params::new(platform.config.password_memory_kib, 1, 1, None).unwrap_or_default().into()
}

pub(super) struct Password(String);

impl Password {
    pub fn parse(text: &str) -> Parsed<Self> {
        match text.chars().count() {
            ..MIN_PASSWORD_LENGTH => Err(t!("Use at least {least} characters.", least = MIN_PASSWORD_LENGTH)),
            MIN_PASSWORD_LENGTH..=MAX_PASSWORD_LENGTH => {
                Ok(Self(ComposingNormalizer::new_nfkc().normalize(text).into()))
            }
            _ => Err(t!("Use at most {most} characters.", most = MAX_PASSWORD_LENGTH)),
        }
    }

    pub fn hash(self, platform: &Platform) -> Result<HashedPassword> {
        let is_common = is_common(&self.0);
        let argon2 = argon2(platform);
        let hash = run_on_hasher_thread(move || argon2.hash_password(self.0.as_bytes()).map(|hash| hash.to_string()))?;
        Ok(HashedPassword { hash: hash.map_err(Error::internal)?, is_common })
    }
}

pub(super) struct HashedPassword {
    pub hash: String,
    pub is_common: bool,
}

/// Whether the password is among the 100,000 most often leaked.
pub(super) fn is_common(password: &str) -> bool {
    [password, &password.to_lowercase()].into_iter().any(passwords::analyzer::is_common_password)
}

/// Verifies a password against `hash`. With no hash it takes just as long, so that timing does not reveal whether an
/// account exists.
pub(super) fn matches(platform: &Platform, hash: Option<&str>, typed: &str) -> Result<bool> {
    // A hash from data format 1 may be of a password that was not Unicode-normalised, so each normal form is tried.
    let normal_forms = BTreeSet::from(
        [
            ComposingNormalizer::new_nfkc().normalize(typed),
            ComposingNormalizer::new_nfc().normalize(typed),
            DecomposingNormalizer::new_nfd().normalize(typed),
            typed.into(),
        ]
        .map(String::from),
    );
    let hash = hash.and_then(|hash| PasswordHash::new(hash).ok());
    let argon2 = argon2(platform);
    run_on_hasher_thread(move || {
        normal_forms.iter().any(|form| match &hash {
            Some(hash) => argon2.verify_password(form.as_bytes(), hash).is_ok(),
            None => {
                std::hint::black_box(argon2.hash_password(form.as_bytes()).is_ok());
                false
            }
        })
    })
}

type Task = Box<dyn FnOnce() + Send>;

fn run_on_hasher_thread<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    static TASKS: LazyLock<mpsc::SyncSender<Task>> = LazyLock::new(start_hashers);
    let (reply, result) = mpsc::channel();
    let task = Box::new(move || drop(reply.send(work())));
    let busy = |_| Error::Unavailable(t!("Many people are signing in right now. Try again in a few seconds."));
    TASKS.try_send(task).map_err(busy)?;
    result.recv().map_err(Error::internal)
}

fn start_hashers() -> mpsc::SyncSender<Task> {
    let (sender, receiver) = mpsc::sync_channel::<Task>(MAX_QUEUED_HASHES);
    let receiver = Arc::new(Mutex::new(receiver));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    for _ in 0..(cores / 2).clamp(1, 4) {
        let receiver = Arc::clone(&receiver);
        thread::spawn(move || std::iter::from_fn(|| receiver.lock().recv().ok()).for_each(|task| task()));
    }
    sender
}
