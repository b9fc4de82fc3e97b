//! Running totals for the overview page, so that its cost does not depend on the number of payments.
//!
//! The totals for each quarter of an hour are the source of truth. The daily totals for recent days are derived from
//! them.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use chrono::TimeDelta;
use diesel::dsl::exists;
use diesel::prelude::*;

use crate::infra::db::schema::{daily_volumes, volumes};
use crate::infra::db::with_backend;
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{Currency, Money, Timestamp};

/// Two months of 31 days, since the overview compares this month with the last.
const DAYS_KEPT: i64 = 62;
/// Every timezone's midnight falls on a quarter of an hour, so these totals survive a change of timezone.
const QUARTER_HOUR_MILLIS: i64 = 15 * 60 * 1000;

/// Amounts in minor units.
#[derive(Clone, Copy, Default, Queryable, Selectable, Insertable)]
#[diesel(table_name = daily_volumes, treat_none_as_default_value = false)]
pub struct Totals {
    pub payment_count: i64,
    pub paid: i64,
    /// Refunds and reversals, less chargebacks that were won.
    pub refunded: i64,
    pub fees: i64,
}

impl Totals {
    pub fn net(&self) -> i64 {
        self.paid.saturating_sub(self.refunded).saturating_sub(self.fees)
    }
}

impl AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.payment_count += other.payment_count;
        self.paid = self.paid.saturating_add(other.paid);
        self.refunded = self.refunded.saturating_add(other.refunded);
        self.fees = self.fees.saturating_add(other.fees);
    }
}

/// The totals of one currency and channel, for a day or a quarter of an hour.
#[derive(Queryable, Selectable)]
#[diesel(table_name = daily_volumes)]
pub struct Sum {
    pub starts_at: Timestamp,
    pub currency: Currency,
    /// The provider's code for how the buyer paid, or else the method's. It is blank for refunds.
    pub channel: String,
    #[diesel(embed)]
    pub totals: Totals,
}

/// The totals since `start`, by day or by quarter of an hour, so that none spans a local midnight. `start` must be the
/// start of one of the last [`DAYS_KEPT`] days.
pub fn since(view: &mut View, start: Timestamp) -> Result<Vec<Sum>> {
    let days = in_mode!(view, daily_volumes).filter(daily_volumes::timezone.eq(view.workspace.timezone));
    let days = days.filter(daily_volumes::starts_at.ge(start));
    let days = with_backend!(view.db(), |db| days.select(Sum::as_select()).load(db))?;
    // After an upgrade or a change of timezone, there are no daily totals until the next payment.
    if days.is_empty() { quarter_hours_since(view, start) } else { Ok(days) }
}

fn quarter_hours_since(view: &mut View, start: Timestamp) -> Result<Vec<Sum>> {
    let quarters = in_mode!(view, volumes).filter(volumes::starts_at.ge(start));
    let totals = (volumes::payment_count, volumes::paid, volumes::refunded, volumes::fees);
    let columns = (volumes::starts_at, volumes::currency, volumes::channel, totals);
    Ok(quarters.select(columns).load(view.db())?)
}

pub(super) fn add_payment(change: &mut Change, money: Money, fee: Option<Money>, channel: &str) -> Result<()> {
    let sale = Totals { payment_count: 1, paid: money.minor, ..Totals::default() };
    match fee.filter(|fee| fee.minor != 0) {
        None => add(change, money.currency, channel, sale),
        Some(fee) if fee.currency == money.currency => {
            add(change, fee.currency, channel, Totals { fees: fee.minor, ..sale })
        }
        Some(fee) => {
            add(change, money.currency, channel, sale)?;
            add(change, fee.currency, channel, Totals { fees: fee.minor, ..Totals::default() })
        }
    }
}

/// Adds a refund or a reversal. A chargeback that was won is added as a negative amount.
pub(super) fn add_refund(change: &mut Change, money: Money) -> Result<()> {
    add(change, money.currency, "", Totals { refunded: money.minor, ..Totals::default() })
}

