use super::{balance, exports, ledger, payouts, statement, suspense};
use crate::web::prelude::*;

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::BALANCE, get(balance::show))
        .route(paths::LEDGER, get(ledger::show))
        .route(paths::PAYOUT, get(payouts::show))
        .route(paths::SUSPENSE, get(suspense::show))
        .route(paths::SUSPENSE_ACCEPT, post_form(suspense::accept, suspense::show))
        .route(paths::SUSPENSE_RETURN, post_form(suspense::return_to_buyer, suspense::show))
        .route(paths::REPORTS, get(statement::show))
        .route(paths::STATEMENT_CSV, download(statement::export, statement::show))
        .route(paths::LEDGER_CSV, download(exports::ledger_csv, exports::show))
        .route(paths::EXPORTS, get(exports::show))
        .route(paths::WORKSPACE_ZIP, download(exports::everything, exports::show))
        .route(paths::CUSTOMERS_CSV, download(exports::customers_csv, exports::show))
        .route(paths::PAYMENTS_CSV, download(exports::payments_csv, exports::show))
        .route(paths::PAYMENTS_JSON, download(exports::payments_json, exports::show))
        .route(paths::REFUNDS_CSV, download(exports::refunds_csv, exports::show))
        .route(paths::INVOICES_CSV, download(exports::invoices_csv, exports::show));
}
