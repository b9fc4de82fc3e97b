use diesel::prelude::*;

use super::{Session, Status};
use crate::commerce::payments::invoices::Invoice;
use crate::commerce::payments::methods::Method;
use crate::infra::db::schema::checkout_sessions;
use crate::infra::db::{Page, Paging, created_within, filter_by, load_page};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::{CustomerId, Email, InvoiceId, SessionId, TimeRange};

#[derive(Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub customer_id: Option<CustomerId>,
    pub span: TimeRange,
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<SessionId>) -> Result<Page<Session>> {
    use checkout_sessions::{customer_id, expires_at, status};
    let query =
        created_within!(in_mode!(view, checkout_sessions).into_boxed(), checkout_sessions, SessionId, filter.span);
    let query = match filter.status {
        Some(Status::Open) => query.filter(status.eq(Status::Open)).filter(expires_at.gt(view.now)),
        Some(Status::Expired) => {
            query.filter(status.eq_any([Status::Open, Status::Expired])).filter(expires_at.le(view.now))
        }
        other => filter_by!(query, status = other),
    };
    Ok(load_page!(filter_by!(query, customer_id = filter.customer_id), checkout_sessions, Session, paging, view.db()))
}

/// How many checkouts are open, and how many await confirmation of a bank transfer.
pub fn count_pending(view: &mut View) -> Result<[i64; 2]> {
    let is_open = checkout_sessions::status.eq(Status::Open).and(checkout_sessions::expires_at.gt(view.now));
    let open = in_mode!(view, checkout_sessions).filter(is_open).count().single_value();
    let reported = in_mode!(view, checkout_sessions).filter(checkout_sessions::status.eq(Status::PendingReview));
    let counts: (Option<i64>, Option<i64>) =
        diesel::select((open, reported.count().single_value())).get_result(view.db())?;
    Ok([counts.0, counts.1].map(Option::unwrap_or_default))
}

/// The latest checkout with the reference that a bank statement shows.
pub fn by_reference(view: &mut View, reference: &str) -> Result<Option<SessionId>> {
    let matching = in_mode!(view, checkout_sessions).filter(checkout_sessions::reference.eq(reference));
    Ok(matching.order(checkout_sessions::id.desc()).select(checkout_sessions::id).first(view.db()).optional()?)
}

/// The latest unpaid checkouts on which a buyer gave this address.
pub fn unpaid_by_buyer(view: &mut View, email: &Email, limit: u16) -> Result<Vec<Session>> {
    let theirs = in_mode!(view, checkout_sessions).filter(checkout_sessions::buyer_email.eq(email));
    let unpaid = theirs.filter(checkout_sessions::payment_id.is_null()).order(checkout_sessions::id.desc());
    Ok(unpaid.limit(limit.into()).select(Session::as_select()).load(view.db())?)
}

pub fn has_pending_for_customer(view: &mut View, customer: CustomerId) -> Result<bool> {
    let mut has_status = |status| {
        let filter = Filter { status: Some(status), customer_id: Some(customer), ..Filter::default() };
        list(view, &filter, Paging::newest(1)).map(|page| !page.rows.is_empty())
    };
    Ok(has_status(Status::Open)? || has_status(Status::PendingReview)?)
}

/// The invoice's checkout that awaits confirmation, or else its latest one.
pub fn latest_for_invoice(view: &mut View, invoice: InvoiceId) -> Result<Option<Session>> {
    let sessions = in_mode!(view, checkout_sessions).filter(checkout_sessions::invoice_id.eq(invoice));
    let mut sessions = sessions.order(checkout_sessions::id).select(Session::as_select()).load(view.db())?;
    sessions.sort_by_key(Session::is_reported);
    Ok(sessions.pop())
}

/// What to quote when paying the invoice by bank transfer: its number, unless its buyer was given another reference.
pub fn reference_for_invoice(view: &mut View, invoice: &Invoice) -> Result<String> {
    let given = latest_for_invoice(view, invoice.id)?.map(|session| session.reference);
    Ok(given.or(invoice.number.clone()).unwrap_or_default())
}

/// The invoice's pending checkout, if there is one.
pub(super) fn pending_for_invoice(view: &mut View, invoice: InvoiceId) -> Result<Option<Session>> {
    Ok(latest_for_invoice(view, invoice)?.filter(|session| session.is_pending(view)))
}

/// Whether a bank transfer for the invoice awaits confirmation, or has been recorded.
pub(super) fn has_transfer_for_invoice(view: &mut View, invoice: InvoiceId) -> Result<bool> {
    let transfers = in_mode!(view, checkout_sessions)
        .filter(checkout_sessions::invoice_id.eq(invoice))
        .filter(checkout_sessions::method.eq(Method::BankTransfer))
        .filter(checkout_sessions::status.ne(Status::Canceled));
    Ok(diesel::select(diesel::dsl::exists(transfers)).get_result(view.db())?)
}

/// The invoice's checkout, if its buyer has reported a bank transfer.
pub fn reported_transfer_for_invoice(view: &mut View, invoice: InvoiceId) -> Result<Option<Session>> {
    Ok(pending_for_invoice(view, invoice)?.filter(Session::is_reported))
}
