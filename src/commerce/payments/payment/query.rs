use std::collections::HashMap;

use diesel::prelude::*;

use super::{Payment, Source, Status};
use crate::infra::db::schema::payments;
use crate::infra::db::{Page, Paging, created_within, filter_by, load_page};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::{CustomerId, Email, PaymentId, TimeRange};

#[derive(Clone, Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub customer_id: Option<CustomerId>,
    pub source: Option<Source>,
    pub span: TimeRange,
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<PaymentId>) -> Result<Page<Payment>> {
    let query = created_within!(in_mode!(view, payments).into_boxed(), payments, PaymentId, filter.span);
    let query = match filter.source {
        Some(Source::Invoice) => query.filter(payments::invoice_id.is_not_null()),
        Some(Source::Session) => query.filter(payments::invoice_id.is_null()),
        None => query,
    };
    let query = filter_by!(query, payments::status = filter.status, payments::customer_id = filter.customer_id);
    Ok(load_page!(query, payments, Payment, paging, view.db()))
}

/// The flagged payments, newest first.
pub fn needing_attention(view: &mut View, limit: u16) -> Result<Vec<Payment>> {
    let flagged = in_mode!(view, payments).filter(payments::needs_attention.eq(true));
    Ok(flagged.order(payments::id.desc()).limit(limit.into()).select(Payment::as_select()).load(view.db())?)
}

pub fn by_receipt_number(view: &mut View, number: &str) -> Result<Option<PaymentId>> {
    Ok(in_mode!(view, payments)
        .filter(payments::receipt_number.eq(number))
        .select(payments::id)
        .first(view.db())
        .optional()?)
}

pub fn of_order(view: &mut View, order_id: &str) -> Result<Option<Payment>> {
    let matching = in_mode!(view, payments).filter(payments::order_id.eq(order_id));
    Ok(matching.select(Payment::as_select()).first(view.db()).optional()?)
}

/// The latest payments whose receipt went to this address.
pub fn by_payer(view: &mut View, email: &Email, limit: u16) -> Result<Vec<Payment>> {
    let theirs = in_mode!(view, payments).filter(payments::payer_email.eq(email)).order(payments::id.desc());
    Ok(theirs.limit(limit.into()).select(Payment::as_select()).load(view.db())?)
}

/// The status of each of those payments of which some has been refunded or reversed.
pub fn returned(view: &mut View, ids: impl IntoIterator<Item = Option<PaymentId>>) -> Result<Returned> {
    let payments = Payment::by_ids(view, ids.into_iter().flatten())?.into_values();
    Ok(Returned(
        payments
            .filter(|payment| payment.status != Status::Succeeded)
            .map(|payment| (payment.id, payment.status))
            .collect(),
    ))
}

/// What a list of invoices or checkouts shows in place of "Paid".
pub struct Returned(HashMap<PaymentId, Status>);

impl Returned {
    pub fn status_of(&self, payment: &Option<PaymentId>) -> Option<Status> {
        self.0.get(payment.as_ref()?).copied()
    }
}
