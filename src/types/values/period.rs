use std::{
    ops::{Add, Sub},
    time::Duration,
};

use chrono::TimeDelta;

use super::Timestamp;
use crate::types::i18n::{Phrase, ToPhrase};

const MINUTE: u32 = 60;
const HOUR: u32 = 60 * MINUTE;
const DAY: u32 = 24 * HOUR;
const WEEK: u32 = 7 * DAY;

/// A duration that can also be shown to users, so that a rule and its wording come from one constant.
#[derive(Clone, Copy)]
pub struct Period {
    count: u32,
    unit_seconds: u32,
}

impl Period {
    pub const fn seconds(count: u32) -> Self {
        Self { count, unit_seconds: 1 }
    }

    pub const fn minutes(count: u32) -> Self {
        Self { count, unit_seconds: MINUTE }
    }

    pub const fn hours(count: u32) -> Self {
        Self { count, unit_seconds: HOUR }
    }

    pub const fn days(count: u32) -> Self {
        Self { count, unit_seconds: DAY }
    }

    pub const fn weeks(count: u32) -> Self {
        Self { count, unit_seconds: WEEK }
    }

    pub fn duration(self) -> Duration {
        Duration::from_secs(self.unit_seconds.into()) * self.count
    }

    fn delta(self) -> TimeDelta {
        TimeDelta::seconds(i64::from(self.unit_seconds) * i64::from(self.count))
    }
}

impl ToPhrase for Period {
    fn to_phrase(&self) -> Phrase {
        let count = self.count;
        match self.unit_seconds {
            WEEK => t!("one week" / "{count} weeks", count),
            DAY => t!("one day" / "{count} days", count),
            HOUR => t!("one hour" / "{count} hours", count),
            MINUTE => t!("one minute" / "{count} minutes", count),
            _ => t!("one second" / "{count} seconds", count),
        }
    }
}

impl Add<Period> for Timestamp {
    type Output = Self;

    fn add(self, period: Period) -> Self {
        self + period.delta()
    }
}

impl Sub<Period> for Timestamp {
    type Output = Self;

    fn sub(self, period: Period) -> Self {
        self - period.delta()
    }
}
