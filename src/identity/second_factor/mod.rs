//! Two-factor authentication: an authenticator app or a passkey, with recovery codes in case they are lost.

pub mod recovery_codes;
mod totp;

use chrono::TimeDelta;
use diesel::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use totp::Setup;

use super::directory::DirectoryChange;
use super::sign_ins::{self, SignIn};
use super::throttle::Throttle;
use super::{Reauthenticated, RequestContext, User, notices, users};
use crate::infra::db::schema::{self, users as table};
use crate::types::error::{Error, Result};
use crate::types::paths;

const WRONG_CODE_LIMITS: [Throttle; 2] = [
    Throttle::new("wrong codes", 5, TimeDelta::minutes(15), |most| {
        t!("Too many wrong codes: the limit is {most}.", most)
    }),
    Throttle::new("wrong codes in a day", 30, TimeDelta::days(1), |most| {
        t!("Too many wrong codes in a day: the limit is {most}.", most)
    }),
];

/// Adds an authenticator app. Returns new recovery codes if the user had none.
pub fn turn_on(
    context: &RequestContext,
    user: &User,
    sign_in: &SignIn,
    confirmed: &Reauthenticated,
    setup: &Setup,
    code: &str,
) -> Result<Vec<String>> {
    confirmed.require_user(user.id)?;
    context.write(|change| {
        let before = users::lock(change.db(), user.id)?;
        if before.has_authenticator() {
            return Err(Error::conflict(t!("You have an authenticator already.")));
        }
        let codes = enrol(change, &before, sign_in)?;
        let step = totp::step_of(&setup.secret, code, change.now).ok_or_else(|| wrong_code("code"))?;
        let secret =
            (table::sealed_totp_secret.eq(change.platform.key.encrypt(&setup.secret)?), table::totp_last_step.eq(step));
        diesel::update(table::table.find(user.id)).set(secret).execute(change.db())?;
        let subject = if before.has_passkey {
            t!("An authenticator app was added")
        } else {
            t!("Two-factor authentication was turned on")
        };
        change.notify_security_change(user, subject).map(|()| codes)
    })
}

/// Removes the authenticator app, and ends the other sessions, since the phone may have been lost while signed in.
pub fn turn_off(context: &RequestContext, user: &User, sign_in: &SignIn, confirmed: &Reauthenticated) -> Result<()> {
    confirmed.require_user(user.id)?;
    context.write(|change| {
        let before = users::lock(change.db(), user.id)?;
        if !before.has_authenticator() {
            return Err(Error::conflict(t!("You have no authenticator.")));
        }
        remove_authenticator(change, user)?;
        sign_ins::end_all(change.db(), user.id, Some(sign_in.id))?;
        change.notify_security_change(
            user,
            if before.has_passkey {
                t!("Your authenticator app was removed")
            } else {
                t!("Two-factor authentication was turned off")
            },
        )
    })
}

/// The operator removes all second factors of a user who has lost them. It also ends all of the user's sessions.
pub fn reset(context: &RequestContext, user: &User, reason: &str) -> Result<()> {
    WRONG_CODE_LIMITS.iter().try_for_each(|throttle| throttle.reset(&context.platform, user.id.as_str()))?;
    context.write(|change| {
        remove_all(change, user)?;
        sign_ins::end_all(change.db(), user.id, None)?;
        let url = change.platform.config.url(paths::ACCOUNT_TWO_FACTOR);
        change.mail(user, notices::second_factor_reset(reason, url))
    })
}

/// Runs when any second factor is added. Adding the first factor ends the user's other sessions, which have not passed
/// it. `before` is the user without the new factor. Returns new recovery codes if the user had none.
pub(super) fn enrol(change: &mut DirectoryChange, before: &User, sign_in: &SignIn) -> Result<Vec<String>> {
    // Otherwise someone who signed up with another person's address could lock that person out.
    if !before.email_verified {
        return Err(Error::conflict(t!("Verify your email first.")));
    }
    if !before.has_second_factor() {
        sign_ins::end_all(change.db(), before.id, Some(sign_in.id))?;
        set_sessions_second_factor(change, before, true)?;
    }
    if before.recovery_codes_left > 0 { Ok(Vec::new()) } else { recovery_codes::replace(change, before) }
}

/// Runs when any second factor is removed. If none remains, deletes the recovery codes and marks the user's sessions as
/// having passed no second factor.
pub(super) fn after_removal(change: &mut DirectoryChange, user: &User) -> Result<()> {
    if users::lock(change.db(), user.id)?.has_second_factor() {
        return Ok(());
    }
    set_sessions_second_factor(change, user, false)?;
    recovery_codes::delete_all(change, user)
}

pub(super) fn remove_all(change: &mut DirectoryChange, user: &User) -> Result<()> {
    users::lock(change.db(), user.id)?;
    diesel::delete(schema::passkeys::table.filter(schema::passkeys::user_id.eq(user.id))).execute(change.db())?;
    remove_authenticator(change, user)
}

fn remove_authenticator(change: &mut DirectoryChange, user: &User) -> Result<()> {
    diesel::update(table::table.find(user.id))
        .set(table::sealed_totp_secret.eq(None::<String>))
        .execute(change.db())?;
    after_removal(change, user)
}

/// Runs `act` under the throttles for wrong codes. The attempt counts unless it succeeds.
pub(super) fn throttled<T: Serialize + DeserializeOwned>(
    context: &RequestContext,
    user: &User,
    act: impl FnOnce(&mut DirectoryChange) -> Result<T>,
) -> Result<T> {
    let platform = &context.platform;
    let attempts: Vec<_> = WRONG_CODE_LIMITS
        .iter()
        .map(|throttle| throttle.record(platform, user.id.as_str(), 1))
        .collect::<Result<_>>()?;
    let outcome = context.write(act)?;
    attempts.into_iter().try_for_each(|attempt| attempt.refund(platform))?;
    Ok(outcome)
}

/// Verifies and consumes an authenticator code or a recovery code.
pub(super) fn consume_code(change: &mut DirectoryChange, user: &User, code: &str) -> Result<bool> {
    let user = &users::lock(change.db(), user.id)?;
    let secret: Option<Vec<u8>> =
        user.sealed_totp_secret.as_ref().map(|encrypted| change.platform.key.decrypt(encrypted)).transpose()?;
    let Some(step) = secret.and_then(|secret| totp::step_of(&secret, code, change.now)) else {
        return recovery_codes::consume(change, user, code);
    };
    // A code works once: its time step must be later than that of the last code that was accepted.
    let unused = table::table.find(user.id).filter(table::totp_last_step.lt(step));
    Ok(diesel::update(unused).set(table::totp_last_step.eq(step)).execute(change.db())? == 1)
}

fn set_sessions_second_factor(change: &mut DirectoryChange, user: &User, has_second_factor: bool) -> Result<()> {
    let sessions = schema::sign_ins::table.filter(schema::sign_ins::user_id.eq(user.id));
    Ok(diesel::update(sessions)
        .set(schema::sign_ins::has_second_factor.eq(has_second_factor))
        .execute(change.db())
        .map(drop)?)
}

pub(super) fn wrong_code(field: &str) -> Error {
    Error::invalid(field, t!("That code is wrong, too old, or has been used already."))
}
