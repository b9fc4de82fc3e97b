//! A payment is money received. It is also its own receipt, with the names of its day.

mod notices;

use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{
    balance, counters, fees, hosted_url, lines,
    lines::{Line, PublicLine},
    methods::Method,
    volume,
};
use crate::{
    customers::Customer,
    error::Result,
    mail::Recipient,
    store::{Page, Paging, load_page, matching, schema::payments, within},
    team::mailing,
    values::{Currency, CustomerId, Email, Instant, InvoiceId, Json, Money, PaymentId, SessionId, Span, text_enum},
    webhooks::resource,
    workspaces::{Action, Change, Scope, View, audit::Entry, in_mode, listed, stored},
};

text_enum! {
    pub enum Status {
        Succeeded = "succeeded" as "Succeeded",
        PartlyRefunded = "partially_refunded" as "Partly refunded",
        Refunded = "refunded" as "Refunded",
    }
}

text_enum! {
    /// What was paid.
    pub enum Source { Session = "checkout_session" as "Checkout", Invoice = "invoice" as "Invoice" }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = payments, treat_none_as_null = true)]
pub struct Payment {
    pub id: PaymentId,
    pub session_id: Option<SessionId>,
    pub invoice_id: Option<InvoiceId>,
    pub customer_id: Option<CustomerId>,
    pub status: Status,
    pub amount: i64,
    /// Refunds that are under way count, so that they cannot be promised twice.
    pub refunded: i64,
    pub currency: Currency,
    pub method: Method,
    pub receipt_number: String,
    pub issuer_name: String,
    pub letterhead: Option<String>,
    pub payer_name: Option<String>,
    pub payer_email: Option<Email>,
    pub description: Option<String>,
    pub lines: Json<Vec<Line>>,
    pub created_at: Instant,
    fee: i64,
    fee_currency: Option<Currency>,
    pub is_managed: bool,
    /// At the provider that took it.
    pub order_id: Option<String>,
    pub needs_attention: bool,
    pub remark: Option<String>,
}

stored!(Payment, payments, PaymentId, editable);
listed!(Payment, payments, PaymentId);

resource!(PublicPayment for Payment, |payment, view| {
    id: PaymentId = payment.id,
    status: Status = payment.status,
    amount: i64 = payment.amount,
    amount_refunded: i64 = payment.refunded,
    currency: Currency = payment.currency,
    method: Method = payment.method,
    customer_id: Option<CustomerId> = payment.customer_id,
    checkout_session_id: Option<SessionId> = payment.session_id,
    invoice_id: Option<InvoiceId> = payment.invoice_id,
    description: Option<String> = payment.description.clone(),
    lines: Vec<PublicLine> = lines::public(payment.id.as_str(), &payment.lines),
    receipt_number: String = payment.receipt_number.clone(),
    receipt_url: String = payment.receipt_url(view),
    fee: i64 = payment.fee,
    fee_currency: Option<Currency> = payment.fee_currency,
    managed: bool = payment.is_managed,
    provider_order_id: Option<String> = payment.order_id.clone(),
    remark: Option<String> = payment.remark.clone(),
    created_at: Instant = payment.created_at,
});

/// How the money came.
pub struct Means {
    pub method: Method,
    pub order_id: Option<String>,
    pub is_managed: bool,
    /// Something out of the ordinary, that the merchant should know.
    pub remark: Option<String>,
}

impl From<Method> for Means {
    fn from(method: Method) -> Self {
        Self { method, order_id: None, is_managed: false, remark: None }
    }
}

pub(super) struct NewPayment {
    pub money: Money,
    pub means: Means,
    pub session_id: Option<SessionId>,
    pub invoice_id: Option<InvoiceId>,
    pub customer: Option<Customer>,
    pub payer_email: Option<Email>,
    pub description: Option<String>,
    pub lines: Vec<Line>,
}

#[derive(Clone, Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub customer_id: Option<CustomerId>,
    pub source: Option<Source>,
    pub span: Span,
}

impl Payment {
    pub fn money(&self) -> Money {
        Money::new(self.amount, self.currency)
    }

    pub fn refunded_money(&self) -> Money {
        Money::new(self.refunded, self.currency)
    }

    /// As it was on the day. Test payments have none.
    pub fn fee(&self) -> Option<Money> {
        Some(Money::new(self.fee, self.fee_currency?))
    }

    pub fn remainder(&self) -> Money {
        Money::new(self.amount - self.refunded, self.currency)
    }

