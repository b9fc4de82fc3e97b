use crate::infra::files::picture;
use crate::tenancy::workspaces::Action;
use crate::web::auth::uploader::member_who_may;
use crate::web::dashboard::checkout_settings::{brand, methods, templates};
use crate::web::dashboard::components::picker;
use crate::web::dashboard::finance::{balance, exports, ledger, payouts, statement, suspense};
use crate::web::dashboard::home::{activation, search};
use crate::web::dashboard::sales::{checkout, customers, imports, invoices, payments, plans, refunds, subscriptions};
use crate::web::dashboard::workspace::{billing, switch};
use crate::web::hosted;
use crate::web::http::request::Upload;
use crate::web::http::router::{Route, download, form, get, post};

const SPREADSHEET: Upload = Upload {
    max_mb: crate::commerce::imports::MAX_MB,
    sender: |request| member_who_may(Action::ManageCommerce, request),
};
const PICTURE: Upload =
    Upload { max_mb: picture::MAX_MB, sender: |request| member_who_may(Action::EditCheckout, request) };

pub fn objects() -> Vec<Route> {
    vec![
        post("/dashboard/mode", switch::mode),
        get("/dashboard/search", search::show),
        get("/dashboard/payments", payments::list),
        get("/dashboard/payments/{id}", payments::show),
        form("/dashboard/payments/{id}/refunds", refunds::create, payments::show),
        form("/dashboard/payments/{id}/acknowledge", payments::acknowledge, payments::show),
        get("/dashboard/refunds", refunds::list),
        get("/dashboard/refunds/{id}", refunds::show),
        form("/dashboard/refunds/{id}/withdraw", refunds::withdraw, refunds::show),
        get("/dashboard/customers", customers::list),
        form("/dashboard/customers", customers::create, customers::form),
        get("/dashboard/customers/new", customers::form),
        get("/dashboard/customers/matches", picker::matches),
        get("/dashboard/customers/import", imports::new),
        form("/dashboard/customers/import", imports::upload, imports::new).taking_a_file(SPREADSHEET),
        get("/dashboard/customers/import/{id}", imports::show),
        form("/dashboard/customers/import/{id}", imports::revise, imports::show),
        form("/dashboard/customers/import/{id}/confirm", imports::confirm, imports::show),
        form("/dashboard/customers/import/{id}/discard", imports::discard, imports::show),
        download("/dashboard/customers/import/{id}/faults.csv", imports::faulty_rows, imports::show),
        get("/dashboard/customers/{id}", customers::show),
        form("/dashboard/customers/{id}", customers::update, customers::form),
        get("/dashboard/customers/{id}/edit", customers::form),
        form("/dashboard/customers/{id}/delete", customers::delete, customers::show),
        get("/dashboard/checkout-sessions", checkout::list),
        form("/dashboard/checkout-sessions", checkout::create, checkout::new),
        get("/dashboard/checkout-sessions/new", checkout::new),
        get("/dashboard/checkout-sessions/{id}", checkout::show),
        form("/dashboard/checkout-sessions/{id}/confirm", checkout::confirm, checkout::show),
        form("/dashboard/checkout-sessions/{id}/cancel", checkout::cancel, checkout::show),
        get("/dashboard/invoices", invoices::list),
        form("/dashboard/invoices", invoices::create, invoices::form),
        get("/dashboard/invoices/new", invoices::form),
        get("/dashboard/invoices/{id}", invoices::show),
        form("/dashboard/invoices/{id}", invoices::update, invoices::form),
        get("/dashboard/invoices/{id}/edit", invoices::form),
        form("/dashboard/invoices/{id}/finalize", invoices::finalize, invoices::show),
        form("/dashboard/invoices/{id}/send", invoices::send, invoices::show),
        form("/dashboard/invoices/{id}/pay", invoices::mark_paid, invoices::show),
        form("/dashboard/invoices/{id}/void", invoices::void, invoices::show),
        get("/dashboard/plans", plans::list),
        form("/dashboard/plans", plans::create, plans::new),
        get("/dashboard/plans/new", plans::new),
        get("/dashboard/plans/{id}", plans::show),
        form("/dashboard/plans/{id}", plans::update, plans::show),
        form("/dashboard/plans/{id}/archive", plans::archive, plans::show),
        form("/dashboard/plans/{id}/reopen", plans::reopen, plans::show),
        get("/dashboard/subscriptions", subscriptions::list),
        form("/dashboard/subscriptions", subscriptions::create, subscriptions::new),
        get("/dashboard/subscriptions/new", subscriptions::new),
        get("/dashboard/subscriptions/{id}", subscriptions::show),
        form("/dashboard/subscriptions/{id}", subscriptions::change_plan, subscriptions::show),
        form("/dashboard/subscriptions/{id}/pause", subscriptions::pause, subscriptions::show),
        form("/dashboard/subscriptions/{id}/resume", subscriptions::resume, subscriptions::show),
        form("/dashboard/subscriptions/{id}/cancel", subscriptions::cancel, subscriptions::show),
        form("/dashboard/subscriptions/{id}/keep", subscriptions::undo_cancellation, subscriptions::show),
        get("/dashboard/balance", balance::show),
        get("/dashboard/balance/ledger", ledger::show),
        get("/dashboard/payouts/{id}", payouts::show),
        get("/dashboard/suspense/{id}", suspense::show),
        form("/dashboard/suspense/{id}/accept", suspense::accept, suspense::show),
        form("/dashboard/suspense/{id}/return", suspense::return_to_buyer, suspense::show),
        get("/dashboard/reports", statement::show),
        download("/dashboard/reports/exports/ledger.csv", exports::ledger_csv, exports::show),
        get("/dashboard/reports/exports", exports::show),
        download("/dashboard/reports/exports/workspace.zip", exports::everything, exports::show),
        download("/dashboard/reports/exports/customers.csv", exports::customers_csv, exports::show),
        download("/dashboard/reports/exports/payments.csv", exports::payments_csv, exports::show),
        download("/dashboard/reports/exports/payments.json", exports::payments_json, exports::show),
        download("/dashboard/reports/exports/refunds.csv", exports::refunds_csv, exports::show),
        download("/dashboard/reports/exports/invoices.csv", exports::invoices_csv, exports::show),
    ]
}

