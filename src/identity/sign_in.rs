//! Password sign-in, and the second-factor step that may follow any kind of sign-in.

use diesel::prelude::*;

use super::directory::DirectoryChange;
use super::second_factor::{consume_code, throttled, wrong_code};
use super::sign_ins::{awaiting_code, start};
use super::{RequestContext, new_browser, passkeys, password, throttle, users};
use crate::infra::db::schema::{self, sign_ins};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::{Email, hash_token};

/// Signs in with a password, and returns the session token.
pub fn with_password(context: &RequestContext, email: &str, typed: &str) -> Result<String> {
    let platform = &context.platform;
    password::require_passwords(platform)?;
    parse_fields!(email = email.parse::<Email>());
    let client_attempts = context.count_client_attempt(&throttle::PASSWORDS_FROM_CLIENT)?;
    let account_attempt = throttle::PASSWORDS.record(platform, email.as_str(), 1)?;
    let user = users::by_email(platform, &email)?;
    let is_match = password::matches(platform, user.as_ref().and_then(|user| user.password_hash.as_deref()), typed)?;
    let wrong_password = || Error::invalid("password", t!("That email address and password do not match."));
    let user = user.filter(|_| is_match).ok_or_else(wrong_password)?;
    client_attempts.into_iter().try_for_each(|attempt| attempt.refund(platform))?;
    account_attempt.refund(platform)?;
    context.write(|change| {
        // The password may have been reset while it was being checked.
        if users::lock(change.db(), user.id)?.password_hash != user.password_hash {
            return Err(wrong_password());
        }
        // A password that was set under data format 1 has not been checked against the list of common ones.
        let is_common = schema::users::has_common_password.eq(user.has_common_password || password::is_common(typed));
        diesel::update(schema::users::table.find(user.id)).set(is_common).execute(change.db())?;
        let token = start(change, &user, context, false)?;
        new_browser::notify(change, context, &token).map(|()| token)
    })
}

/// Completes a sign-in with a passkey response if there is one, and otherwise with the code.
pub fn complete(context: &RequestContext, token: &str, code: &str, passkey: Option<passkeys::Response>) -> Result<()> {
    let Some(user) = awaiting_code(&context.platform, token)? else {
        return context.stored_result()?.ok_or_else(|| Error::Gone(t!("That took too long. Sign in again.")));
    };
    match passkey {
        Some(response) => context.without_idempotency().write(|change| {
            passkeys::verify(change, &response, Some(user.id))?;
            pass_second_factor(change, context, token)
        }),
        None => throttled(context, &user, |change| {
            if consume_code(change, &user, code)? {
                pass_second_factor(change, context, token)
            } else {
                Err(wrong_code("code"))
            }
        }),
    }
}

fn pass_second_factor(change: &mut DirectoryChange, context: &RequestContext, token: &str) -> Result<()> {
    let passed = (sign_ins::awaits_code.eq(false), sign_ins::has_second_factor.eq(true));
    diesel::update(sign_ins::table.find(hash_token(token))).set(passed).execute(change.db())?;
    new_browser::notify(change, context, token)
}
