//! Plugipay's fee on each live payment, with a running total for each month. `billing` turns a month into an invoice.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::balance;
use super::fee_schedule::FeeSchedule;
use crate::infra::db::schema::fee_totals;
use crate::tenancy::workspaces::{Change, View, scoped};
use crate::types::error::Result;
use crate::types::values::{Currency, Mode, Money, Month};

#[derive(Clone, Debug, Queryable, Selectable, Serialize, Deserialize)]
#[diesel(table_name = fee_totals)]
pub struct FeeTotal {
    pub is_managed: bool,
    currency: Currency,
    pub payment_count: i64,
    fee: i64,
}

impl FeeTotal {
    pub fn money(&self) -> Money {
        Money::new(self.fee, self.currency)
    }
}

pub fn totals(view: &mut View, month: Month) -> Result<Vec<FeeTotal>> {
    let month_totals = scoped!(view, fee_totals)
        .filter(fee_totals::month.eq(month.0))
        .order((fee_totals::is_managed, fee_totals::currency));
    Ok(month_totals.select(FeeTotal::as_select()).load(view.db())?)
}

/// The months in which the workspace was charged any fee.
pub fn months(view: &mut View) -> Result<Vec<Month>> {
    let months: Vec<i64> = scoped!(view, fee_totals).select(fee_totals::month).distinct().load(view.db())?;
    Ok(months.into_iter().map(Month).collect())
}

/// The fees on payments into the merchant's own accounts that have not been invoiced yet.
pub fn unbilled(view: &mut View) -> Result<Vec<(Month, Money)>> {
    let unbilled_rows =
        scoped!(view, fee_totals).filter(fee_totals::is_billed.eq(false)).filter(fee_totals::is_managed.eq(false));
    let totals: Vec<(i64, FeeTotal)> =
        unbilled_rows.select((fee_totals::month, FeeTotal::as_select())).load(view.db())?;
    Ok(totals.into_iter().map(|(month, total)| (Month(month), total.money())).collect())
}

pub fn mark_billed(change: &mut Change, month: Month) -> Result<()> {
    let unbilled =
        scoped!(change, fee_totals).filter(fee_totals::month.eq(month.0)).filter(fee_totals::is_billed.eq(false));
    Ok(diesel::update(unbilled).set(fee_totals::is_billed.eq(true)).execute(change.db()).map(drop)?)
}

/// The fee on a payment. Test payments have none.
pub fn fee_for(view: &mut View, paid: Money, is_managed: bool) -> Result<Option<Money>> {
    if view.mode == Mode::Test {
        return Ok(None);
    }
    let schedule = FeeSchedule::current(view)?;
    Ok(Some(if is_managed {
        paid.currency.of(schedule.managed_rate(view).percent_of(paid.minor))
    } else {
        schedule.flat_fee(view)
    }))
}

/// Adds one payment's fee to the open month's total. Creating a total also schedules the month's fee invoice.
pub(super) fn add_to_month(change: &mut Change, fee: Money, is_managed: bool) -> Result<()> {
    use fee_totals::{is_billed, payment_count};
    let month = change.workspace.open_month(change.now);
    let key =
        (fee_totals::month.eq(month.0), fee_totals::is_managed.eq(is_managed), fee_totals::currency.eq(fee.currency));
    let increments = (payment_count.eq(payment_count + 1), fee_totals::fee.eq(fee_totals::fee + fee.minor));
    let total = scoped!(change, fee_totals).filter(key.0).filter(key.1).filter(key.2);
    if diesel::update(total).set(increments).execute(change.db())? > 0 {
        return Ok(());
    }
    let new_row = (
        fee_totals::workspace_id.eq(change.workspace.id),
        key,
        payment_count.eq(1),
        fee_totals::fee.eq(fee.minor),
        is_billed.eq(false),
    );
    diesel::insert_into(fee_totals::table).values(new_row).execute(change.db())?;
    balance::schedule_fee_invoice(change, month)
}
