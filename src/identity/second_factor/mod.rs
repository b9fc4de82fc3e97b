//! An authenticator app as a second factor, with recovery codes for when it is lost.

mod totp;

use chrono::TimeDelta;
use diesel::prelude::*;
use rand::seq::IndexedRandom;
pub use totp::Setup;

use super::{
    Attempt, Confirmed, User, directory::DirectoryChange, notices, sign_ins, sign_ins::SignIn, throttle::Throttle,
};
use crate::{
    error::{Error, Result},
    platform::Platform,
    store::{
        schema,
        schema::{recovery_codes, users},
    },
    values::hash_token,
};

const GUESSES: [Throttle; 2] = [
    Throttle::new("wrong codes", 5, TimeDelta::minutes(15)),
    Throttle::new("wrong codes in a day", 30, TimeDelta::days(1)),
];
const RECOVERY_CODES: usize = 10;
/// Without the characters that look like each other.
const RECOVERY_ALPHABET: &[u8] = b"abcdefghjkmnpqrstuvwxyz23456789";

/// Ends the person's other sign-ins, which have not passed it. Returns the recovery codes.
pub fn turn_on(
    attempt: &Attempt,
    user: &User,
    sign_in: &SignIn,
    confirmed: &Confirmed,
    setup: &Setup,
    code: &str,
) -> Result<Vec<String>> {
    attempt.write(|change| {
        if !user.email_verified {
            return Err(Error::conflict("Verify your address first."));
        }
        let step = totp::step_of(&setup.secret, code, change.now).ok_or_else(wrong_code)?;
        let secret =
            (users::sealed_totp_secret.eq(change.platform.key.encrypt(&setup.secret)?), users::totp_last_step.eq(step));
        let without_one = users::table.find(confirmed.user_id()).filter(users::sealed_totp_secret.is_null());
        if diesel::update(without_one).set(secret).execute(change.db())? == 0 {
            return Err(Error::conflict("You have an authenticator already."));
        }
        sign_ins::end_all(change.db(), user.id, Some(sign_in.id))?;
        mark_sign_ins(change, user, true)?;
        change.announce(user, "Two-factor security was turned on")?;
        replace_recovery_codes(change, user, RECOVERY_CODES)
    })
}

pub fn turn_off(attempt: &Attempt, user: &User, confirmed: &Confirmed, code: &str) -> Result<()> {
    confirmed.require_of(user.id)?;
    with_code(attempt, user, code, |change| {
        forget_authenticator(change, user)?;
        change.announce(user, "Two-factor security was turned off")
    })
}

/// By the operator, for someone who has lost both their phone and their codes. It ends every sign-in of theirs.
pub fn reset(attempt: &Attempt, user: &User, reason: &str) -> Result<()> {
    GUESSES.iter().try_for_each(|throttle| throttle.lift(&attempt.platform, user.id.as_str()))?;
    attempt.write(|change| {
        forget_authenticator(change, user)?;
        sign_ins::end_all(change.db(), user.id, None)?;
        let url = change.platform.config.url("/dashboard/account/two-factor");
        change.mail(user.recipient(), notices::second_factor_reset(reason, url))
    })
}

fn forget_authenticator(change: &mut DirectoryChange, user: &User) -> Result<()> {
    diesel::update(users::table.find(user.id))
        .set(users::sealed_totp_secret.eq(None::<String>))
        .execute(change.db())?;
    mark_sign_ins(change, user, false)?;
    replace_recovery_codes(change, user, 0).map(drop)
}

pub fn renew_recovery_codes(attempt: &Attempt, user: &User, code: &str) -> Result<Vec<String>> {
    with_code(attempt, user, code, |change| {
        change.announce(user, "You have new recovery codes")?;
        replace_recovery_codes(change, user, RECOVERY_CODES)
    })
}

