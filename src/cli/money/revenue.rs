//! `plugipay revenue`.

use std::sync::Arc;

use serde::Serialize;

use crate::cli::output::{Cell, Output, Row};
use crate::cli::progress;
use crate::commerce::billing::revenue::{self, Revenue};
use crate::infra::platform::Platform;
use crate::types::values::{Money, Month, Zone};
use crate::workflows::operator::summary;

#[derive(clap::Args)]
pub struct Options {
    /// Such as 2027-01 [default: last month]
    #[arg(long, value_parser = |month: &str| month.parse::<Month>().map_err(|why| why.to_string()))]
    month: Option<Month>,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Listed {
    slug: String,
    month: String,
    managed_fees: Money,
    own_account_fees: Money,
    waived: Money,
    total: Money,
    /// The tax that `total` includes.
    tax: Money,
    invoice_number: Option<String>,
}

impl Options {
    pub fn run(self, platform: &Arc<Platform>) -> anyhow::Result<()> {
        let month = self.month.unwrap_or(Month::of(platform.now(), Zone::JAKARTA).previous());
        let mut rows = Vec::new();
        progress::for_each_workspace(platform, |scope| {
            let earned = revenue::of_workspace(&mut scope.view()?, month)?;
            rows.extend(
                earned.into_iter().map(|earned| Listed::new(scope.workspace().slug.to_string(), month, earned)),
            );
            Ok(())
        })?;
        for earned in revenue::of_purged_workspaces(platform, month)? {
            rows.push(Listed::new(summary::slug_or_purged(platform, earned.workspace)?, month, earned));
        }
        rows.sort_by(|one, other| one.slug.cmp(&other.slug));
        self.output.list(&rows)
    }
}

impl Listed {
    fn new(slug: String, month: Month, earned: Revenue) -> Self {
        Self {
            slug,
            month: month.code(),
            managed_fees: earned.currency.of(earned.managed_fees),
            own_account_fees: earned.currency.of(earned.own_account_fees),
            waived: earned.waived(),
            total: earned.total(),
            tax: earned.tax(),
            invoice_number: earned.invoice_number,
        }
    }
}

impl Row for Listed {
    const NOUN: &str = "row";
    const COLUMNS: &[&str] =
        &["workspace", "month", "managed fees", "own-account fees", "waived", "total", "tax included", "invoice"];

    fn cells(&self) -> Vec<Cell> {
        let amounts = [self.managed_fees, self.own_account_fees, self.waived, self.total, self.tax].map(Cell::money);
        let invoice = Cell::optional(self.invoice_number.as_ref());
        [&self.slug, &self.month].map(Cell::text).into_iter().chain(amounts).chain([invoice]).collect()
    }
}
