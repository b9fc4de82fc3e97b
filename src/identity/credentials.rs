//! Re-authentication with a password, a code or a passkey.

use super::sign_ins::{self, SignIn};
use super::{Reauthenticated, RequestContext, User, mailed_code, passkeys, second_factor};
use crate::types::error::Result;
use crate::types::values::Timestamp;

/// The credentials typed into a form, each as its field's name and its value.
pub struct Credentials<'a> {
    pub password: (&'a str, &'a str),
    pub code: (&'a str, &'a str),
}

impl Reauthenticated {
    /// Verifies every credential that was submitted. Returns `None` if there is none and no recent re-authentication.
    pub fn from_credentials(
        context: &RequestContext,
        user: &User,
        sign_in: &SignIn,
        credentials: &Credentials,
    ) -> Result<Option<Self>> {
        let platform = &context.platform;
        let (field, typed) = credentials.password;
        let mut confirmed = Self::if_recent(platform, user, sign_in);
        if !typed.is_empty() && user.uses_password(platform) {
            confirmed = Some(Self::by_password(platform, user, field, typed)?);
        }
        if !credentials.code.1.trim().is_empty() {
            confirmed = Some(Self::by_code(context, user, sign_in, credentials.code)?);
        }
        Ok(confirmed)
    }

    /// Verifies a passkey and records the re-authentication on the session. It counts for later requests within
    /// [`Self::LIFETIME`], but not for the current request, whose `sign_in` is already loaded.
    pub fn remember_passkey(
        context: &RequestContext,
        user: &User,
        sign_in: &SignIn,
        response: &passkeys::Response,
    ) -> Result<()> {
        context.without_idempotency().write(|change| {
            passkeys::verify(change, response, Some(user.id))?;
            sign_ins::mark_reauthenticated(change, user.id, sign_in)
        })
    }

    fn by_code(context: &RequestContext, user: &User, sign_in: &SignIn, (field, code): (&str, &str)) -> Result<Self> {
        let code_used_at: Timestamp = second_factor::throttled(&context.for_step("confirm"), user, |change| {
            let is_valid =
                second_factor::consume_code(change, user, code)? || mailed_code::consume(change, user, sign_in, code)?;
            if !is_valid {
                return Err(second_factor::wrong_code(field));
            }
            sign_ins::mark_reauthenticated(change, user.id, sign_in).map(|()| change.now)
        })?;
        // A repeated form gets the stored result of its first submission, which counts only while it is recent.
        let is_recent = context.platform.now() < code_used_at + Self::LIFETIME;
        if is_recent { Ok(Self(user.id)) } else { Err(second_factor::wrong_code(field)) }
    }
}
