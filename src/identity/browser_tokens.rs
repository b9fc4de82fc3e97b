//! Tokens that a browser keeps for each user who has signed in on it. A token names nobody and cannot be guessed.

use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::{UserId, constant_time_eq};

const USER_HASH_LENGTH: usize = 24;
const SIGNATURE_LENGTH: usize = 16;

/// A user's token: a keyed hash of their id, and a signature that can be checked without knowing the user.
pub fn token_for(platform: &Platform, user: UserId) -> Result<String> {
    with_signature(platform, &user_hash(platform, user)?)
}

pub(super) fn includes_user(platform: &Platform, tokens: &str, user: UserId) -> Result<bool> {
    Ok(tokens.contains(&user_hash(platform, user)?))
}

/// The first of the cookie's dot-separated tokens, if its signature is valid. The others are not tried.
pub(super) fn first_if_valid<'a>(platform: &Platform, tokens: &'a str) -> Result<Option<&'a str>> {
    let first = tokens.split('.').next().unwrap_or_default();
    let expected = with_signature(platform, first.get(..USER_HASH_LENGTH).unwrap_or_default())?;
    Ok(constant_time_eq(&expected, first).then_some(first))
}

fn user_hash(platform: &Platform, user: UserId) -> Result<String> {
    Ok(platform.key.sign("known browser", &user)?[..USER_HASH_LENGTH].into())
}

fn with_signature(platform: &Platform, hash: &str) -> Result<String> {
    Ok(format!("{hash}{}", &platform.key.sign("browser mark", &hash)?[..SIGNATURE_LENGTH]))
}
