//! Argon2id, on a few threads of its own, so that a burst of sign-ins takes bounded memory and leaves cores for pages.

use std::{
    sync::{Arc, LazyLock, mpsc},
    thread,
};

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use parking_lot::Mutex;

use super::{User, sign_ins::SignIn, throttle};
use crate::{
    error::{Error, Parsed, Result},
    platform::Platform,
    values::UserId,
};

const MOST_WAITING: usize = 64;
const CONFIRMATION_LIFETIME: chrono::TimeDelta = chrono::TimeDelta::minutes(5);

pub fn require_passwords(platform: &Platform) -> Result<()> {
    if platform.config.passwords {
        Ok(())
    } else {
        Err(Error::Forbidden("Passwords are turned off on this server.".into()))
    }
}

/// OWASP's setting of 46 MiB and one pass. Its 19 MiB setting is as strong, but glibc gives a freed block back at once
/// only if it is over 32 MiB, and a burst of sign-ins left many behind.
fn argon2() -> Argon2<'static> {
    argon2::Params::new(46 * 1024, 1, 1, None).unwrap_or_default().into()
}

pub(super) struct Password(String);

impl Password {
    pub fn parse(text: &str) -> Parsed<Self> {
        match text.chars().count() {
            ..10 => Err("Use at least 10 characters.".into()),
            257.. => Err("Use at most 256 characters.".into()),
            _ => Ok(Self(text.into())),
        }
    }

    pub fn hash(self) -> Result<String> {
        on_hasher(move || argon2().hash_password(self.0.as_bytes()).map(|hash| hash.to_string()))?
            .map_err(Error::internal)
    }
}

/// Takes as long with no hash as with one, so that the time does not tell whether an account exists.
pub(super) fn matches(hash: Option<&str>, typed: &str) -> Result<bool> {
    let (hash, typed) = (hash.and_then(|hash| PasswordHash::new(hash).ok()), typed.to_owned());
    on_hasher(move || match hash {
        Some(hash) => argon2().verify_password(typed.as_bytes(), &hash).is_ok(),
        None => {
            std::hint::black_box(argon2().hash_password(typed.as_bytes()).is_ok());
            false
        }
    })
}

/// Proof that a person has just shown again who they are.
pub struct Confirmed(pub(super) UserId);

impl Confirmed {
    pub fn by_password(platform: &Platform, user: &User, field: &str, typed: &str) -> Result<Self> {
        require_passwords(platform)?;
        throttle::PASSWORDS.spend(platform, user.email.as_str(), 1)?;
        if !matches(user.password_hash.as_deref(), typed)? {
            return Err(Error::invalid(field, "That is not your password."));
        }
        throttle::PASSWORDS.refund(platform, user.email.as_str())?;
        Ok(Self(user.id))
    }

    /// If they have just signed in afresh at the identity provider.
    pub fn by_provider(platform: &Platform, user: &User, sign_in: &SignIn) -> Option<Self> {
        sign_in.confirmed_at.filter(|at| platform.now() - *at < CONFIRMATION_LIFETIME).map(|_| Self(user.id))
    }

    pub fn user_id(&self) -> UserId {
        self.0
    }
}

type Task = Box<dyn FnOnce() + Send>;

fn on_hasher<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    static TASKS: LazyLock<mpsc::SyncSender<Task>> = LazyLock::new(start_hashers);
    let (reply, result) = mpsc::channel();
    let task = Box::new(move || drop(reply.send(work())));
    let busy = |_| Error::Unavailable("Many people are signing in just now. Try again in a few seconds.".into());
    TASKS.try_send(task).map_err(busy)?;
    result.recv().map_err(Error::internal)
}

fn start_hashers() -> mpsc::SyncSender<Task> {
    let (sender, receiver) = mpsc::sync_channel::<Task>(MOST_WAITING);
    let receiver = Arc::new(Mutex::new(receiver));
    let cores = thread::available_parallelism().map_or(1, usize::from);
    for _ in 0..(cores / 2).clamp(1, 4) {
        let receiver = Arc::clone(&receiver);
        thread::spawn(move || std::iter::from_fn(|| receiver.lock().recv().ok()).for_each(|task| task()));
    }
    sender
}
