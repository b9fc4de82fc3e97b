use std::str::FromStr;

use chrono::{Datelike, Months, NaiveDate};

use super::{Timestamp, Zone, calendar};
use crate::types::i18n::{Phrase, ToPhrase};

/// A calendar month, as `year * 12 + month - 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Month(pub i64);

impl Month {
    pub fn of(at: Timestamp, zone: Zone) -> Self {
        let local = zone.local(at);
        Self(i64::from(local.year()) * 12 + i64::from(local.month0()))
    }

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub fn previous(self) -> Self {
        Self(self.0 - 1)
    }

    /// The month as URLs have it: `2027-03`.
    pub fn code(self) -> String {
        self.first_day().format("%Y-%m").to_string()
    }

    pub fn first_day(self) -> NaiveDate {
        let year_zero = NaiveDate::from_ymd_opt(0, 1, 1).unwrap_or_default();
        year_zero + Months::new(self.0.try_into().unwrap_or(0))
    }
}

impl ToPhrase for Month {
    fn to_phrase(&self) -> Phrase {
        calendar::month(&self.first_day())
    }
}

impl FromStr for Month {
    type Err = Phrase;

    fn from_str(text: &str) -> Result<Self, Phrase> {
        let day = Zone::parse_day(&format!("{}-01", text.trim())).map_err(|_| t!("Enter a month, such as 2027-03."))?;
        Ok(Self(i64::from(day.year()) * 12 + i64::from(day.month0())))
    }
}
