//! Limits on attempts. They are counted in the directory, so all servers share them and a restart keeps them.

use chrono::TimeDelta;
use diesel::prelude::*;

use crate::{
    error::{Error, Result},
    language::Phrase,
    platform::Platform,
    store::{schema::throttles, unless_duplicate},
    values::Instant,
};

pub const PASSWORDS: Throttle =
    Throttle::new("password attempts for this account", 10, TimeDelta::minutes(15), |most| {
        t!("Too many password attempts for this account: the limit is {most}.", most)
    });
pub const PASSWORDS_FROM_CLIENT: Throttle =
    Throttle::new("password attempts from your network", 100, TimeDelta::minutes(15), |most| {
        t!("Too many password attempts from your network: the limit is {most}.", most)
    });
pub const MAILS: Throttle = Throttle::new("emails to this address", 5, TimeDelta::hours(1), |most| {
    t!("Too many emails to this address: the limit is {most}.", most)
});
pub const MAILS_FROM_CLIENT: Throttle =
    Throttle::new("sign-ups and emails from your network", 200, TimeDelta::hours(1), |most| {
        t!("Too many sign-ups and emails from your network: the limit is {most}.", most)
    });

pub struct Throttle {
    /// Its counters are stored under this.
    name: &'static str,
    most: i64,
    window: TimeDelta,
    too_many: fn(i64) -> Phrase,
}

impl Throttle {
    pub const fn new(name: &'static str, most: i64, window: TimeDelta, too_many: fn(i64) -> Phrase) -> Self {
        Self { name, most, window, too_many }
    }

    /// Counts `amount` attempts by `subject`, or refuses all of them.
    pub fn spend(&self, platform: &Platform, subject: &str, amount: i64) -> Result<()> {
        if !platform.config.rate_limits {
            return Ok(());
        }
        let (now, hash) = (platform.now(), self.hash(platform, subject)?);
        let db = &mut *platform.store.directory.writer()?;
        let counter = throttles::table.find(&hash);
        let add = |db| {
            let has_room = counter.filter(throttles::used.le(self.most - amount)).filter(throttles::expires_at.gt(now));
            diesel::update(has_room).set(throttles::used.eq(throttles::used + amount)).execute(db)
        };
        diesel::delete(counter.filter(throttles::expires_at.le(now))).execute(db)?;
        let empty =
            (throttles::subject_hash.eq(&hash), throttles::used.eq(0), throttles::expires_at.eq(now + self.window));
        let state: Option<(i64, Instant)> =
            counter.select((throttles::used, throttles::expires_at)).first(db).optional()?;
        if state.is_none() {
            unless_duplicate(diesel::insert_into(throttles::table).values(empty).execute(db))?;
        }
        let (used, ends_at) = state.unwrap_or((0, now + self.window));
        if add(db)? == 1 { Ok(()) } else { Err(self.refusal(self.most - used, amount, ends_at - now)) }
    }

    /// Takes back an attempt that succeeded. Counting first keeps simultaneous guesses within the limit.
    pub fn refund(&self, platform: &Platform, subject: &str) -> Result<()> {
        self.give_back(platform, subject, 1)
    }

    pub fn give_back(&self, platform: &Platform, subject: &str, amount: i64) -> Result<()> {
        if platform.config.rate_limits {
            let counter = throttles::table.find(self.hash(platform, subject)?).filter(throttles::used.ge(amount));
            let less = diesel::update(counter).set(throttles::used.eq(throttles::used - amount));
            less.execute(&mut *platform.store.directory.writer()?)?;
        }
        Ok(())
    }

    pub fn lift(&self, platform: &Platform, subject: &str) -> Result<()> {
        let counter = throttles::table.find(self.hash(platform, subject)?);
        Ok(diesel::delete(counter).execute(&mut *platform.store.directory.writer()?).map(drop)?)
    }

    fn hash(&self, platform: &Platform, subject: &str) -> Result<String> {
        platform.key.sign("throttle", &(self.name, subject))
    }

    fn refusal(&self, left: i64, wanted: i64, wait: TimeDelta) -> Error {
        let minutes = wait.num_minutes() + 1;
        let advice = if (1..wanted).contains(&left) {
            t!("You have {left} left.", left)
        } else if minutes > 90 {
            t!("Try again in {count} hour." / "Try again in {count} hours.", count = (minutes + 59) / 60)
        } else {
            t!("Try again in {count} minute." / "Try again in {count} minutes.", count = minutes)
        };
        Error::Throttled {
            message: (self.too_many)(self.most).then(advice),
            retry_after_seconds: wait.num_seconds() + 1,
        }
    }
}
