//! Localised dates and times. The translations give the month names, their order and the punctuation.

use chrono::{Datelike, NaiveDate, Timelike};

use crate::types::i18n::Phrase;

static MONTHS: [Phrase; 12] = [
    t!("January"),
    t!("February"),
    t!("March"),
    t!("April"),
    t!("May"),
    t!("June"),
    t!("July"),
    t!("August"),
    t!("September"),
    t!("October"),
    t!("November"),
    t!("December"),
];
static SHORT_MONTHS: [Phrase; 12] = [
    t!("short" | "Jan"),
    t!("short" | "Feb"),
    t!("short" | "Mar"),
    t!("short" | "Apr"),
    t!("short" | "May"),
    t!("short" | "Jun"),
    t!("short" | "Jul"),
    t!("short" | "Aug"),
    t!("short" | "Sep"),
    t!("short" | "Oct"),
    t!("short" | "Nov"),
    t!("short" | "Dec"),
];

pub fn month(date: &impl Datelike) -> Phrase {
    t!("date" | "{month} {year}", month = MONTHS[date.month0() as usize], year = date.year())
}

/// The day and short month with no year, as in `5 Mar`.
pub fn day(date: &NaiveDate) -> Phrase {
    t!("date" | "{day} {month}", day = date.day(), month = SHORT_MONTHS[date.month0() as usize])
}

pub fn date(date: &impl Datelike) -> Phrase {
    t!(
        "date" | "{day} {month} {year}",
        day = date.day(),
        month = SHORT_MONTHS[date.month0() as usize],
        year = date.year()
    )
}

pub fn date_time(time: &(impl Datelike + Timelike)) -> Phrase {
    let [hour, minute] = [time.hour(), time.minute()].map(|number| format!("{number:02}"));
    t!("date" | "{date}, {hour}:{minute}", date = date(time), hour, minute)
}
