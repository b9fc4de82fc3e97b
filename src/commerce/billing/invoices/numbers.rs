//! The numbers of Plugipay's own invoices: one series with no gaps in each region.

use diesel::prelude::*;

use crate::infra::db::schema::fee_invoice_series as series;
use crate::infra::db::{Db, unless_duplicate};
use crate::tenancy::workspaces::Change;
use crate::types::error::Result;
use crate::types::values::Region;

/// The next number, such as `PP-ID-000042`. The update locks the series until the commit, and a rollback undoes it.
pub(super) fn next(change: &mut Change) -> Result<String> {
    let region = change.workspace.region;
    let db = change.db();
    create_if_missing(db, region)?;
    diesel::update(series::table).set(series::last_number.eq(series::last_number + 1)).execute(db)?;
    let (prefix, number): (String, i64) = series::table.select((series::prefix, series::last_number)).first(db)?;
    Ok(format!("{prefix}-{number:06}"))
}

/// Starts a series with a random part, as in `PP-ID-7C2F-000001`. A restored backup needs one, since it does not know
/// which numbers were used after it was made.
pub fn start_new_series(db: &mut Db, region: Region) -> Result<()> {
    create_if_missing(db, region)?;
    let prefix = format!("{}-{:04X}", first_prefix(region), rand::random::<u16>());
    Ok(diesel::update(series::table)
        .set((series::prefix.eq(prefix), series::last_number.eq(0)))
        .execute(db)
        .map(drop)?)
}

/// A number as it is quoted in a bank transfer, which may not take hyphens.
pub fn as_reference(number: &str) -> String {
    number.trim().replace(['-', ' '], "").to_uppercase()
}

fn create_if_missing(db: &mut Db, region: Region) -> Result<()> {
    if series::table.count().get_result::<i64>(db)? > 0 {
        return Ok(());
    }
    let row = (series::region.eq(region), series::prefix.eq(first_prefix(region)), series::last_number.eq(0));
    // The savepoint keeps the surrounding transaction alive if another workspace inserts the row first.
    unless_duplicate(db.transaction(|db| diesel::insert_into(series::table).values(row).execute(db))).map(drop)
}

fn first_prefix(region: Region) -> &'static str {
    match region {
        Region::Jakarta => "PP-ID",
        Region::Singapore => "PP-SG",
    }
}
