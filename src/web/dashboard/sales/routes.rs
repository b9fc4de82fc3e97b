use super::{
    buyer_data, checkout, customers, imports, invoice_form, invoices, payments, plans, refunds, subscriptions,
};
use crate::web::auth::uploader_who_may;
use crate::web::dashboard::components::picker;
use crate::web::http::adapter::upload;
use crate::web::http::request::UploadLimit;
use crate::web::prelude::*;

const SPREADSHEET: UploadLimit = UploadLimit {
    max_mb: crate::commerce::imports::MAX_MB,
    sender: |request| uploader_who_may(Action::ManageCommerce, request),
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route(paths::PAYMENTS, get(payments::list))
        .route(paths::PAYMENT, get(payments::show))
        .route(paths::PAYMENT_RECEIPT, get(payments::receipt))
        .route(paths::PAYMENT_REFUNDS, post_form(refunds::create, payments::show))
        .route(paths::PAYMENT_ACKNOWLEDGE, post_form(payments::acknowledge, payments::show))
        .route(paths::REFUNDS, get(refunds::list))
        .route(paths::REFUND, get(refunds::show))
        .route(paths::REFUND_WITHDRAW, post_form(refunds::withdraw, refunds::show))
        .route(paths::CUSTOMERS, get(customers::list))
        .route(paths::CUSTOMERS, post_form(customers::create, customers::new))
        .route(paths::CUSTOMERS_NEW, get(customers::new))
        .route(paths::CUSTOMERS_MATCHES, get(picker::matches))
        .route(paths::IMPORTS, get(imports::new))
        .service(upload(paths::IMPORTS, SPREADSHEET).route(post_form(imports::upload, imports::new)))
        .route(paths::IMPORT, get(imports::show))
        .route(paths::IMPORT, post_form(imports::revise, imports::show))
        .route(paths::IMPORT_CONFIRM, post_form(imports::confirm, imports::show))
        .route(paths::IMPORT_DISCARD, post_form(imports::discard, imports::show))
        .route(paths::IMPORT_FAULTS_CSV, download(imports::faulty_rows, imports::show))
        .route(paths::CUSTOMER, get(customers::show))
        .route(paths::CUSTOMER, post_form(customers::update, customers::edit))
        .route(paths::CUSTOMER_EDIT, get(customers::edit))
        .route(paths::CUSTOMER_DELETE, post_form(customers::delete, customers::show))
        .route(paths::CUSTOMER_DATA_JSON, download(buyer_data::copy, buyer_data::show))
        .route(paths::CUSTOMER_ERASE, get(buyer_data::show))
        .route(paths::CUSTOMER_ERASE, post_form(buyer_data::erase, buyer_data::show))
        .route(paths::GUEST_DATA_JSON, download(buyer_data::copy, buyer_data::show))
        .route(paths::GUEST_ERASE, get(buyer_data::show))
        .route(paths::GUEST_ERASE, post_form(buyer_data::erase, buyer_data::show))
        .route(paths::CHECKOUTS, get(checkout::list))
        .route(paths::CHECKOUTS, post_form(checkout::create, checkout::new))
        .route(paths::CHECKOUTS_NEW, get(checkout::new))
        .route(paths::CHECKOUT, get(checkout::show))
        .route(paths::CHECKOUT_CONFIRM, post_form(checkout::confirm, checkout::show))
        .route(paths::CHECKOUT_CANCEL, post_form(checkout::cancel, checkout::show))
        .route(paths::INVOICES, get(invoices::list))
        .route(paths::INVOICES, post_form(invoice_form::create, invoice_form::new))
        .route(paths::INVOICES_NEW, get(invoice_form::new))
        .route(paths::INVOICE, get(invoices::show))
        .route(paths::INVOICE, post_form(invoice_form::update, invoice_form::edit))
        .route(paths::INVOICE_DOCUMENT, get(invoices::document))
        .route(paths::INVOICE_EDIT, get(invoice_form::edit))
        .route(paths::INVOICE_FINALIZE, post_form(invoices::finalize, invoices::show))
        .route(paths::INVOICE_SEND, post_form(invoices::send, invoices::show))
        .route(paths::INVOICE_PAY, post_form(invoices::mark_paid, invoices::show))
        .route(paths::INVOICE_TRANSFER, post_form(invoices::record_transfer, invoices::show))
        .route(paths::INVOICE_VOID, post_form(invoices::void, invoices::show))
        .route(paths::PLANS, get(plans::list))
        .route(paths::PLANS, post_form(plans::create, plans::new))
        .route(paths::PLANS_NEW, get(plans::new))
        .route(paths::PLAN, get(plans::show))
        .route(paths::PLAN, post_form(plans::update, plans::show))
        .route(paths::PLAN_ARCHIVE, post_form(plans::archive, plans::show))
        .route(paths::PLAN_REOPEN, post_form(plans::reopen, plans::show))
        .route(paths::SUBSCRIPTIONS, get(subscriptions::list))
        .route(paths::SUBSCRIPTIONS, post_form(subscriptions::create, subscriptions::new))
        .route(paths::SUBSCRIPTIONS_NEW, get(subscriptions::new))
        .route(paths::SUBSCRIPTION, get(subscriptions::show))
        .route(paths::SUBSCRIPTION, post_form(subscriptions::change_plan, subscriptions::show))
        .route(paths::SUBSCRIPTION_PAUSE, post_form(subscriptions::pause, subscriptions::show))
        .route(paths::SUBSCRIPTION_RESUME, post_form(subscriptions::resume, subscriptions::show))
        .route(paths::SUBSCRIPTION_CANCEL, post_form(subscriptions::cancel, subscriptions::show))
        .route(paths::SUBSCRIPTION_KEEP, post_form(subscriptions::undo_cancellation, subscriptions::show));
}
