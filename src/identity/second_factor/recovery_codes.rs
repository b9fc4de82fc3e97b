//! Single-use recovery codes, for when a second factor is lost.

use diesel::prelude::*;
use rand::seq::IndexedRandom;

use crate::identity::directory::DirectoryChange;
use crate::identity::{Reauthenticated, RequestContext, User, notices, users};
use crate::infra::db::schema::recovery_codes;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::paths::{self};

const CODES_PER_SET: usize = 10;
/// Leaves out characters that are easily confused.
const ALPHABET: &[u8] = b"abcdefghjkmnpqrstuvwxyz23456789";

/// Replaces all of the user's recovery codes, and returns the new ones.
pub fn renew(context: &RequestContext, user: &User, confirmed: &Reauthenticated) -> Result<Vec<String>> {
    confirmed.require_user(user.id)?;
    context.write(|change| {
        if !users::lock(change.db(), user.id)?.has_second_factor() {
            return Err(Error::conflict(t!(
                "Recovery codes come with an authenticator or a passkey, and you have neither."
            )));
        }
        change.notify_security_change(user, t!("You have new recovery codes"))?;
        replace(change, user)
    })
}

/// The codes in `codes` that have been neither used nor replaced.
pub fn unused(platform: &Platform, user: &User, codes: Vec<String>) -> Result<Vec<String>> {
    let user_hashes =
        recovery_codes::table.filter(recovery_codes::user_id.eq(user.id)).select(recovery_codes::code_hash);
    let stored: Vec<String> = user_hashes.load(&mut *platform.store.directory.reader()?)?;
    Ok(codes.into_iter().filter(|code| hash(platform, code).is_ok_and(|hash| stored.contains(&hash))).collect())
}

pub(super) fn consume(change: &mut DirectoryChange, user: &User, code: &str) -> Result<bool> {
    let stored = recovery_codes::table.find((user.id, hash(change.platform, code)?));
    if diesel::delete(stored).execute(change.db())? == 0 {
        return Ok(false);
    }
    let url = change.platform.config.url(paths::ACCOUNT_TWO_FACTOR);
    change.mail(user, notices::recovery_code_used(user.recovery_codes_left - 1, url)).map(|()| true)
}

pub(super) fn replace(change: &mut DirectoryChange, user: &User) -> Result<Vec<String>> {
    delete_all(change, user)?;
    let codes = new_set();
    for code in &codes {
        let row = (recovery_codes::user_id.eq(user.id), recovery_codes::code_hash.eq(hash(change.platform, code)?));
        diesel::insert_into(recovery_codes::table).values(row).execute(change.db())?;
    }
    Ok(codes)
}

pub fn new_set() -> Vec<String> {
    let five_characters =
        || (0..5).filter_map(|_| ALPHABET.choose(&mut rand::rng())).map(|byte| char::from(*byte)).collect::<String>();
    (0..CODES_PER_SET).map(|_| format!("{}-{}", five_characters(), five_characters())).collect()
}

pub(super) fn delete_all(change: &mut DirectoryChange, user: &User) -> Result<()> {
    Ok(diesel::delete(recovery_codes::table.filter(recovery_codes::user_id.eq(user.id)))
        .execute(change.db())
        .map(drop)?)
}

/// A keyed hash, since a code is short enough to brute-force.
pub fn hash(platform: &Platform, code: &str) -> Result<String> {
    platform.key.sign("recovery code", &code.to_lowercase().replace([' ', '-'], ""))
}
