//! TOTP (RFC 6238), with the settings that every authenticator app supports: SHA-1, six digits, 30 seconds.

use totp_rs::{Builder, Secret};

use crate::identity::User;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Timestamp, UserId};

/// A secret that is being set up and is not in use yet. It is encrypted into the form, so showing the page stores
/// nothing.
pub struct Setup {
    pub(super) secret: Vec<u8>,
    /// The user's id and the secret, encrypted, for the form to send back.
    pub encrypted: String,
    /// The secret in Base32, for typing by hand.
    pub key: String,
    /// The `otpauth:` URL for the QR code.
    pub url: String,
}

impl Setup {
    pub fn new(platform: &Platform, user: &User) -> Result<Self> {
        Self::with_secret(platform, user, rand::random::<[u8; 20]>().into())
    }

    pub fn decrypt(platform: &Platform, user: &User, encrypted: &str) -> Result<Self> {
        let decrypted =
            platform.key.decrypt::<(UserId, Vec<u8>)>(encrypted).ok().filter(|(owner, _)| *owner == user.id);
        Self::with_secret(
            platform,
            user,
            decrypted.ok_or_else(|| Error::conflict(t!("That form has expired. Scan this new code instead.")))?.1,
        )
    }

    fn with_secret(platform: &Platform, user: &User, secret: Vec<u8>) -> Result<Self> {
        let totp = builder(&secret)
            .with_issuer(Some("Plugipay"))
            .with_account_name(user.email.as_str())
            .build()
            .map_err(Error::internal)?;
        Ok(Self {
            encrypted: platform.key.encrypt(&(user.id, &secret))?,
            key: totp.secret().to_base32(),
            url: totp.to_url().map_err(Error::internal)?,
            secret,
        })
    }
}

fn builder(secret: &[u8]) -> Builder {
    Builder::new().with_secret(Secret::new(secret.into())).with_digits(6).with_step_duration(30).with_skew(1)
}

/// The time step that the code belongs to, if that is the current step or an adjacent one.
pub(super) fn step_of(secret: &[u8], code: &str, now: Timestamp) -> Option<i64> {
    builder(secret)
        .build_noncompliant()
        .check(&code.replace(' ', ""), (now.millis() / 1000).try_into().ok()?)?
        .try_into()
        .ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_sha1_vectors_of_rfc_6238() {
        let vectors = [
            (59, "94287082"),
            (1_111_111_109, "07081804"),
            (1_111_111_111, "14050471"),
            (1_234_567_890, "89005924"),
            (2_000_000_000, "69279037"),
            (20_000_000_000, "65353130"),
        ];
        for (seconds, eight_digits) in vectors {
            let step_at = |seconds: i64| {
                step_of(b"12345678901234567890", &eight_digits[2..], Timestamp::from_millis(seconds * 1000))
            };
            assert_eq!(
                [step_at(seconds), step_at(seconds + 30), step_at(seconds + 60)],
                [Some(seconds / 30), Some(seconds / 30), None]
            );
        }
    }
}
