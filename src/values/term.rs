use std::{
    fmt,
    ops::{Add, Sub},
    time::Duration,
};

use chrono::TimeDelta;

use super::{Instant, text};

/// A length of time that people are told about, so that a rule and its wording come from one constant.
#[derive(Clone, Copy)]
pub struct Term {
    count: u32,
    unit: &'static str,
    unit_seconds: u32,
}

impl Term {
    pub const fn seconds(count: u32) -> Self {
        Self { count, unit: "second", unit_seconds: 1 }
    }

    pub const fn minutes(count: u32) -> Self {
        Self { count, unit: "minute", unit_seconds: 60 }
    }

    pub const fn hours(count: u32) -> Self {
        Self { count, unit: "hour", unit_seconds: 3600 }
    }

    pub const fn days(count: u32) -> Self {
        Self { count, unit: "day", unit_seconds: 24 * 3600 }
    }

    pub const fn weeks(count: u32) -> Self {
        Self { count, unit: "week", unit_seconds: 7 * 24 * 3600 }
    }

    pub fn duration(self) -> Duration {
        Duration::from_secs(self.unit_seconds.into()) * self.count
    }

    fn delta(self) -> TimeDelta {
        TimeDelta::seconds(i64::from(self.unit_seconds) * i64::from(self.count))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.count == 1 {
            write!(out, "one {}", self.unit)
        } else {
            out.write_str(&text::count(self.count, self.unit))
        }
    }
}

impl Add<Term> for Instant {
    type Output = Self;

    fn add(self, term: Term) -> Self {
        self + term.delta()
    }
}

impl Sub<Term> for Instant {
    type Output = Self;

    fn sub(self, term: Term) -> Self {
        self - term.delta()
    }
}
