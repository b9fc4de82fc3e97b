use std::fmt;

use chrono::{Datelike, Months, NaiveDate};

use super::{Instant, Zone};

/// A calendar month, as `year * 12 + month - 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Month(pub i64);

impl Month {
    pub fn of(at: Instant, zone: Zone) -> Self {
        let local = zone.local(at);
        Self(i64::from(local.year()) * 12 + i64::from(local.month0()))
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn first_day(self) -> NaiveDate {
        let year_zero = NaiveDate::from_ymd_opt(0, 1, 1).unwrap_or_default();
        year_zero + Months::new(self.0.try_into().unwrap_or(0))
    }
}

impl fmt::Display for Month {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.first_day().format("%B %Y").fmt(out)
    }
}