pub fn settings() -> Vec<Route> {
    vec![
        get("/dashboard/activation", activation::show),
        form("/dashboard/activation/go-live", activation::go_live, activation::show),
        get("/dashboard/settings/billing", billing::show),
        form("/dashboard/settings/billing", billing::set_details, billing::show),
        form("/dashboard/settings/billing/payout-account", billing::set_payout_account, billing::show),
        form("/dashboard/settings/billing/payout-account/confirm", billing::confirm_payout_account, billing::show),
        form("/dashboard/settings/billing/schedule", billing::set_schedule, billing::show),
        get("/dashboard/settings/billing/invoices/{id}", billing::invoice),
        get("/dashboard/settings/payment-methods", methods::show),
        form("/dashboard/settings/payment-methods/midtrans", methods::set_midtrans, methods::show),
        form("/dashboard/settings/payment-methods/xendit", methods::set_xendit, methods::show),
        form("/dashboard/settings/payment-methods/xendit/sessions", methods::use_xendit_sessions, methods::show),
        form("/dashboard/settings/payment-methods/managed", methods::set_managed, methods::show),
        form("/dashboard/settings/payment-methods/{kind}/first", methods::move_gateway_to_front, methods::show),
        form("/dashboard/settings/payment-methods/manual", methods::set_bank_transfer, methods::show)
            .taking_a_file(PICTURE),
        form("/dashboard/settings/payment-methods/{kind}/remove", methods::remove, methods::show),
        get("/dashboard/settings/brand", brand::show),
        form("/dashboard/settings/brand", brand::update, brand::show).taking_a_file(PICTURE),
        get("/dashboard/settings/templates", templates::list),
        form("/dashboard/settings/templates", templates::create, templates::show),
        get("/dashboard/settings/templates/new", templates::show),
        get("/dashboard/settings/templates/{id}", templates::show),
        form("/dashboard/settings/templates/{id}", templates::update, templates::show),
        form("/dashboard/settings/templates/{id}/make-default", templates::make_default, templates::show),
        form("/dashboard/settings/templates/{id}/duplicate", templates::duplicate, templates::show),
        form("/dashboard/settings/templates/{id}/delete", templates::delete, templates::show),
    ]
}

pub fn public() -> Vec<Route> {
    vec![
        get("/c/{slug}/{id}", hosted::checkout::show),
        form("/c/{slug}/{id}", hosted::checkout::pay, hosted::checkout::show),
        get("/i/{slug}/{id}", hosted::invoice::show),
        form("/i/{slug}/{id}", hosted::invoice::pay, hosted::invoice::show),
        get("/r/{slug}/{id}", hosted::receipt::show),
        get("/return/{order}", hosted::provider::buyer_returns),
        Route::raw(actix_web::http::Method::POST, "/callbacks/{provider}", hosted::provider::callback),
    ]
}
