//! The overview page's figures, from the running totals.

use chrono::{NaiveDate, TimeDelta};

use crate::commerce::payments::volume::{self, DAYS_SHOWN, Sum};
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::values::{Currency, Timestamp};

#[derive(Clone, Copy)]
pub struct Day {
    pub date: NaiveDate,
    pub payments: i64,
    pub paid: i64,
    pub refunded: i64,
}

/// The recent days in one currency, oldest first.
pub struct Volume {
    pub currency: Currency,
    pub days: Vec<Day>,
}

impl Volume {
    pub fn sum(&self, figure: fn(&Day) -> i64) -> i64 {
        self.days.iter().map(figure).fold(0, i64::saturating_add)
    }
}

/// The volume in each currency that was used, busiest first. With no payments, an empty one in the default currency.
pub fn recent(view: &mut View) -> Result<Vec<Volume>> {
    let zone = view.workspace.timezone;
    let today = zone.day_of(view.now);
    let empty_day = |ago| Day { date: today - TimeDelta::days(ago), payments: 0, paid: 0, refunded: 0 };
    let empty: Vec<Day> = (0..DAYS_SHOWN).rev().map(empty_day).collect();
    let starts: Vec<Timestamp> = empty.iter().map(|day| zone.start_of(day.date)).collect();

    let mut all: Vec<Volume> = Vec::new();
    for Sum { starts_at, currency, payment_count, paid, refunded } in volume::since(view, starts[0])? {
        let index = all.iter().position(|volume| volume.currency == currency).unwrap_or_else(|| {
            all.push(Volume { currency, days: empty.clone() });
            all.len() - 1
        });
        let day = &mut all[index].days[starts.partition_point(|start| *start <= starts_at) - 1];
        *day = Day {
            payments: day.payments + payment_count,
            paid: day.paid.saturating_add(paid),
            refunded: day.refunded.saturating_add(refunded),
            ..*day
        };
    }
    all.sort_by_key(|volume| -volume.sum(|day| day.payments));
    Ok(if all.is_empty() { vec![Volume { currency: view.workspace.default_currency, days: empty }] } else { all })
}
