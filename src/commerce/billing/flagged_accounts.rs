//! The payout accounts of suspended workspaces, by which the operator finds a merchant who comes back under another name.
//!
//! They are kept in the directory, which both regions share, and as keyed hashes, since they outlive a purge.

use diesel::prelude::*;

use crate::commerce::payments::methods::BankAccount;
use crate::infra::db::schema::flagged_accounts as table;
use crate::infra::db::unless_duplicate;
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::values::WorkspaceId;

pub(super) fn add(view: &View, account: &BankAccount) -> Result<()> {
    let row = (table::account_hash.eq(hash(view, account)?), table::workspace_id.eq(view.workspace.id));
    let insert = diesel::insert_into(table::table).values(row);
    unless_duplicate(insert.execute(&mut *view.platform.store.directory.writer()?)).map(drop)
}

pub fn remove_all_of(view: &View) -> Result<()> {
    let own = table::table.filter(table::workspace_id.eq(view.workspace.id));
    Ok(diesel::delete(own).execute(&mut *view.platform.store.directory.writer()?).map(drop)?)
}

/// The other workspaces that have had this account while suspended, and still are.
pub fn suspended_holders(view: &View, account: &BankAccount) -> Result<Vec<WorkspaceId>> {
    let same = table::table.filter(table::account_hash.eq(hash(view, account)?));
    let others = same.filter(table::workspace_id.ne(view.workspace.id)).select(table::workspace_id);
    Ok(others.load(&mut *view.platform.store.directory.reader()?)?)
}

/// What identifies an account however it is typed. The bank is left out, since it may be free text.
pub(super) fn comparable_number(account: &BankAccount) -> String {
    account.account_number.trim_start_matches('0').to_uppercase()
}

fn hash(view: &View, account: &BankAccount) -> Result<String> {
    view.platform.key.sign("payout account", &comparable_number(account))
}
