//! Keyed hashes of an account's earlier email addresses. When a member leaves, they are used to find settings that
//! still send to one of those addresses.

use diesel::prelude::*;

use crate::infra::db::Db;
use crate::infra::db::schema::former_addresses;
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::{Email, UserId};

pub fn remember(platform: &Platform, db: &mut Db, user: UserId, email: &Email) -> Result<()> {
    let hash = hash(platform, user, email)?;
    diesel::delete(former_addresses::table.find((user, &hash))).execute(db)?;
    let row = (former_addresses::user_id.eq(user), former_addresses::address_hash.eq(&hash));
    Ok(diesel::insert_into(former_addresses::table).values(row).execute(db).map(drop)?)
}

pub fn includes(platform: &Platform, user: UserId, email: &Email) -> Result<bool> {
    let row = former_addresses::table.find((user, hash(platform, user, email)?));
    Ok(row.count().get_result::<i64>(&mut *platform.store.directory.reader()?)? > 0)
}

/// Deletes the hashes of a deleted account, once its memberships have ended.
pub fn forget(platform: &Platform, user: UserId) -> Result<()> {
    let user_hashes = former_addresses::table.filter(former_addresses::user_id.eq(user));
    Ok(diesel::delete(user_hashes).execute(&mut *platform.store.directory.writer()?).map(drop)?)
}

fn hash(platform: &Platform, user: UserId, email: &Email) -> Result<String> {
    platform.key.sign("former address", &(user, email))
}
