mod notices;
mod sending;

use diesel::prelude::*;
pub use sending::send;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{payment::Payment, volume};
use crate::{
    error::{Error, Result, parse_fields},
    jobs::Job,
    store::{Page, Paging, load_page, matching, schema::refunds, within},
    team::mailing,
    values::{
        Amount, Currency, Instant, InvoiceId, Money, PaymentId, RefundId, Span, metadata::Metadata, text, text_enum,
    },
    webhooks::{EventKind, resource},
    workspaces::{Action, Change, Scope, View, audit::Entry, in_mode, stored},
};

text_enum! {
    pub enum Status { Pending = "pending" as "Pending", Succeeded = "succeeded" as "Succeeded", Failed = "failed" as "Failed" }
}

text_enum! {
    pub enum Reason {
        Requested = "requested_by_customer" as "Requested by the customer",
        Duplicate = "duplicate" as "Duplicate",
        Fraudulent = "fraudulent" as "Fraudulent",
        Other = "other" as "Other",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = refunds, treat_none_as_null = true)]
pub struct Refund {
    pub id: RefundId,
    pub payment_id: PaymentId,
    invoice_id: Option<InvoiceId>,
    pub status: Status,
    amount: i64,
    currency: Currency,
    pub reason: Reason,
    pub failure: Option<String>,
    pub created_at: Instant,
    updated_at: Instant,
}

stored!(Refund, refunds, RefundId, editable);

resource!(PublicRefund for Refund, |refund, view| {
    id: RefundId = refund.id,
    charge_id: PaymentId = refund.payment_id,
    invoice_id: Option<InvoiceId> = refund.invoice_id,
    amount: i64 = refund.amount,
    currency: Currency = refund.currency,
    reason: Reason = refund.reason,
    status: Status = refund.status,
    failure_code: Option<&'static str> = refund.failure.as_ref().map(|_| "provider_refused"),
    failure_message: Option<String> = refund.failure.clone(),
    metadata: Metadata = Metadata::new(),
    created_at: Instant = refund.created_at,
    updated_at: Instant = refund.updated_at,
});

#[derive(Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub payment_id: Option<PaymentId>,
    pub span: Span,
}

impl Refund {
    pub fn money(&self) -> Money {
        Money::new(self.amount, self.currency)
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<RefundId>) -> Result<Page<Refund>> {
    let query = within!(in_mode!(view, refunds).into_boxed(), refunds, RefundId, filter.span);
    let query = matching!(query, refunds::status = filter.status, refunds::payment_id = filter.payment_id);
    Ok(load_page!(query, refunds, Refund, paging, view.db()))
}

/// With no amount, refunds all that is left.
pub fn create(scope: &Scope, payment_id: PaymentId, amount: Option<Amount>, reason: &str) -> Result<Refund> {
    scope.write(Action::Trade, |change| {
        let mut payment = Payment::get(change, payment_id)?;
        let left = payment.remainder();
        if left.minor == 0 {
            return Err(Error::conflict("This payment has been refunded in full."));
        }
        let within_remainder =
            |amount| if amount <= left.minor { Ok(amount) } else { Err(format!("At most {left} is left to refund.")) };
        parse_fields! {
            amount = amount.map_or(Ok(left.minor), |amount| amount.positive(left.currency)).and_then(within_remainder),
            reason = text::or_default(reason, Reason::Requested),
        }
        let mut refund = Refund {
            id: change.new_id(),
            payment_id,
            invoice_id: payment.invoice_id,
            status: Status::Pending,
            amount,
            currency: left.currency,
            reason,
            failure: None,
            created_at: change.now,
            updated_at: change.now,
        };
        refund.insert(change)?;
        payment.add_refunded(change, amount)?;
        let entry = Entry::in_mode(
            "refund.created",
            refund.id,
            format!("refunded {} of a payment of {}", refund.money(), payment.money()),
        );
        change.audit(
            entry.after(json!({ "amount": refund.money().to_string(), "payment": payment_id, "reason": reason })),
        )?;
        match payment.order_id {
            Some(_) => change.schedule(&Job::SendRefund { mode: change.mode, id: refund.id }, "", change.now)?,
            None => succeed(change, &mut refund, &payment)?,
        }
        Ok(refund)
    })
}

fn succeed(change: &mut Change, refund: &mut Refund, payment: &Payment) -> Result<()> {
    (refund.status, refund.updated_at) = (Status::Succeeded, change.now);
    refund.save(change)?;
    volume::add_refund(change, refund.money())?;
    change.emit(EventKind::RefundIssued, refund)?;
    let letter = notices::refund(change, payment, refund.money());
    payment
        .recipient()
        .map_or(Ok(()), |payer| mailing::to_customer_if_allowed(change, payment.id.as_str(), payer, letter).map(drop))
}
