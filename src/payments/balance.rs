//! What the operator holds for a workspace, in each currency. Refunds can take it below zero, and later takings then
//! make that up before anything is paid out.

use diesel::prelude::*;

use crate::{
    error::Result,
    jobs::{self, Job},
    store::schema::balances,
    values::{Currency, Money},
    workspaces::{Change, View, owned},
};

pub const PAYOUT_JOBS: &str = "payout";

pub fn all(view: &mut View) -> Result<Vec<Money>> {
    let rows: Vec<(i64, Currency)> = owned!(view, balances)
        .order(balances::currency)
        .select((balances::amount, balances::currency))
        .load(view.db())?;
    Ok(rows.into_iter().map(|(amount, currency)| currency.of(amount)).collect())
}

pub fn add(change: &mut Change, money: Money) -> Result<()> {
    let (workspace, currency) = (change.workspace.id, balances::currency.eq(money.currency));
    if diesel::update(owned!(change, balances).filter(currency))
        .set(balances::amount.eq(balances::amount + money.minor))
        .execute(change.db())?
        == 0
    {
        diesel::insert_into(balances::table)
            .values((balances::workspace_id.eq(workspace), currency, balances::amount.eq(money.minor)))
            .execute(change.db())?;
    }
    if money.minor > 0
        && jobs::unfinished(change.db(), workspace, &[PAYOUT_JOBS])?.iter().all(|(_, is_given_up)| *is_given_up)
    {
        change.schedule(&Job::PayOut { waiting_since: change.now }, PAYOUT_JOBS, change.now)?;
    }
    Ok(())
}
