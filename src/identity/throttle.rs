//! Limits on attempts. The counters are in the directory, so all servers share them and they survive a restart.

use chrono::TimeDelta;
use diesel::prelude::*;

use crate::infra::db::schema::throttles;
use crate::infra::db::{Db, unless_duplicate};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::Timestamp;

pub const PASSWORDS: Throttle =
    Throttle::new("password attempts for this account", 10, TimeDelta::minutes(15), |most| {
        t!("Too many password attempts for this account: the limit is {most}.", most)
    });
pub const PASSWORDS_FROM_CLIENT: Throttle =
    Throttle::new("password attempts from your network", 100, TimeDelta::minutes(15), |most| {
        t!("Too many password attempts from your network: the limit is {most}.", most)
    });
pub const MAILS: Throttle = Throttle::new("emails to this address", 5, TimeDelta::hours(1), |most| {
    t!("Too many emails to this recipient: the limit is {most}.", most)
});
pub const MAILS_FROM_CLIENT: Throttle =
    Throttle::new("sign-ups and emails from your network", 200, TimeDelta::hours(1), |most| {
        t!("Too many sign-ups and emails from your network: the limit is {most}.", most)
    });

/// All clients with unverified IP addresses together get this many times one client's limit.
const SHARED_LIMIT_FACTOR: i64 = 20;

/// A limit on attempts in a fixed window, counted separately for each subject, such as an email or IP address.
#[derive(Clone, Copy)]
pub struct Throttle {
    /// The name under which the counters are stored.
    name: &'static str,
    limit: i64,
    window: TimeDelta,
    /// Builds the error message from the limit.
    limit_message: fn(i64) -> Phrase,
}

/// Attempts that were counted against a [`Throttle`], and can be refunded.
pub struct Attempts {
    /// The counter's key: a keyed hash of the throttle's name and the subject.
    hash: String,
    amount: i64,
}

impl Throttle {
    pub const fn new(name: &'static str, limit: i64, window: TimeDelta, limit_message: fn(i64) -> Phrase) -> Self {
        Self { name, limit, window, limit_message }
    }

    /// The larger limit that all clients with unverified IP addresses share.
    pub(super) fn shared_limit(self) -> Self {
        let limit_message =
            |_| t!("This server is getting too many attempts from browsers that have not signed in before.");
        Self { limit: self.limit * SHARED_LIMIT_FACTOR, limit_message, ..self }
    }

    /// Counts `amount` attempts by `subject`, or rejects all of them.
    pub fn record(&self, platform: &Platform, subject: &str, amount: i64) -> Result<Attempts> {
        let attempts = Attempts { hash: self.hash(platform, subject)?, amount };
        if platform.config.rate_limits {
            self.count(&mut *platform.store.directory.writer()?, &attempts, platform.now())?;
        }
        Ok(attempts)
    }

    /// Counts one attempt inside a transaction, so that it counts only if that commits.
    pub(super) fn record_in_transaction(&self, db: &mut Db, platform: &Platform, subject: &str) -> Result<()> {
        let attempts = Attempts { hash: self.hash(platform, subject)?, amount: 1 };
        if platform.config.rate_limits { self.count(db, &attempts, platform.now()) } else { Ok(()) }
    }

    /// Adds the attempts to their counter, opening a new window if needed. Fails if that would exceed the limit.
    fn count(&self, db: &mut Db, Attempts { hash, amount }: &Attempts, now: Timestamp) -> Result<()> {
        let counter = throttles::table.find(hash);
        // A window that ends too far ahead was opened by a wrong clock, and would lock the subject out until then.
        let is_window_over = throttles::expires_at.le(now).or(throttles::expires_at.gt(now + self.window * 2));
        diesel::delete(counter.filter(is_window_over)).execute(db)?;
        let state: Option<(i64, Timestamp)> =
            counter.select((throttles::used, throttles::expires_at)).first(db).optional()?;
        let (used, ends_at) = state.unwrap_or((0, now + self.window));
        if state.is_none() {
            let empty = (throttles::subject_hash.eq(hash), throttles::used.eq(0), throttles::expires_at.eq(ends_at));
            // In a savepoint, so that a concurrent insert by another server does not abort the transaction.
            unless_duplicate(db.transaction(|db| diesel::insert_into(throttles::table).values(empty).execute(db)))?;
        }
        let has_room = counter.filter(throttles::used.le(self.limit - amount)).filter(throttles::expires_at.gt(now));
        match diesel::update(has_room).set(throttles::used.eq(throttles::used + amount)).execute(db)? {
            0 => Err(self.throttled_error(self.limit - used, *amount, ends_at - now)),
            _ => Ok(()),
        }
    }

    pub fn reset(&self, platform: &Platform, subject: &str) -> Result<()> {
        let counter = throttles::table.find(self.hash(platform, subject)?);
        Ok(diesel::delete(counter).execute(&mut *platform.store.directory.writer()?).map(drop)?)
    }

    fn hash(&self, platform: &Platform, subject: &str) -> Result<String> {
        platform.key.sign("throttle", &(self.name, subject))
    }

    fn throttled_error(&self, left: i64, wanted: i64, wait: TimeDelta) -> Error {
        let minutes = wait.num_minutes() + 1;
        let advice = if (1..wanted).contains(&left) {
            t!("You have {left} left.", left)
        } else if minutes > 90 {
            t!("Try again in {count} hour." / "Try again in {count} hours.", count = (minutes + 59) / 60)
        } else {
            t!("Try again in {count} minute." / "Try again in {count} minutes.", count = minutes)
        };
        Error::Throttled {
            message: (self.limit_message)(self.limit).then(advice),
            retry_after_seconds: wait.num_seconds() + 1,
        }
    }
}

impl Attempts {
    /// Takes these attempts off the counter, after a success or a change that was not saved. They are counted
    /// beforehand so that concurrent attempts stay within the limit.
    pub fn refund(self, platform: &Platform) -> Result<()> {
        if platform.config.rate_limits {
            let counter = throttles::table.find(self.hash).filter(throttles::used.ge(self.amount));
            let decrement = diesel::update(counter).set(throttles::used.eq(throttles::used - self.amount));
            decrement.execute(&mut *platform.store.directory.writer()?)?;
        }
        Ok(())
    }
}
