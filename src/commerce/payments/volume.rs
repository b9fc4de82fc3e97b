//! Running totals for the overview page, so that its cost does not depend on the number of payments.
//!
//! The totals for each quarter of an hour are the source of truth. The daily totals for recent days are derived from
//! them.

use chrono::TimeDelta;
use diesel::prelude::*;

use crate::infra::db::schema::{daily_volumes, volumes};
use crate::infra::db::with_backend;
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Currency, Money, Timestamp};

pub const DAYS_SHOWN: i64 = 30;
/// Every timezone's midnight falls on a quarter of an hour, so these totals survive a change of timezone.
const QUARTER_HOUR_MILLIS: i64 = 15 * 60 * 1000;

/// One currency's totals for a day or a quarter of an hour. `refunded` includes reversals.
#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = daily_volumes, treat_none_as_default_value = false)]
pub struct Sum {
    pub starts_at: Timestamp,
    pub currency: Currency,
    pub payment_count: i64,
    pub paid: i64,
    pub refunded: i64,
}

/// The totals since `start`, by day or by quarter of an hour, so that none spans a local midnight. `start` must be the
/// start of one of the last [`DAYS_SHOWN`] days.
pub fn since(view: &mut View, start: Timestamp) -> Result<Vec<Sum>> {
    let days = in_mode!(view, daily_volumes).filter(daily_volumes::timezone.eq(view.workspace.timezone));
    let days = days.filter(daily_volumes::starts_at.ge(start));
    let days = with_backend!(view.db(), |db| days.select(Sum::as_select()).load(db))?;
    // After an upgrade or a change of timezone, there are no daily totals until the next payment.
    if days.is_empty() { quarter_hours_since(view, start) } else { Ok(days) }
}

fn quarter_hours_since(view: &mut View, start: Timestamp) -> Result<Vec<Sum>> {
    let quarters = in_mode!(view, volumes).filter(volumes::starts_at.ge(start));
    let columns = (volumes::starts_at, volumes::currency, volumes::payment_count, volumes::paid, volumes::refunded);
    Ok(quarters.select(columns).load(view.db())?)
}

pub(super) fn add_payment(change: &mut Change, money: Money) -> Result<()> {
    add_to_totals(change, money.currency, 1, money.minor, 0)
}

/// Adds a refund or a reversal. A chargeback that was won is added as a negative amount.
pub(super) fn add_refund(change: &mut Change, money: Money) -> Result<()> {
    add_to_totals(change, money.currency, 0, 0, money.minor)
}

fn add_to_totals(change: &mut Change, currency: Currency, payment_count: i64, paid: i64, refunded: i64) -> Result<()> {
    let starts_at = Timestamp::from_millis(change.now.millis() / QUARTER_HOUR_MILLIS * QUARTER_HOUR_MILLIS);
    let sum = Sum { starts_at, currency, payment_count, paid, refunded };
    add_to_quarter_hour(change, &sum)?;
    if add_to_day(change, &sum)? { Ok(()) } else { rebuild_daily_totals(change) }
}

fn add_to_quarter_hour(change: &mut Change, sum: &Sum) -> Result<()> {
    use volumes::{currency, mode, paid, payment_count, refunded, starts_at, workspace_id};
    let current = in_mode!(change, volumes).filter(starts_at.eq(sum.starts_at)).filter(currency.eq(sum.currency));
    let increments = (
        payment_count.eq(payment_count + sum.payment_count),
        paid.eq(paid + sum.paid),
        refunded.eq(refunded + sum.refunded),
    );
    if diesel::update(current).set(increments).execute(change.db())? == 0 {
        let keys = (
            workspace_id.eq(change.workspace.id),
            mode.eq(change.mode),
            starts_at.eq(sum.starts_at),
            currency.eq(sum.currency),
        );
        let sums = (payment_count.eq(sum.payment_count), paid.eq(sum.paid), refunded.eq(sum.refunded));
        diesel::insert_into(volumes::table).values((keys, sums)).execute(change.db())?;
    }
    Ok(())
}

/// Adds to the day's total, and returns false if there is no row for that day yet.
fn add_to_day(change: &mut Change, sum: &Sum) -> Result<bool> {
    use daily_volumes::{currency, paid, payment_count, refunded, starts_at, timezone};
    let zone = change.workspace.timezone;
    let day = in_mode!(change, daily_volumes).filter(timezone.eq(zone));
    let day = day.filter(starts_at.eq(zone.start_of_day_at(sum.starts_at))).filter(currency.eq(sum.currency));
    let increments = (
        payment_count.eq(payment_count + sum.payment_count),
        paid.eq(paid + sum.paid),
        refunded.eq(refunded + sum.refunded),
    );
    Ok(diesel::update(day).set(increments).execute(change.db())? > 0)
}

/// Rebuilds the daily totals, dropping days that are no longer shown and those of an earlier timezone.
fn rebuild_daily_totals(change: &mut Change) -> Result<()> {
    let zone = change.workspace.timezone;
    let mut days: Vec<Sum> = Vec::new();
    let window_start = zone.start_of_day_at(change.now - TimeDelta::days(DAYS_SHOWN + 1));
    for quarter in quarter_hours_since(change, window_start)? {
        let starts_at = zone.start_of_day_at(quarter.starts_at);
        match days.iter_mut().rfind(|day| (day.starts_at, day.currency) == (starts_at, quarter.currency)) {
            Some(day) => {
                day.payment_count += quarter.payment_count;
                day.paid = day.paid.saturating_add(quarter.paid);
                day.refunded = day.refunded.saturating_add(quarter.refunded);
            }
            None => days.push(Sum { starts_at, ..quarter }),
        }
    }
    diesel::delete(in_mode!(change, daily_volumes)).execute(change.db())?;
    let keys = (
        daily_volumes::workspace_id.eq(change.workspace.id),
        daily_volumes::mode.eq(change.mode),
        daily_volumes::timezone.eq(zone),
    );
    for day in days {
        diesel::insert_into(daily_volumes::table).values((keys, day)).execute(change.db())?;
    }
    Ok(())
}
