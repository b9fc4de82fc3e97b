//! Tokens that a browser keeps for each user who has signed in on it. A token names nobody and cannot be guessed.

use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::{UserId, same_secret};

const PERSON_LENGTH: usize = 24;
const SIGNATURE_LENGTH: usize = 16;

/// A user's token: a keyed hash of their id, and a signature that can be checked without knowing the user.
pub fn of(platform: &Platform, user: UserId) -> Result<String> {
    signed(platform, &of_person(platform, user)?)
}

pub(super) fn has_mark_of(platform: &Platform, marks: &str, user: UserId) -> Result<bool> {
    Ok(marks.contains(&of_person(platform, user)?))
}

pub(super) fn first_genuine<'a>(platform: &Platform, marks: &'a str) -> Result<Option<&'a str>> {
    let first = marks.split('.').next().unwrap_or_default();
    let expected = signed(platform, first.get(..PERSON_LENGTH).unwrap_or_default())?;
    Ok(same_secret(&expected, first).then_some(first))
}

fn of_person(platform: &Platform, user: UserId) -> Result<String> {
    Ok(platform.key.sign("known browser", &user)?[..PERSON_LENGTH].into())
}

fn signed(platform: &Platform, person: &str) -> Result<String> {
    Ok(format!("{person}{}", &platform.key.sign("browser mark", &person)?[..SIGNATURE_LENGTH]))
}