fn add(change: &mut Change, currency: Currency, channel: &str, totals: Totals) -> Result<()> {
    let starts_at = Timestamp::from_millis(change.now.millis() / QUARTER_HOUR_MILLIS * QUARTER_HOUR_MILLIS);
    let sum = Sum { starts_at, currency, channel: channel.into(), totals };
    add_to_quarter_hour(change, &sum)?;
    if add_to_day(change, &sum)? { Ok(()) } else { rebuild_daily_totals(change) }
}

fn add_to_quarter_hour(change: &mut Change, sum: &Sum) -> Result<()> {
    use volumes::{channel, currency, fees, mode, paid, payment_count, refunded, starts_at, workspace_id};
    let new = sum.totals;
    let key = (starts_at.eq(sum.starts_at), currency.eq(sum.currency), channel.eq(&sum.channel));
    let current = in_mode!(change, volumes).filter(key.0).filter(key.1).filter(key.2);
    let increments = (
        payment_count.eq(payment_count + new.payment_count),
        paid.eq(paid + new.paid),
        refunded.eq(refunded + new.refunded),
        fees.eq(fees + new.fees),
    );
    if diesel::update(current).set(increments).execute(change.db())? == 0 {
        let owner = (workspace_id.eq(change.workspace.id), mode.eq(change.mode));
        let values =
            (payment_count.eq(new.payment_count), paid.eq(new.paid), refunded.eq(new.refunded), fees.eq(new.fees));
        diesel::insert_into(volumes::table).values((owner, key, values)).execute(change.db())?;
    }
    Ok(())
}

/// Adds to the day's total, and returns false if there is no row for it yet.
fn add_to_day(change: &mut Change, sum: &Sum) -> Result<bool> {
    use daily_volumes::{channel, currency, fees, paid, payment_count, refunded, starts_at, timezone};
    let zone = change.workspace.timezone;
    let day = in_mode!(change, daily_volumes).filter(timezone.eq(zone));
    let day = day.filter(starts_at.eq(zone.start_of_day_at(sum.starts_at)));
    let row = day.filter(currency.eq(sum.currency)).filter(channel.eq(&sum.channel));
    let new = sum.totals;
    let increments = (
        payment_count.eq(payment_count + new.payment_count),
        paid.eq(paid + new.paid),
        refunded.eq(refunded + new.refunded),
        fees.eq(fees + new.fees),
    );
    Ok(diesel::update(row).set(increments).execute(change.db())? > 0)
}

/// Brings the daily totals up to date, and drops days that are no longer shown and those of an earlier timezone. If
/// there are any for this timezone, only today's can be out of date.
fn rebuild_daily_totals(change: &mut Change) -> Result<()> {
    use daily_volumes::{starts_at, timezone};
    let zone = change.workspace.timezone;
    let window_start = zone.start_of_day_at(change.now - TimeDelta::days(DAYS_KEPT + 1));
    let today = zone.start_of_day_at(change.now);
    let is_stale = timezone.ne(zone).or(starts_at.lt(window_start)).or(starts_at.ge(today));
    diesel::delete(in_mode!(change, daily_volumes).filter(is_stale)).execute(change.db())?;
    let has_earlier_days = diesel::select(exists(in_mode!(change, daily_volumes))).get_result(change.db())?;

    let mut days: BTreeMap<(Timestamp, Currency, String), Totals> = BTreeMap::new();
    for quarter in quarter_hours_since(change, if has_earlier_days { today } else { window_start })? {
        *days.entry((zone.start_of_day_at(quarter.starts_at), quarter.currency, quarter.channel)).or_default() +=
            quarter.totals;
    }
    let owner =
        (daily_volumes::workspace_id.eq(change.workspace.id), daily_volumes::mode.eq(change.mode), timezone.eq(zone));
    for ((start, currency, channel), totals) in days {
        let key = (starts_at.eq(start), daily_volumes::currency.eq(currency), daily_volumes::channel.eq(channel));
        diesel::insert_into(daily_volumes::table).values((owner, key, totals)).execute(change.db())?;
    }
    Ok(())
}
