//! Plugipay's fee on each live payment, added up by month as it is made. `billing` turns a month into an invoice.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::balance;
use crate::{
    error::Result,
    jobs::Job,
    store::schema::fee_totals,
    values::{Currency, Mode, Money, Month, Zone},
    workspaces::{Change, View, owned},
};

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
    let of_month = owned!(view, fee_totals)
        .filter(fee_totals::month.eq(month.0))
        .order((fee_totals::is_managed, fee_totals::currency));
    Ok(of_month.select(FeeTotal::as_select()).load(view.db())?)
}

/// Fees on the merchant's own accounts that no invoice has asked for yet.
pub fn unbilled(view: &mut View) -> Result<Vec<(Month, Money)>> {
    let open =
        owned!(view, fee_totals).filter(fee_totals::is_billed.eq(false)).filter(fee_totals::is_managed.eq(false));
    let totals: Vec<(i64, FeeTotal)> = open.select((fee_totals::month, FeeTotal::as_select())).load(view.db())?;
    Ok(totals.into_iter().map(|(month, total)| (Month(month), total.money())).collect())
}

/// The month that a fee now falls in. A change of timezone cannot reopen one that has been billed.
pub fn open_month(view: &mut View) -> Result<Month> {
    let local = Month::of(view.now, view.workspace.timezone);
    let billed = owned!(view, fee_totals).filter(fee_totals::month.ge(local.0)).filter(fee_totals::is_billed);
    Ok(billed
        .select(diesel::dsl::max(fee_totals::month))
        .first::<Option<i64>>(view.db())?
        .map_or(local, |last| Month(last).next()))
}

/// Returns whether the month had fees that were not billed yet.
pub fn close(change: &mut Change, month: Month) -> Result<bool> {
    let unbilled =
        owned!(change, fee_totals).filter(fee_totals::month.eq(month.0)).filter(fee_totals::is_billed.eq(false));
    Ok(diesel::update(unbilled).set(fee_totals::is_billed.eq(true)).execute(change.db())? > 0)
}

/// Returns the fee, if the payment has one. What is left of a managed payment goes to the balance.
pub(super) fn charge(change: &mut Change, paid: Money, is_managed: bool) -> Result<Option<Money>> {
    if change.mode == Mode::Test {
        return Ok(None);
    }
    let rates = &change.platform.config.providers;
    // To the nearest unit, and a half upwards.
    let fee = if is_managed {
        paid.currency.of((paid.minor * rates.managed_basis_points + 5_000) / 10_000)
    } else {
        rates.byo_fee(change.workspace.region)
    };
    if is_managed {
        balance::add(change, paid.currency.of(paid.minor - fee.minor))?;
    }
    let month = open_month(change)?;
    let key =
        (fee_totals::month.eq(month.0), fee_totals::is_managed.eq(is_managed), fee_totals::currency.eq(fee.currency));
    let more =
        (fee_totals::payment_count.eq(fee_totals::payment_count + 1), fee_totals::fee.eq(fee_totals::fee + fee.minor));
    if diesel::update(owned!(change, fee_totals).filter(key.0).filter(key.1).filter(key.2))
        .set(more)
        .execute(change.db())?
        == 0
    {
        let first = (fee_totals::payment_count.eq(1), fee_totals::fee.eq(fee.minor), fee_totals::is_billed.eq(false));
        diesel::insert_into(fee_totals::table)
            .values((fee_totals::workspace_id.eq(change.workspace.id), key, first))
            .execute(change.db())?;
        let ends_at = change.workspace.timezone.start_of(month.next().first_day());
        change.schedule(&Job::BillMonth { month: month.0 }, "", ends_at - Zone::WIDEST_GAP)?;
    }
    Ok(Some(fee))
}
