use crate::{billing::payout_account, error::Result, team::transfers, workspaces::Scope};

/// Returns whether payouts now wait for the new Owner, since the account may be the former one's.
pub fn accept(scope: &Scope, shown: &str) -> Result<bool> {
    scope.gaining(|| transfers::accept(scope, shown, payout_account::pause))
}
