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
#[derive(Clone)]
pub struct Volume {
    pub currency: Currency,
    pub days: Vec<Day>,
}

impl Volume {
    pub fn sum(&self, figure: fn(&Day) -> i64) -> i64 {
        self.days.iter().map(figure).fold(0, i64::saturating_add)
    }
}

/// The volume in each currency that was used, busiest first. If none was, it is one empty volume in the default
/// currency.
pub fn recent(view: &mut View) -> Result<Vec<Volume>> {
    let zone = view.workspace.timezone;
    let today = zone.day_of(view.now);
    let empty_day = |days_ago| Day { date: today - TimeDelta::days(days_ago), payments: 0, paid: 0, refunded: 0 };
    let empty_days: Vec<Day> = (0..DAYS_SHOWN).rev().map(empty_day).collect();
    let day_starts: Vec<Timestamp> = empty_days.iter().map(|day| zone.start_of(day.date)).collect();

    let mut volumes: Vec<Volume> = Vec::new();
    for Sum { starts_at, currency, payment_count, paid, refunded } in volume::since(view, day_starts[0])? {
        let index = volumes.iter().position(|volume| volume.currency == currency).unwrap_or_else(|| {
            volumes.push(Volume { currency, days: empty_days.clone() });
            volumes.len() - 1
        });
        let day = &mut volumes[index].days[day_starts.partition_point(|start| *start <= starts_at) - 1];
        *day = Day {
            payments: day.payments + payment_count,
            paid: day.paid.saturating_add(paid),
            refunded: day.refunded.saturating_add(refunded),
            ..*day
        };
    }
    volumes.sort_by_key(|volume| -volume.sum(|day| day.payments));
    Ok(if volumes.is_empty() {
        vec![Volume { currency: view.workspace.default_currency, days: empty_days }]
    } else {
        volumes
    })
}
