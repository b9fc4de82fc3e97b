use super::password::{self, require_passwords};
use super::sign_ins::{self, SignIn};
use super::{RequestContext, User, throttle};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Period, UserId};

/// Proof that a user has just re-authenticated.
pub struct Reauthenticated(pub(super) UserId);

/// How a user re-authenticates when they submit no password, code or passkey.
#[derive(Clone, Copy, PartialEq)]
pub enum Fallback {
    IdentityProvider,
    /// A code sent by email. It is only for a user with no password and no recovery codes, who may have no other way.
    MailedCode,
}

impl Fallback {
    pub fn of(platform: &Platform, user: &User) -> Option<Self> {
        if user.is_linked(platform) && !user.provider_cannot_confirm {
            return Some(Self::IdentityProvider);
        }
        (!user.has_password_or_codes(platform)).then_some(Self::MailedCode)
    }
}

impl Reauthenticated {
    /// How long a re-authentication that is stored on the session counts for.
    pub const LIFETIME: Period = Period::minutes(5);

    /// Verifies the password in `typed`. `field` names the form field on which a wrong password is reported.
    pub fn by_password(platform: &Platform, user: &User, field: &str, typed: &str) -> Result<Self> {
        require_passwords(platform)?;
        let attempt = throttle::PASSWORDS.record(platform, user.email.as_str(), 1)?;
        if !password::matches(platform, user.password_hash.as_deref(), typed)? {
            return Err(Error::invalid(field, t!("That is not your password.")));
        }
        attempt.refund(platform)?;
        Ok(Self(user.id))
    }

    /// The proof, if the user re-authenticated in this session within [`Self::LIFETIME`].
    pub fn if_recent(platform: &Platform, user: &User, sign_in: &SignIn) -> Option<Self> {
        sign_in.confirmed_at.filter(|at| platform.now() < *at + Self::LIFETIME).map(|_| Self(user.id))
    }

    /// Stores the re-authentication on the session, so that it counts for the next few requests.
    pub fn store_in_session(&self, context: &RequestContext, sign_in: &SignIn) -> Result<()> {
        context.write(|change| sign_ins::mark_reauthenticated(change, self.0, sign_in))
    }

    pub fn require_user(&self, user: UserId) -> Result<()> {
        if self.0 == user { Ok(()) } else { Err(Error::Forbidden(t!("Confirm that it is you, then try again."))) }
    }
}
