use super::password::{self, require_passwords};
use super::sign_ins::{self, SignIn};
use super::{RequestContext, User, throttle};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Term, UserId};

/// Proof that a person has just shown again who they are.
pub struct Confirmed(pub(super) UserId);

/// What is tried for someone who offers nothing.
#[derive(Clone, Copy, PartialEq)]
pub enum Fallback {
    Provider,
    /// Only for someone with no password and no recovery code, who may have no other way. They are signed in already.
    MailedCode,
}

impl Fallback {
    pub fn of(platform: &Platform, user: &User) -> Option<Self> {
        if user.is_linked(platform) && !user.provider_cannot_confirm {
            return Some(Self::Provider);
        }
        (!user.has_password_or_codes(platform)).then_some(Self::MailedCode)
    }
}

impl Confirmed {
    /// How long it counts when it took more than typing a password.
    pub const LIFETIME: Term = Term::minutes(5);

    pub fn by_password(platform: &Platform, user: &User, field: &str, typed: &str) -> Result<Self> {
        require_passwords(platform)?;
        let guess = throttle::PASSWORDS.spend(platform, user.email.as_str(), 1)?;
        if !password::matches(platform, user.password_hash.as_deref(), typed)? {
            return Err(Error::invalid(field, t!("That is not your password.")));
        }
        guess.give_back(platform)?;
        Ok(Self(user.id))
    }

    pub fn lately(platform: &Platform, user: &User, sign_in: &SignIn) -> Option<Self> {
        sign_in.confirmed_at.filter(|at| platform.now() < *at + Self::LIFETIME).map(|_| Self(user.id))
    }

    /// Lets it count for the next few requests.
    pub fn keep(&self, context: &RequestContext, sign_in: &SignIn) -> Result<()> {
        context.write(|change| sign_ins::mark_confirmed(change, self.0, sign_in))
    }

    pub fn require_of(&self, user: UserId) -> Result<()> {
        if self.0 == user { Ok(()) } else { Err(Error::Forbidden(t!("Confirm that it is you, then try again."))) }
    }
}
