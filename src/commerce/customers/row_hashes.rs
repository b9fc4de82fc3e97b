//! The hashes of the rows from which customers with nothing but a name were imported.

use diesel::prelude::*;

use crate::infra::db::schema::imported_rows;
use crate::tenancy::workspaces::Change;
use crate::types::error::Result;
use crate::types::values::CustomerId;

/// Stores the hash of the row from which a customer was added, so that importing that row again adds nobody.
pub fn store(change: &mut Change, customer: CustomerId, row_hash: &str) -> Result<()> {
    let row = (
        imported_rows::workspace_id.eq(change.workspace.id),
        imported_rows::mode.eq(change.mode),
        imported_rows::customer_id.eq(customer),
        imported_rows::row_hash.eq(row_hash),
    );
    Ok(diesel::insert_into(imported_rows::table).values(row).execute(change.db()).map(drop)?)
}
