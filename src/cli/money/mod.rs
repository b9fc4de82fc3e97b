//! The operator's commands for listing money to move, and for recording that it has moved.

mod after_restore;
mod batch;
pub mod invoices;
pub mod payments;
mod payout_list;
pub mod payouts;
pub mod revenue;
pub mod suspense;

use std::sync::Arc;

use super::progress;
use super::reason::Reason;
use crate::commerce::billing::debts::{self, Debt};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Scope, View};
use crate::types::error::{Error, Result};
use crate::types::values::{Id, IdKind};

/// Searches every workspace for the object that `get` loads by `id`. Returns an operator scope on its workspace and the
/// parsed id, or `None` if the id is malformed or no workspace has the object, as after a purge.
fn find_scope_for<K: IdKind, T>(
    platform: &Arc<Platform>,
    id: &str,
    reason: &Reason,
    get: fn(&mut View, Id<K>) -> Result<T>,
) -> Result<Option<(Scope, Id<K>)>> {
    let (Ok(id), mut scope_and_id) = (id.parse(), None) else { return Ok(None) };
    progress::for_each_workspace(platform, |scope| {
        let found = get(&mut scope.view()?, id);
        match found {
            Err(Error::NotFound) => Ok(()),
            found => found.map(|_| scope_and_id = Some((scope.as_operator(reason.text()), id))),
        }
    })?;
    Ok(scope_and_id)
}

/// The unsettled payout with that id that a purged workspace left.
fn debt(platform: &Platform, id: &str) -> anyhow::Result<Debt> {
    let found = debts::unsettled(platform)?.into_iter().find(|debt| debt.id == id && debt.is_owed_by_operator());
    found.ok_or_else(|| anyhow::anyhow!("no payout has the ID {id}, unless it is a settled one of a purged workspace"))
}