pub fn complete_sign_in(attempt: &Attempt, token: &str, code: &str) -> Result<()> {
    let Some(user) = sign_ins::awaiting_code(&attempt.platform, token)? else {
        return attempt.earlier_outcome()?.ok_or_else(|| Error::Gone("That took too long. Sign in again.".into()));
    };
    with_code(attempt, &user, code, |change| {
        let passed = (schema::sign_ins::awaits_code.eq(false), schema::sign_ins::has_second_factor.eq(true));
        Ok(diesel::update(schema::sign_ins::table.find(hash_token(token)))
            .set(passed)
            .execute(change.db())
            .map(drop)?)
    })
}

pub fn recovery_codes_left(platform: &Platform, user: &User) -> Result<i64> {
    Ok(recovery_codes::table
        .filter(recovery_codes::user_id.eq(user.id))
        .count()
        .get_result(&mut *platform.store.directory.reader()?)?)
}

/// Spends the code, from the authenticator or a recovery code, in the transaction of `act`.
fn with_code<T>(
    attempt: &Attempt,
    user: &User,
    code: &str,
    act: impl FnOnce(&mut DirectoryChange) -> Result<T>,
) -> Result<T>
where
    T: serde::Serialize + serde::de::DeserializeOwned,
{
    let platform = &attempt.platform;
    GUESSES.iter().try_for_each(|throttle| throttle.spend(platform, user.id.as_str(), 1))?;
    let outcome =
        attempt.write(|change| if spend_code(change, user, code)? { act(change) } else { Err(wrong_code()) })?;
    GUESSES.iter().try_for_each(|throttle| throttle.refund(platform, user.id.as_str()))?;
    Ok(outcome)
}

fn spend_code(change: &mut DirectoryChange, user: &User, code: &str) -> Result<bool> {
    let Some(sealed) = &user.sealed_totp_secret else { return Ok(false) };
    let secret: Vec<u8> = change.platform.key.decrypt(sealed)?;
    let spent = match totp::step_of(&secret, code, change.now) {
        Some(step) => diesel::update(users::table.find(user.id).filter(users::totp_last_step.lt(step)))
            .set(users::totp_last_step.eq(step))
            .execute(change.db())?,
        None => diesel::delete(recovery_codes::table.find((user.id, hash_code(change.platform, code)?)))
            .execute(change.db())?,
    };
    Ok(spent == 1)
}

fn replace_recovery_codes(change: &mut DirectoryChange, user: &User, count: usize) -> Result<Vec<String>> {
    diesel::delete(recovery_codes::table.filter(recovery_codes::user_id.eq(user.id))).execute(change.db())?;
    let half = || {
        (0..5)
            .filter_map(|_| RECOVERY_ALPHABET.choose(&mut rand::rng()))
            .map(|byte| char::from(*byte))
            .collect::<String>()
    };
    let codes: Vec<String> = (0..count).map(|_| format!("{}-{}", half(), half())).collect();
    for code in &codes {
        let row =
            (recovery_codes::user_id.eq(user.id), recovery_codes::code_hash.eq(hash_code(change.platform, code)?));
        diesel::insert_into(recovery_codes::table).values(row).execute(change.db())?;
    }
    Ok(codes)
}

/// Keyed, since a code is short enough to be searched for.
fn hash_code(platform: &Platform, code: &str) -> Result<String> {
    platform.key.sign("recovery code", &code.to_lowercase().replace([' ', '-'], ""))
}

fn mark_sign_ins(change: &mut DirectoryChange, user: &User, has_second_factor: bool) -> Result<()> {
    let theirs = schema::sign_ins::table.filter(schema::sign_ins::user_id.eq(user.id));
    Ok(diesel::update(theirs)
        .set(schema::sign_ins::has_second_factor.eq(has_second_factor))
        .execute(change.db())
        .map(drop)?)
}

fn wrong_code() -> Error {
    Error::invalid("code", "That code is wrong, or has been used already. Wait for the next one.")
}
