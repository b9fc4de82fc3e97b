//! The figures at the top of the Overview, with their chart.

use askama::Template;

use crate::commerce::payments::volume::Totals;
use crate::commerce::reports::volume::{Day, Range, Volume};
use crate::types::values::{Currency, Mode, Money, calendar, prorate};
use crate::web::prelude::*;

/// The height of the chart, in SVG units like `DAY_WIDTH`. The SVG is stretched to fit, so its labels are HTML around
/// it.
const HEIGHT: i64 = 100;
const DAY_WIDTH: i64 = 10;

#[derive(Template)]
#[template(path = "dashboard/home/overview/figures.jinja")]
pub struct Figures<'a> {
    page: &'a Dashboard,
    range: Range,
    pub volume: Volume,
    /// The amount at the top of the chart's scale, in minor units.
    top: i64,
}

struct Stat {
    label: Phrase,
    amount: Money,
    earlier: Money,
    /// Whether a rise is good news, as it is for sales. Other figures are not coloured.
    is_income: bool,
}

impl<'a> Figures<'a> {
    pub fn new(page: &'a Dashboard, range: Range, volume: Volume) -> Self {
        // The scale covers at least 100 minor units, so that a chart with no payments has one too.
        let highest = volume.days.iter().map(|day| day.totals.paid).max().unwrap_or(0).max(100);
        let magnitude = 10i64.pow(highest.ilog10());
        // The scale ends at the first round figure that fits: 1, 1.2, 1.6, 2 and so on, times a power of ten.
        let round_tops =
            [10, 12, 16, 20, 30, 40, 50, 60, 80, 100].map(|tenths| (magnitude / 10).saturating_mul(tenths));
        Self { page, range, volume, top: round_tops.into_iter().find(|top| *top >= highest).unwrap_or(highest) }
    }

    /// A method's share of gross sales, in whole percent.
    pub fn share_of(&self, method: &Totals) -> i64 {
        prorate(100, method.paid, self.volume.totals.paid.max(1))
    }

    fn stats(&self) -> Vec<Stat> {
        let Volume { currency, totals, earlier_totals, .. } = &self.volume;
        let stat = |label, is_income, figure: fn(&Totals) -> i64| Stat {
            label,
            amount: currency.of(figure(totals)),
            earlier: currency.of(figure(earlier_totals)),
            is_income,
        };
        let has_fees = self.page.scope.mode() == Mode::Live;
        let stats = [
            Some(stat(t!("Gross sales"), true, |totals| totals.paid)),
            Some(stat(t!("Refunds and reversals"), false, |totals| totals.refunded)),
            has_fees.then(|| stat(t!("Plugipay fees"), false, |totals| totals.fees)),
            Some(stat(t!("Net"), true, Totals::net)),
        ];
        stats.into_iter().flatten().collect()
    }

    fn comparison(&self) -> Phrase {
        let first = self.volume.earlier_days.start();
        let last = self.volume.earlier_days.end();
        if first == last {
            t!("Compared with all of {day}.", day = calendar::day(first))
        } else {
            t!("Compared with {first} to {last}.", first = calendar::day(first), last = calendar::day(last))
        }
    }

    fn link(&self, range: &Range, currency: &Currency) -> String {
        let path = paths::OVERVIEW.query("period", range);
        self.page.link(if self.volume.currencies.len() > 1 { path.query("currency", currency) } else { path })
    }

    fn has_chart(&self) -> bool {
        self.volume.days.len() > 1 && (self.volume.totals.payment_count > 0 || self.volume.totals.refunded != 0)
    }

    fn width(&self) -> i64 {
        self.volume.days.iter().map(|_| DAY_WIDTH).sum()
    }

    /// Each day that had payments, with its bar's left edge and height.
    fn bars(&self) -> impl Iterator<Item = (&Day, i64, i64)> {
        let days = self.volume.days.iter().zip(0..).filter(|(day, _)| day.totals.paid > 0);
        days.map(|(day, index)| (day, index * DAY_WIDTH + 1, prorate(HEIGHT, day.totals.paid, self.top).max(1)))
    }
}

impl Stat {
    /// The change as a signed percentage, with its CSS class. There is none unless the earlier figure is above zero.
    fn change(&self) -> Option<(&'static str, Phrase)> {
        let difference = self.amount.minor.saturating_sub(self.earlier.minor);
        let percent = (self.earlier.minor > 0).then(|| prorate(difference.abs(), 100, self.earlier.minor))?;
        let (class, sign) = match difference.signum() {
            1 => ("active", "+"),
            -1 => ("failed", "−"),
            _ => ("", ""),
        };
        Some((if self.is_income { class } else { "" }, t!("{number}%", number = format!("{sign}{percent}"))))
    }
}
