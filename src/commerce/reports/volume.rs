//! The overview page's figures, from the running totals.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use chrono::{Datelike, Months, NaiveDate, TimeDelta};

use crate::commerce::payments::payment;
use crate::commerce::payments::volume::{self, Sum, Totals};
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, Timestamp, text_enum};

text_enum! {
    /// The days that the figures cover. Each range ends today.
    pub enum Range {
        Today = "today" as "Today",
        SevenDays = "7d" as "7 days",
        ThirtyDays = "30d" as "30 days",
        ThisMonth = "month" as "This month",
    }
}

impl Range {
    /// The range's days, and the earlier days that it is compared with. For a month, those are the same days of the
    /// month before.
    fn days(self, today: NaiveDate) -> [RangeInclusive<NaiveDate>; 2] {
        let last = |count: i64, end: NaiveDate| end - TimeDelta::days(count - 1)..=end;
        let rolling = |count: i64| [today, today - TimeDelta::days(count)].map(|end| last(count, end));
        match self {
            Self::Today => rolling(1),
            Self::SevenDays => rolling(7),
            Self::ThirtyDays => rolling(30),
            Self::ThisMonth => [today, today - Months::new(1)].map(|end| last(end.day().into(), end)),
        }
    }
}

pub struct Day {
    pub date: NaiveDate,
    pub totals: Totals,
}

/// A range's figures in one currency.
pub struct Volume {
    pub currency: Currency,
    /// Every currency that was used in the range or in the days before, busiest first.
    pub currencies: Vec<Currency>,
    /// Oldest first.
    pub days: Vec<Day>,
    pub totals: Totals,
    pub earlier_days: RangeInclusive<NaiveDate>,
    pub earlier_totals: Totals,
    /// The payments by each method, largest first.
    pub methods: Vec<(Phrase, Totals)>,
}

impl Volume {
    /// The figures in `chosen`. With no choice, they are in the busiest currency, or else in the default one.
    pub fn of(view: &mut View, range: Range, chosen: Option<Currency>) -> Result<Self> {
        let zone = view.workspace.timezone;
        let [dates, earlier_days] = range.days(zone.day_of(view.now));
        let sums = volume::since(view, zone.start_of(*earlier_days.start()))?;
        let currencies = busiest_first(&sums);
        let currency = chosen.or(currencies.first().copied()).unwrap_or(view.workspace.default_currency);

        let dates = dates.start().iter_days().take_while(|date| dates.contains(date));
        let mut days = Vec::from_iter(dates.map(|date| Day { date, totals: Totals::default() }));
        let day_starts: Vec<Timestamp> = days.iter().map(|day| zone.start_of(day.date)).collect();
        let earlier_end = zone.start_of(*earlier_days.end() + TimeDelta::days(1));
        let mut totals = Totals::default();
        let mut earlier_totals = Totals::default();
        let mut channels: BTreeMap<&str, Totals> = BTreeMap::new();
        for sum in sums.iter().filter(|sum| sum.currency == currency) {
            if let Some(index) = day_starts.partition_point(|start| *start <= sum.starts_at).checked_sub(1) {
                days[index].totals += sum.totals;
                totals += sum.totals;
                *channels.entry(&sum.channel).or_default() += sum.totals;
            } else if sum.starts_at < earlier_end {
                earlier_totals += sum.totals;
            }
        }
        let methods = by_method(channels);
        Ok(Self { currency, currencies, days, totals, earlier_days, earlier_totals, methods })
    }
}

fn busiest_first(sums: &[Sum]) -> Vec<Currency> {
    let mut counts: BTreeMap<Currency, i64> = BTreeMap::new();
    for sum in sums {
        *counts.entry(sum.currency).or_default() += sum.totals.payment_count;
    }
    let mut currencies = Vec::from_iter(counts.keys().copied());
    currencies.sort_by_key(|currency| -counts[currency]);
    currencies
}

/// Merges the channels that have one name, such as each provider's code for cards.
fn by_method(channels: BTreeMap<&str, Totals>) -> Vec<(Phrase, Totals)> {
    let mut methods: Vec<(Phrase, Totals)> = Vec::new();
    for (code, totals) in channels.into_iter().filter(|(_, totals)| totals.payment_count > 0) {
        let label = payment::channel_label(code);
        match methods.iter_mut().find(|(known, _)| *known == label) {
            Some((_, sum)) => *sum += totals,
            None => methods.push((label, totals)),
        }
    }
    methods.sort_by_key(|(_, totals)| -totals.paid);
    methods
}
