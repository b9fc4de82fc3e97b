use std::str::FromStr;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, TimeDelta, TimeZone};
use chrono_tz::Tz;
use diesel::{deserialize::FromSqlRow, expression::AsExpression, sql_types::Text};

use super::{Instant, Span, text, text_column};
use crate::error::{Error, Parsed, Result, parse_fields};

/// An IANA timezone, and the calendar that it gives a workspace.
#[derive(Clone, Copy, Debug, PartialEq, AsExpression, FromSqlRow)]
#[diesel(sql_type = Text)]
pub struct Zone(Tz);

impl Zone {
    pub(super) const DATE_FORMAT: &str = "%-d %b %Y";
    /// No two timezones are further apart, so a change of zone cannot bring a midnight forward by more.
    pub const WIDEST_GAP: TimeDelta = TimeDelta::hours(27);
    pub const JAKARTA: Self = Self(Tz::Asia__Jakarta);
    pub const SINGAPORE: Self = Self(Tz::Asia__Singapore);

    pub fn all() -> impl Iterator<Item = Self> {
        chrono_tz::TZ_VARIANTS.into_iter().map(Self)
    }

    pub fn as_str(&self) -> &'static str {
        self.0.name()
    }

    pub fn local(self, at: Instant) -> DateTime<Tz> {
        at.utc().with_timezone(&self.0)
    }

    /// A time that occurs twice means its first occurrence. One that is skipped keeps the offset from before the skip.
    pub fn instant(self, local: NaiveDateTime) -> Instant {
        let day = TimeDelta::days(1);
        let resolve = |local: NaiveDateTime| self.0.from_local_datetime(&local).earliest().map(Instant::from);
        resolve(local).or_else(|| Some(resolve(local - day)? + day)).unwrap_or_else(|| local.and_utc().into())
    }

    pub fn start_of(self, day: NaiveDate) -> Instant {
        self.instant(day.and_time(NaiveTime::MIN))
    }

    /// The days from `from` to `to`, both included. Either may be blank.
    pub fn days(self, from: &str, to: &str) -> Result<Span> {
        parse_fields!(from = text::optional(from, Self::parse_day), to = text::optional(to, Self::parse_day));
        if from.zip(to).is_some_and(|(from, to)| to < from) {
            return Err(Error::invalid("to", "The last day cannot be before the first."));
        }
        Ok(Span {
            start: from.map(|day| self.start_of(day)),
            end: to.map(|day| self.start_of(day + TimeDelta::days(1))),
        })
    }

    pub fn parse_day(text: &str) -> Parsed<NaiveDate> {
        let day = text.trim().parse::<NaiveDate>().ok().filter(|day| (1971..9000).contains(&day.year()));
        day.ok_or_else(|| "Give a date as year-month-day, such as 2027-03-01.".into())
    }

    pub fn date(self, at: Instant) -> String {
        self.local(at).format(Self::DATE_FORMAT).to_string()
    }

    pub fn date_time(self, at: Instant) -> String {
        self.local(at).format("%-d %b %Y, %H:%M").to_string()
    }

    /// ISO 8601 with the offset in force at that moment.
    pub fn iso(self, at: Instant) -> String {
        self.local(at).to_rfc3339_opts(SecondsFormat::Secs, false)
    }
}

impl FromStr for Zone {
    type Err = String;

    fn from_str(text: &str) -> Parsed<Self> {
        let zone = text.parse().or_else(|_| Tz::from_str_insensitive(text.trim()));
        zone.map(Self).map_err(|_| "Choose a timezone by its IANA name, such as Asia/Jakarta.".into())
    }
}

text_column!(Zone);
