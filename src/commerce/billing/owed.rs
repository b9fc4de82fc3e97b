//! What a workspace and the operator owe each other, and what is held for buyers.

use crate::commerce::ledger::{Account, Sums};
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::values::{Mode, Money};

/// Each field has one total for each currency.
pub struct Owed {
    pub to_workspace: Vec<Money>,
    pub by_workspace: Vec<Money>,
    pub in_suspense: Vec<Money>,
}

impl Owed {
    pub fn of(view: &mut View) -> Result<Self> {
        use Account::{Balance, FeesOwed, InTransit, Invoiced, PayoutsDue, Unmatched};
        let sums = &view.in_mode(Mode::Live, Sums::load)?;
        // Adds up the accounts whose net has that sign, as positive amounts in each currency.
        let totals = |accounts: &[Account], sign: i64| {
            let nets_in = |currency| accounts.iter().map(move |account| sums.net(&[*account], currency));
            let nets = sums.currencies().into_iter().flat_map(nets_in).filter(|net| net.minor.signum() == sign);
            Money::totals(nets.map(|net| net.currency.of(net.minor.abs())))
        };
        // The accounts between the workspace and the operator. A positive net is owed to the workspace.
        let mutual = [Balance, PayoutsDue, InTransit, FeesOwed, Invoiced];
        Ok(Self {
            to_workspace: totals(&mutual, 1),
            by_workspace: totals(&mutual, -1),
            in_suspense: totals(&[Unmatched], 1),
        })
    }
}
