//! Bank transfer that has been turned off. Its details are kept for turning it on again, and the time is kept since a
//! buyer who saw them may still send money.

use diesel::prelude::*;

use super::BankTransfer;
use crate::infra::db::schema::former_bank_transfers;
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::Timestamp;

pub(super) fn keep(change: &mut Change, details: &BankTransfer) -> Result<()> {
    delete(change)?;
    let row = (
        former_bank_transfers::workspace_id.eq(change.workspace.id),
        former_bank_transfers::mode.eq(change.mode),
        former_bank_transfers::sealed_details.eq(change.platform.key.encrypt(details)?),
        former_bank_transfers::turned_off_at.eq(change.now),
    );
    Ok(diesel::insert_into(former_bank_transfers::table).values(row).execute(change.db()).map(drop)?)
}

pub(super) fn delete(change: &mut Change) -> Result<()> {
    Ok(diesel::delete(in_mode!(change, former_bank_transfers)).execute(change.db()).map(drop)?)
}

/// For a change of Owner, after which the account may be someone else's.
pub fn erase_details(change: &mut Change) -> Result<()> {
    let erased = former_bank_transfers::sealed_details.eq(None::<String>);
    Ok(diesel::update(in_mode!(change, former_bank_transfers)).set(erased).execute(change.db()).map(drop)?)
}

pub fn details(view: &mut View) -> Result<Option<BankTransfer>> {
    let row = in_mode!(view, former_bank_transfers).select(former_bank_transfers::sealed_details);
    let encrypted: Option<String> = row.first::<Option<String>>(view.db()).optional()?.flatten();
    encrypted.map(|encrypted| view.platform.key.decrypt(&encrypted)).transpose()
}

/// Whether bank transfer was still on at `time`, or at some time after it.
pub fn was_on_since(view: &mut View, time: Timestamp) -> Result<bool> {
    let row = in_mode!(view, former_bank_transfers).filter(former_bank_transfers::turned_off_at.ge(time));
    Ok(diesel::select(diesel::dsl::exists(row)).get_result(view.db())?)
}
