use diesel::prelude::*;

use super::{REFERENCE_LENGTH, Session, Status};
use crate::infra::db::schema::checkout_sessions;
use crate::infra::db::{Page, Paging, created_within, filter_by, load_page};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::{CustomerId, InvoiceId, SessionId, TimeRange, Timestamp};

/// How far back a search by reference looks among checkouts that ended unpaid.
const LATE_TRANSFER_WINDOW: chrono::TimeDelta = chrono::TimeDelta::days(90);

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

/// Counts the checkouts that are stored as open or as awaiting confirmation of a bank transfer.
pub fn count_pending(view: &mut View) -> Result<i64> {
    let is_open = checkout_sessions::status.eq(Status::Open).and(checkout_sessions::expires_at.gt(view.now));
    let unfinished =
        in_mode!(view, checkout_sessions).filter(is_open.or(checkout_sessions::status.eq(Status::PendingReview)));
    Ok(unfinished.count().get_result(view.db())?)
}

/// The unpaid checkout with the reference that a bank statement shows.
pub fn by_reference(view: &mut View, reference: &str) -> Result<Option<SessionId>> {
    if reference.len() != REFERENCE_LENGTH || !reference.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return Ok(None);
    }
    let window_start = view.now - LATE_TRANSFER_WINDOW;
    let mut find_with_status = |statuses: [Status; 2], since: Timestamp| {
        let unpaid = in_mode!(view, checkout_sessions).filter(checkout_sessions::status.eq_any(statuses));
        let recent = unpaid.filter(checkout_sessions::id.ge(SessionId::first_at(since)));
        recent
            .filter(checkout_sessions::id.like(format!("%{reference}")))
            .select(checkout_sessions::id)
            .first(view.db())
            .optional()
    };
    let pending = find_with_status([Status::Open, Status::PendingReview], Timestamp::from_millis(0))?;
    Ok(if pending.is_some() { pending } else { find_with_status([Status::Expired, Status::Canceled], window_start)? })
}

pub fn has_pending_for_customer(view: &mut View, customer: CustomerId) -> Result<bool> {
    let mut has_status = |status| {
        let filter = Filter { status: Some(status), customer_id: Some(customer), ..Filter::default() };
        list(view, &filter, Paging::newest(1)).map(|page| !page.rows.is_empty())
    };
    Ok(has_status(Status::Open)? || has_status(Status::PendingReview)?)
}

/// The invoice's pending checkout, if there is one.
pub(super) fn pending_for_invoice(view: &mut View, invoice: InvoiceId) -> Result<Option<Session>> {
    let sessions = in_mode!(view, checkout_sessions).filter(checkout_sessions::invoice_id.eq(invoice));
    let latest =
        sessions.order(checkout_sessions::id.desc()).select(Session::as_select()).first(view.db()).optional()?;
    Ok(latest.filter(|session| session.is_pending(view)))
}

/// The invoice's checkout, if its buyer has reported a bank transfer.
pub fn reported_transfer_for_invoice(view: &mut View, invoice: InvoiceId) -> Result<Option<Session>> {
    Ok(pending_for_invoice(view, invoice)?.filter(|session| session.status == Status::PendingReview))
}
