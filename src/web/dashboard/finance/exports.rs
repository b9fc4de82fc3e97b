use super::ledger;
use crate::commerce::reports::exports;
use crate::tenancy::workspaces::Scope;
use crate::tenancy::workspaces::export::PendingExport;
use crate::types::values::TimeRange;
use crate::web::prelude::*;
use crate::workflows::data_export;

#[derive(Template)]
#[template(path = "dashboard/finance/exports.jinja")]
struct ExportsPage<'a> {
    page: &'a Dashboard,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    page.render(t!("Exports"), &ExportsPage { page })
}

pub fn customers_csv(page: &Dashboard) -> Result<Reply> {
    download(page, "customers.csv", exports::customers_csv)
}

pub fn payments_csv(page: &Dashboard) -> Result<Reply> {
    download(page, "payments.csv", exports::payments_csv)
}

pub fn payments_json(page: &Dashboard) -> Result<Reply> {
    download(page, "payments.json", exports::payments_json)
}

pub fn refunds_csv(page: &Dashboard) -> Result<Reply> {
    download(page, "refunds.csv", exports::refunds_csv)
}

pub fn invoices_csv(page: &Dashboard) -> Result<Reply> {
    download(page, "invoices.csv", exports::invoices_csv)
}

pub fn ledger_csv(page: &Dashboard) -> Result<Reply> {
    let filter = ledger::filter(page)?;
    download(page, "ledger.csv", |scope, _| exports::ledger_csv(scope, filter))
}

/// Downloads the workspace's full data export as a ZIP file.
pub fn everything(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ExportAll)?;
    page.download("workspace.zip", || data_export::zip(&page.scope))
}

/// Downloads an export. The query can name the mode, as the links on the archive page do.
fn download(page: &Dashboard, file: &str, export: impl FnOnce(&Scope, TimeRange) -> PendingExport) -> Result<Reply> {
    let span = page.span()?;
    let mode = page.query.parsed("mode")?.unwrap_or(page.scope.mode());
    page.download(&format!("{mode}-{file}"), || Ok(export(&page.scope.in_mode(mode), span)))
}
