//! What the operator earned from each workspace in a month. A purge keeps these figures, for the operator's books.

use std::collections::BTreeSet;

use diesel::prelude::*;

use super::invoices::{self, FeeInvoice};
use crate::commerce::payments::fees;
use crate::infra::db::schema::former_revenue;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::View;
use crate::types::error::Result;
use crate::types::values::{Currency, FeeInvoiceId, Money, Month, Region, WorkspaceId};

/// One workspace's fees in one month and currency. The month is by the workspace's timezone, as on its invoice.
#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = former_revenue)]
pub struct Revenue {
    month: i64,
    #[diesel(column_name = former_workspace)]
    pub workspace: WorkspaceId,
    pub currency: Currency,
    pub managed_fees: i64,
    pub own_account_fees: i64,
    tax_basis_points: i64,
    is_waived: bool,
    invoice_id: Option<FeeInvoiceId>,
    /// `None` until the month has been invoiced.
    pub invoice_number: Option<String>,
}

impl Revenue {
    /// A waiver covers only the fees that were still owed, and managed fees never are.
    pub fn waived(&self) -> Money {
        self.currency.of(if self.is_waived { self.own_account_fees } else { 0 })
    }

    pub fn total(&self) -> Money {
        self.currency.of(self.managed_fees + self.own_account_fees - self.waived().minor)
    }

    /// The tax that the total includes.
    pub fn tax(&self) -> Money {
        invoices::included_tax(self.total(), self.tax_basis_points)
    }
}

pub fn of_workspace(view: &mut View, month: Month) -> Result<Vec<Revenue>> {
    let lines = fees::totals(view, month)?;
    let invoice = FeeInvoice::of_month(view, month)?;
    let invoice = invoice.as_ref();
    let current_rate = view.platform.config.providers.fee_tax_basis_points;
    // An invoice with only a shortfall earns nothing. It is listed so that no number is missing from the books.
    let shortfalls = invoice.into_iter().flat_map(|invoice| invoice.shortfalls.iter().copied());
    let currencies =
        BTreeSet::from_iter(lines.iter().map(|line| line.money()).chain(shortfalls).map(|sum| sum.currency));
    let fees = |currency: Currency, is_managed: bool| {
        let line = lines.iter().find(|line| line.money().currency == currency && line.is_managed == is_managed);
        line.map_or(0, |line| line.money().minor)
    };
    let in_currency = |currency| Revenue {
        month: month.0,
        workspace: view.workspace.id,
        currency,
        managed_fees: fees(currency, true),
        own_account_fees: fees(currency, false),
        tax_basis_points: invoice.map_or(current_rate, |invoice| invoice.tax_basis_points.unwrap_or(0)),
        is_waived: invoice.is_some_and(|invoice| invoice.waived_at.is_some()),
        invoice_id: invoice.map(|invoice| invoice.id),
        invoice_number: invoice.and_then(|invoice| invoice.number.clone()),
    };
    Ok(currencies.into_iter().map(in_currency).collect())
}

/// Stores every month's figures. It runs in the transaction that begins the purge.
pub fn keep_after_purge(view: &mut View) -> Result<()> {
    let mut months = BTreeSet::from_iter(fees::months(view)?);
    months.extend(invoices::list(view)?.iter().map(FeeInvoice::month));
    for month in months {
        for revenue in of_workspace(view, month)? {
            diesel::insert_into(former_revenue::table).values(revenue).execute(view.db())?;
        }
    }
    Ok(())
}

/// Gives kept fees that were never invoiced the id of the debt that stands for them, so that a waiver finds them.
pub(super) fn link_to_debt(view: &mut View, month: Month, currency: Currency, debt: FeeInvoiceId) -> Result<()> {
    let kept = former_revenue::table.find((month.0, view.workspace.id, currency));
    Ok(diesel::update(kept).set(former_revenue::invoice_id.eq(debt)).execute(view.db()).map(drop)?)
}

pub fn of_purged_workspaces(platform: &Platform, month: Month) -> Result<Vec<Revenue>> {
    let mut all = Vec::new();
    for &region in Region::ALL {
        let in_month = former_revenue::table.filter(former_revenue::month.eq(month.0));
        let in_order = in_month.order((former_revenue::former_workspace, former_revenue::currency));
        all.extend(in_order.select(Revenue::as_select()).load(&mut *platform.store.region(region).reader()?)?);
    }
    Ok(all)
}

/// The number of a purged workspace's invoice.
pub fn number_of_purged_invoice(platform: &Platform, region: Region, id: &str) -> Result<Option<String>> {
    let number = former_revenue::table.filter(former_revenue::invoice_id.eq(id)).select(former_revenue::invoice_number);
    Ok(number.first::<Option<String>>(&mut *platform.store.region(region).reader()?).optional()?.flatten())
}

pub(super) fn waive_purged_invoice(platform: &Platform, region: Region, id: &str) -> Result<()> {
    let update = diesel::update(former_revenue::table.filter(former_revenue::invoice_id.eq(id)));
    Ok(update
        .set(former_revenue::is_waived.eq(true))
        .execute(&mut *platform.store.region(region).writer()?)
        .map(drop)?)
}
