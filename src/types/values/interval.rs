//! Billing periods, on a local calendar.

use chrono::{Days, Months, NaiveDateTime};

use super::{Timestamp, Zone, text_enum};
use crate::types::i18n::{Phrase, ToPhrase};

text_enum! {
    pub enum IntervalUnit { Day = "day" as "Day", Week = "week" as "Week", Month = "month" as "Month", Year = "year" as "Year" }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub unit: IntervalUnit,
    pub count: i64,
}

impl Interval {
    /// The first period boundary after `start`, and its number. Boundary `n` is `n` periods after `anchor`, and the
    /// search starts at boundary `periods_elapsed + 1`.
    ///
    /// Every boundary is counted from the anchor, so a short month or a daylight saving change causes no drift.
    pub fn next_boundary(
        self,
        zone: Zone,
        anchor: NaiveDateTime,
        periods_elapsed: i64,
        start: Timestamp,
    ) -> Option<(i64, Timestamp)> {
        let mut boundaries = (periods_elapsed + 1..)
            .map_while(|number| Some((number, zone.to_timestamp(self.add_periods(anchor, number)?))));
        boundaries.find(|(_, boundary)| *boundary > start)
    }

    fn add_periods(self, anchor: NaiveDateTime, periods: i64) -> Option<NaiveDateTime> {
        let units = u32::try_from(self.count * periods).ok()?;
        match self.unit {
            IntervalUnit::Day => anchor.checked_add_days(Days::new(units.into())),
            IntervalUnit::Week => anchor.checked_add_days(Days::new(u64::from(units) * 7)),
            IntervalUnit::Month => anchor.checked_add_months(Months::new(units)),
            IntervalUnit::Year => anchor.checked_add_months(Months::new(units.checked_mul(12)?)),
        }
    }
}

impl ToPhrase for Interval {
    fn to_phrase(&self) -> Phrase {
        match (self.unit, self.count) {
            (IntervalUnit::Day, 1) => t!("after a price" | "a day"),
            (IntervalUnit::Week, 1) => t!("after a price" | "a week"),
            (IntervalUnit::Month, 1) => t!("after a price" | "a month"),
            (IntervalUnit::Year, 1) => t!("after a price" | "a year"),
            (IntervalUnit::Day, count) => t!("every {count} day" / "every {count} days", count),
            (IntervalUnit::Week, count) => t!("every {count} week" / "every {count} weeks", count),
            (IntervalUnit::Month, count) => t!("every {count} month" / "every {count} months", count),
            (IntervalUnit::Year, count) => t!("every {count} year" / "every {count} years", count),
        }
    }
}

#[cfg(test)]
mod tests {
    use chrono::{Datelike, TimeDelta};
    use proptest::{prelude::*, sample::select, test_runner::RngSeed};

    use super::*;

    fn period_ends(interval: Interval, zone: Zone, start: Timestamp) -> impl Iterator<Item = (i64, Timestamp)> {
        let anchor = zone.local(start).naive_local();
        std::iter::successors(Some((0, start)), move |(periods_elapsed, start)| {
            interval.next_boundary(zone, anchor, *periods_elapsed, *start)
        })
        .skip(1)
    }

    #[test]
    fn the_31st_comes_back_after_a_short_month() {
        let monthly = period_ends(
            Interval { unit: IntervalUnit::Month, count: 1 },
            Zone::JAKARTA,
            "2027-01-31T10:00:00+07:00".parse().unwrap(),
        );
        let dates: Vec<_> = monthly.take(3).map(|(_, end)| Zone::JAKARTA.date_time(end).to_string()).collect();
        assert_eq!(dates, ["28 Feb 2027, 10:00", "31 Mar 2027, 10:00", "30 Apr 2027, 10:00"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn periods_have_no_gap_overlap_or_drift(
            seconds in 1_600_000_000..2_200_000_000i64, zone in select(Zone::all().collect::<Vec<_>>()),
            unit in select(IntervalUnit::ALL), count in 1..4i64,
        ) {
            let mut start = Timestamp::from_millis(seconds * 1000);
            let first = zone.local(start).naive_local();
            for ((number, end), expected_number) in period_ends(Interval { unit, count }, zone, start).zip(1..40) {
                prop_assert!(end > start && number == expected_number);
                let day = match unit {
                    IntervalUnit::Day => first.date() + TimeDelta::days(number * count),
                    IntervalUnit::Week => first.date() + TimeDelta::weeks(number * count),
                    _ => {
                        let months = i64::from(first.year() * 12) + i64::from(first.month0()) + number * count * if unit == IntervalUnit::Year { 12 } else { 1 };
                        let year = (months / 12).try_into().unwrap();
                        let month = (months % 12 + 1).try_into().unwrap();
                        (1..=first.day()).rev().find_map(|day| chrono::NaiveDate::from_ymd_opt(year, month, day)).unwrap()
                    }
                };
                // A boundary may be late only by the hours that a daylight saving change skipped.
                let late = zone.local(end).naive_local() - day.and_time(first.time());
                let skipped = zone.local(end).naive_local() - zone.local(end - TimeDelta::days(1)).naive_local() - TimeDelta::days(1);
                prop_assert!(late.is_zero() || late == skipped, "{late} late in {zone}");
                start = end;
            }
        }
    }
}
