//! When the managed balance is paid out.

use chrono::{Datelike, NaiveDate, TimeDelta};

use crate::types::i18n::Phrase;
use crate::types::values::{Timestamp, Zone, text_enum};

text_enum! {
    pub enum Frequency { Daily = "daily" as "Daily", Weekly = "weekly" as "Weekly", Monthly = "monthly" as "Monthly" }
}

text_enum! {
    pub enum Weekday {
        Monday = "monday" as "Monday",
        Tuesday = "tuesday" as "Tuesday",
        Wednesday = "wednesday" as "Wednesday",
        Thursday = "thursday" as "Thursday",
        Friday = "friday" as "Friday",
        Saturday = "saturday" as "Saturday",
        Sunday = "sunday" as "Sunday",
    }
}

pub const LAST_DAY_OF_MONTH: i64 = 31;

#[derive(Clone, Copy)]
pub struct Schedule {
    pub frequency: Frequency,
    /// For weekly payouts.
    pub weekday: Weekday,
    /// For monthly payouts. In a month that is too short, its last day is used.
    pub day_of_month: i64,
}

impl Schedule {
    pub fn label(self) -> Phrase {
        match self.frequency {
            Frequency::Daily => t!("Daily"),
            Frequency::Weekly => t!("Weekly, on {weekday}", weekday = self.weekday.label()),
            Frequency::Monthly if self.day_of_month == LAST_DAY_OF_MONTH => t!("Monthly, on the last day"),
            Frequency::Monthly => t!("Monthly, on day {day}", day = self.day_of_month),
        }
    }

    /// The first local midnight on this schedule after `at`.
    pub(super) fn next_after(self, at: Timestamp, zone: Zone) -> Timestamp {
        let tomorrow = zone.day_of(at) + TimeDelta::days(1);
        zone.start_of(tomorrow.iter_days().find(|day| self.includes(*day)).unwrap_or(tomorrow))
    }

    fn includes(self, day: NaiveDate) -> bool {
        match self.frequency {
            Frequency::Daily => true,
            Frequency::Weekly => day.weekday().num_days_from_monday() == self.weekday as u32,
            Frequency::Monthly => i64::from(day.day()) == self.day_of_month.min(day.num_days_in_month().into()),
        }
    }
}
