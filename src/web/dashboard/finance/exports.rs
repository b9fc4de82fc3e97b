use super::ledger::LedgerQuery;
use crate::commerce::reports::exports;
use crate::tenancy::workspaces::Scope;
use crate::tenancy::workspaces::export::PendingExport;
use crate::types::values::TimeRange;
use crate::web::dashboard::helpers::DateFilter;
use crate::web::prelude::*;
use crate::workflows::data_export;

#[derive(Template)]
#[template(path = "dashboard/finance/exports.jinja")]
struct ExportsPage<'a> {
    page: &'a Dashboard,
}

pub fn show(page: &Dashboard) -> Result<Response> {
    page.render(&ExportsPage { page })
}

pub fn customers_csv(page: &Dashboard, days: Query<DateFilter>) -> Result<Download> {
    download(page, &days, "customers.csv", exports::customers_csv)
}

pub fn payments_csv(page: &Dashboard, days: Query<DateFilter>) -> Result<Download> {
    download(page, &days, "payments.csv", exports::payments_csv)
}

pub fn payments_json(page: &Dashboard, days: Query<DateFilter>) -> Result<Download> {
    download(page, &days, "payments.json", exports::payments_json)
}

pub fn refunds_csv(page: &Dashboard, days: Query<DateFilter>) -> Result<Download> {
    download(page, &days, "refunds.csv", exports::refunds_csv)
}

pub fn invoices_csv(page: &Dashboard, days: Query<DateFilter>) -> Result<Download> {
    download(page, &days, "invoices.csv", exports::invoices_csv)
}

pub fn ledger_csv(page: &Dashboard, query: Query<LedgerQuery>, days: Query<DateFilter>) -> Result<Download> {
    let filter = query.filter(page.span(&days)?)?;
    download(page, &days, "ledger.csv", |scope, _| exports::ledger_csv(scope, filter))
}

/// Downloads the workspace's full data export as a ZIP file.
pub fn everything(page: &Dashboard) -> Result<Download> {
    page.scope.require(Action::ExportAll)?;
    page.download("workspace.zip", || data_export::zip(&page.scope))
}

fn download(
    page: &Dashboard,
    days: &DateFilter,
    file: &str,
    export: impl FnOnce(&Scope, TimeRange) -> PendingExport,
) -> Result<Download> {
    let span = page.span(days)?;
    page.download(&format!("{}-{file}", page.scope.mode()), || Ok(export(&page.scope, span)))
}