    pub fn payer(&self) -> &str {
        self.payer_name.as_deref().or(self.payer_email.as_ref().map(Email::as_str)).unwrap_or("Guest")
    }

    pub fn receipt_url(&self, view: &View) -> String {
        hosted_url(view, 'r', self.id.as_str())
    }

    pub(super) fn recipient(&self) -> Option<Recipient> {
        Some(Recipient { name: self.payer_name.clone(), email: self.payer_email.clone()? })
    }

    /// A negative amount gives back what a failed refund had taken.
    pub(super) fn add_refunded(&mut self, change: &mut Change, amount: i64) -> Result<()> {
        self.refunded += amount;
        if self.is_managed {
            balance::add(change, Money::new(-amount, self.currency))?;
        }
        self.status = match self.refunded {
            0 => Status::Succeeded,
            all if all == self.amount => Status::Refunded,
            _ => Status::PartlyRefunded,
        };
        self.save(change)
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<PaymentId>) -> Result<Page<Payment>> {
    let query = within!(in_mode!(view, payments).into_boxed(), payments, PaymentId, filter.span);
    let query = match filter.source {
        Some(Source::Invoice) => query.filter(payments::invoice_id.is_not_null()),
        Some(Source::Session) => query.filter(payments::invoice_id.is_null()),
        None => query,
    };
    let query = matching!(query, payments::status = filter.status, payments::customer_id = filter.customer_id);
    Ok(load_page!(query, payments, Payment, paging, view.db()))
}

pub fn needing_attention(view: &mut View, paging: Paging<PaymentId>) -> Result<Page<Payment>> {
    Ok(load_page!(
        in_mode!(view, payments).filter(payments::needs_attention.eq(true)).into_boxed(),
        payments,
        Payment,
        paging,
        view.db()
    ))
}

/// Takes a payment with a remark off the list of what waits.
pub fn acknowledge(scope: &Scope, id: PaymentId) -> Result<()> {
    scope.write(Action::Trade, |change| {
        let payment = Payment { needs_attention: false, ..Payment::get(change, id)? };
        payment.save(change)?;
        change.audit(Entry::in_mode(
            "payment.acknowledged",
            id,
            format!("looked into a payment of {}", payment.money()),
        ))
    })
}

pub fn by_receipt_number(view: &mut View, number: &str) -> Result<Option<PaymentId>> {
    Ok(in_mode!(view, payments)
        .filter(payments::receipt_number.eq(number))
        .select(payments::id)
        .first(view.db())
        .optional()?)
}

/// The one place where a payment is made. Its caller has decided that the money is there.
pub(super) fn record(change: &mut Change, new: NewPayment) -> Result<Payment> {
    let (customer, Means { method, order_id, is_managed, remark }) = (new.customer.as_ref(), new.means);
    let fee = fees::charge(change, new.money, is_managed)?;
    let payment = Payment {
        id: change.new_id(),
        session_id: new.session_id,
        invoice_id: new.invoice_id,
        customer_id: customer.map(|customer| customer.id),
        status: Status::Succeeded,
        amount: new.money.minor,
        refunded: 0,
        currency: new.money.currency,
        method,
        order_id,
        is_managed,
        needs_attention: remark.is_some(),
        remark,
        fee: fee.map_or(0, |fee| fee.minor),
        fee_currency: fee.map(|fee| fee.currency),
        receipt_number: counters::next(change, "RCT")?,
        issuer_name: change.workspace.name.clone(),
        letterhead: change.workspace.letterhead.clone(),
        payer_name: customer.map(|customer| customer.label().into()),
        payer_email: new.payer_email.or_else(|| customer?.email.clone()),
        description: new.description,
        lines: Json::new(new.lines)?,
        created_at: change.now,
    };
    payment.insert(change)?;
    volume::add_payment(change, new.money)?;
    let verb = if change.actor.is_buyer() { "made" } else { "recorded" };
    let entry = Entry::in_mode("payment.succeeded", payment.id, format!("{verb} a payment of {}", new.money));
    change.audit(
        entry.after(json!({ "amount": new.money.to_string(), "method": method, "receipt": payment.receipt_number })),
    )?;
    if let Some(remark) = &payment.remark {
        let letter = notices::unusual_payment(change, &payment, remark);
        mailing::to_owner(change, payment.id.as_str(), letter)?;
    }
    if let Some(payer) = payment.recipient() {
        let receipt = notices::receipt(change, &payment);
        mailing::to_customer_if_allowed(change, payment.id.as_str(), payer, receipt)?;
    }
    Ok(payment)
}
