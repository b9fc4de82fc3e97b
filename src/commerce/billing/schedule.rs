use chrono::{Datelike, TimeDelta};

use crate::types::values::{Month, Timestamp, Zone, text_enum};

text_enum! {
    /// How often the managed balance is paid out.
    pub enum Schedule { Daily = "daily" as "Daily", Weekly = "weekly" as "Weekly, on Monday", Monthly = "monthly" as "Monthly, on the 1st" }
}

impl Schedule {
    /// The first local midnight on this schedule after `at`.
    pub(super) fn next_after(self, at: Timestamp, zone: Zone) -> Timestamp {
        let day = zone.day_of(at);
        zone.start_of(match self {
            Self::Daily => day + TimeDelta::days(1),
            Self::Weekly => day + TimeDelta::days(7 - i64::from(day.weekday().num_days_from_monday())),
            Self::Monthly => Month::of(at, zone).next().first_day(),
        })
    }
}
