use std::str::FromStr;

use chrono::{NaiveDate, TimeDelta};
use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};

use super::{Timestamp, Zone, calendar, text, text_column};
use crate::types::error::Parsed;
use crate::types::i18n::Phrase;

/// The last day on which something, such as a member's access, is valid. It is stored as a date, so it follows a change
/// of the workspace's timezone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct LastDay {
    date: NaiveDate,
    // The date as `YYYY-MM-DD`, kept so that `as_str` can borrow it.
    iso: [u8; 10],
}

impl LastDay {
    /// Parses today or a later day. Blank input gives `None`.
    pub fn parse_future(input: &str, zone: Zone, now: Timestamp) -> Parsed<Option<Self>> {
        match text::optional(input, str::parse::<Self>)? {
            Some(day) if day.has_passed(zone, now) => Err(t!("Choose today or a later day.")),
            day => Ok(day),
        }
    }

    /// The earlier of two last days, where `None` means no end.
    pub fn earlier(one: Option<Self>, other: Option<Self>) -> Option<Self> {
        one.into_iter().chain(other).min()
    }

    /// The midnight that ends this day in `zone`.
    pub fn ends_at(self, zone: Zone) -> Timestamp {
        zone.start_of(self.date + TimeDelta::days(1))
    }

    pub fn has_passed(self, zone: Zone, now: Timestamp) -> bool {
        now >= self.ends_at(zone)
    }

    /// The date as pages and emails show it.
    pub fn label(&self) -> Phrase {
        calendar::date(&self.date)
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.iso).unwrap_or_default()
    }
}

impl FromStr for LastDay {
    type Err = Phrase;

    fn from_str(text: &str) -> Parsed<Self> {
        Zone::parse_day(text).map(Self::from)
    }
}

impl From<NaiveDate> for LastDay {
    fn from(date: NaiveDate) -> Self {
        Self { date, iso: date.to_string().into_bytes().try_into().unwrap_or_default() }
    }
}

text_column!(LastDay);
