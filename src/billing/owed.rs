//! What a workspace and the operator owe each other.

use crate::{
    error::Result,
    ledger::{Account, Sums},
    values::{Mode, Money},
    workspaces::View,
};

/// To the workspace, and by it, each as a total for each currency.
pub fn each_way(view: &mut View) -> Result<[Vec<Money>; 2]> {
    use Account::{Balance, FeesOwed, InTransit, Invoiced, PayoutsDue};
    let sums = &view.in_mode(Mode::Live, Sums::load)?;
    let nets =
        |currency| [Balance, PayoutsDue, InTransit, FeesOwed, Invoiced].map(|account| sums.net(&[account], currency));
    let nets: Vec<Money> = sums.currencies().into_iter().flat_map(nets).collect();
    Ok([1, -1].map(|sign: i64| {
        Money::totals(
            nets.iter().filter(|money| money.minor.signum() == sign).map(|money| money.currency.of(money.minor.abs())),
        )
    }))
}
