use std::str::FromStr;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, TimeDelta, TimeZone};
use chrono_tz::Tz;
use diesel::deserialize::FromSqlRow;
use diesel::expression::AsExpression;
use diesel::sql_types::Text;

use super::{TimeRange, Timestamp, calendar, text, text_column};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::i18n::Phrase;

/// An IANA timezone, with the calendar calculations that depend on it.
#[derive(Clone, Copy, Debug, PartialEq, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct Zone(Tz);

impl Zone {
    /// The largest difference between any two timezones. Changing timezone cannot move a midnight by more than this.
    pub const MAX_DIFFERENCE: TimeDelta = TimeDelta::hours(27);
    pub const JAKARTA: Self = Self(Tz::Asia__Jakarta);
    pub const JAYAPURA: Self = Self(Tz::Asia__Jayapura);
    pub const MAKASSAR: Self = Self(Tz::Asia__Makassar);
    pub const SINGAPORE: Self = Self(Tz::Asia__Singapore);

    pub fn all() -> impl Iterator<Item = Self> {
        chrono_tz::TZ_VARIANTS.into_iter().map(Self)
    }

    pub fn as_str(&self) -> &'static str {
        self.0.name()
    }

    pub fn local(self, at: Timestamp) -> DateTime<Tz> {
        at.utc().with_timezone(&self.0)
    }

    /// Converts a local time. A time that daylight saving repeats means its first occurrence, and a time that it skips
    /// uses the offset from before the change.
    pub fn to_timestamp(self, local: NaiveDateTime) -> Timestamp {
        let day = TimeDelta::days(1);
        let resolve = |local: NaiveDateTime| self.0.from_local_datetime(&local).earliest().map(Timestamp::from);
        resolve(local).or_else(|| Some(resolve(local - day)? + day)).unwrap_or_else(|| local.and_utc().into())
    }

    pub fn start_of(self, day: NaiveDate) -> Timestamp {
        self.to_timestamp(day.and_time(NaiveTime::MIN))
    }

    /// The last millisecond of that day.
    pub fn end_of(self, day: NaiveDate) -> Timestamp {
        self.start_of(day + TimeDelta::days(1)) - TimeDelta::milliseconds(1)
    }

    pub fn day_of(self, at: Timestamp) -> NaiveDate {
        self.local(at).date_naive()
    }

    /// The start of the day that contains `at`.
    pub fn start_of_day_at(self, at: Timestamp) -> Timestamp {
        self.start_of(self.day_of(at))
    }

    /// Parses a range of days from `from` to `to`, both included. Either may be blank.
    pub fn parse_day_range(self, from: &str, to: &str) -> Result<TimeRange> {
        parse_fields!(from = text::optional(from, Self::parse_day), to = text::optional(to, Self::parse_day));
        if from.zip(to).is_some_and(|(from, to)| to < from) {
            return Err(Error::invalid("to", t!("The end date cannot be before the start date.")));
        }
        Ok(TimeRange {
            start: from.map(|day| self.start_of(day)),
            end: to.map(|day| self.start_of(day + TimeDelta::days(1))),
        })
    }

    pub fn parse_day(text: &str) -> Parsed<NaiveDate> {
        let day = text.trim().parse::<NaiveDate>().ok().filter(|day| (1971..9000).contains(&day.year()));
        day.ok_or_else(|| t!("Enter a date as year-month-day, such as 2027-03-01."))
    }

    pub fn date(self, at: Timestamp) -> Phrase {
        calendar::date(&self.local(at))
    }

    pub fn date_time(self, at: Timestamp) -> Phrase {
        calendar::date_time(&self.local(at))
    }

    /// The date and time with the timezone's name, for a reader who may be in another one.
    pub fn date_time_with_zone(self, at: Timestamp) -> Phrase {
        t!("date" | "{time} ({zone})", time = self.date_time(at), zone = self.as_str())
    }

    /// ISO 8601 with the offset in force at that moment.
    pub fn iso(self, at: Timestamp) -> String {
        self.local(at).to_rfc3339_opts(SecondsFormat::Secs, false)
    }
}

impl FromStr for Zone {
    type Err = Phrase;

    fn from_str(text: &str) -> Parsed<Self> {
        let zone = text.parse().or_else(|_| Tz::from_str_insensitive(text.trim()));
        zone.map(Self).map_err(|_| t!("Choose a timezone by its IANA name, such as Asia/Jakarta."))
    }
}

text_column!(Zone);
