//! The operator's lists of money to move, and the commands that tick it off.

pub mod invoices;
pub mod payouts;
pub mod suspense;

use std::sync::Arc;

use crate::{
    billing::debts::Debt,
    error::{Error, Result},
    platform::Platform,
    values::{Id, IdKind},
    workspaces::{Scope, View},
};

/// The operator's scope on the workspace that has that object. `None` if none has, as after a purge.
fn owner_of<K: IdKind, T>(
    platform: &Arc<Platform>,
    id: &str,
    get: fn(&mut View, Id<K>) -> Result<T>,
) -> Result<Option<(Scope, Id<K>)>> {
    let (Ok(id), mut owner) = (id.parse(), None) else { return Ok(None) };
    Scope::for_each(platform, |scope| {
        let found = get(&mut scope.view()?, id);
        match found {
            Err(Error::NotFound) => Ok(()),
            found => found.map(|_| owner = Some((Scope::of_operator(platform, scope.workspace().clone()), id))),
        }
    })?;
    Ok(owner)
}

fn settle_debt(platform: &Platform, id: &str, reference: &str) -> anyhow::Result<()> {
    match crate::billing::debts::settle(platform, id, reference) {
        Err(Error::NotFound) => anyhow::bail!("no workspace has {id}, and no purge left it unpaid"),
        settled => Ok(settled?),
    }
}

fn purged(debt: &Debt) -> String {
    format!("{} (purged, {})", debt.workspace_name, debt.former_workspace)
}
