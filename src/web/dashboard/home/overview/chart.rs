use askama::Template;

use crate::commerce::payments::volume::DAYS_SHOWN;
use crate::commerce::reports::volume::{Day, Volume};
use crate::types::values::{Money, calendar};

/// The height of the chart, in SVG units like `DAY_WIDTH`. The SVG is stretched to fit, so its labels are HTML around
/// it.
const HEIGHT: i64 = 100;
const DAY_WIDTH: i64 = 10;

#[derive(Template)]
#[template(path = "dashboard/home/overview/chart.jinja")]
pub struct Chart {
    pub volume: Volume,
    /// The amount at the top of the scale, in minor units.
    top: i64,
}

impl Chart {
    pub fn new(volume: Volume) -> Self {
        // The scale covers at least 100 minor units, so that a chart with no payments has one too.
        let highest = volume.days.iter().map(|day| day.paid).max().unwrap_or(0).max(100);
        let magnitude = 10i64.pow(highest.ilog10());
        // The scale ends at the first round figure that fits: 1, 1.2, 1.6, 2 and so on, times a power of ten.
        let round_tops =
            [10, 12, 16, 20, 30, 40, 50, 60, 80, 100].map(|tenths| (magnitude / 10).saturating_mul(tenths));
        Self { volume, top: round_tops.into_iter().find(|top| *top >= highest).unwrap_or(highest) }
    }

    pub fn paid(&self) -> Money {
        self.volume.currency.of(self.volume.sum(|day| day.paid))
    }

    pub fn refunded(&self) -> Money {
        self.volume.currency.of(self.volume.sum(|day| day.refunded))
    }

    pub fn net(&self) -> Money {
        self.volume.currency.of(self.paid().minor - self.refunded().minor)
    }

    /// The number of payments in the charted days.
    pub fn payments(&self) -> i64 {
        self.volume.sum(|day| day.payments)
    }

    /// Each day that had payments, with its bar's left edge and height.
    fn bars(&self) -> impl Iterator<Item = (&Day, i64, i64)> {
        let days = self.volume.days.iter().zip(0..).filter(|(day, _)| day.paid > 0);
        days.map(|(day, index)| (day, index * DAY_WIDTH + 1, (day.paid.saturating_mul(HEIGHT) / self.top).max(1)))
    }
}
