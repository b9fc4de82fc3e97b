use super::{User, password, password::require_passwords, sign_ins::SignIn, throttle};
use crate::{
    error::{Error, Result},
    platform::Platform,
    values::{Term, UserId},
};

/// Proof that a person has just shown again who they are.
pub struct Confirmed(pub(super) UserId);

impl Confirmed {
    /// How long a fresh sign-in at the provider counts.
    pub const LIFETIME: Term = Term::minutes(5);

    pub fn by_password(platform: &Platform, user: &User, field: &str, typed: &str) -> Result<Self> {
        require_passwords(platform)?;
        throttle::PASSWORDS.spend(platform, user.email.as_str(), 1)?;
        if !password::matches(user.password_hash.as_deref(), typed)? {
            return Err(Error::invalid(field, "That is not your password."));
        }
        throttle::PASSWORDS.refund(platform, user.email.as_str())?;
        Ok(Self(user.id))
    }

    /// If they have just signed in afresh at the identity provider.
    pub fn by_provider(platform: &Platform, user: &User, sign_in: &SignIn) -> Option<Self> {
        sign_in.confirmed_at.filter(|at| platform.now() < *at + Self::LIFETIME).map(|_| Self(user.id))
    }

    pub fn require_of(&self, user: UserId) -> Result<()> {
        if self.0 == user { Ok(()) } else { Err(Error::Forbidden("Confirm that it is you, then try again.".into())) }
    }

    pub fn user_id(&self) -> UserId {
        self.0
    }
}
