//! The one place where a payment is created.

use diesel::prelude::*;
use serde_json::json;

use super::{Payment, Status, notices};
use crate::commerce::brand::templates::Kind;
use crate::commerce::brand::{self, Brand, DocumentSettings};
use crate::commerce::customers::Customer;
use crate::commerce::gateways::PaidBy;
use crate::commerce::ledger;
use crate::commerce::payments::lines::Line;
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::{balance, counters, fees, tax_sums, volume};
use crate::commerce::webhooks::EventKind;
use crate::infra::db::schema::managed_returns;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change};
use crate::types::error::Result;
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::{Email, InvoiceId, Json, Money, SessionId, Tax};

/// How a payment was made.
pub struct PaymentDetails {
    pub method: Method,
    pub order_id: Option<String>,
    pub is_managed: bool,
    /// The channel that the buyer paid through.
    pub by: PaidBy,
    /// The payment is recorded only so that it can be refunded, so it has no fee and no receipt is sent.
    pub is_for_refund: bool,
    /// Anything unusual that the merchant should know about the payment.
    pub remark: Option<Phrase>,
}

impl From<Method> for PaymentDetails {
    fn from(method: Method) -> Self {
        Self { method, order_id: None, is_managed: false, by: PaidBy::default(), is_for_refund: false, remark: None }
    }
}

pub struct NewPayment {
    pub money: Money,
    pub details: PaymentDetails,
    pub session_id: Option<SessionId>,
    pub invoice_id: Option<InvoiceId>,
    /// The part of `money` that is tax.
    pub tax: i64,
    pub tax_terms: Option<Tax>,
    pub customer: Option<Customer>,
    pub payer_email: Option<Email>,
    pub description: Option<String>,
    pub lines: Vec<Line>,
}

/// Records a payment, with its fee, postings and receipt. The caller has established that the money arrived.
pub fn record(change: &mut Change, new: NewPayment) -> Result<Payment> {
    let customer = new.customer.as_ref();
    let PaymentDetails { method, order_id, is_managed, by, is_for_refund, remark } = new.details;
    let fee = fees::fee_for(change, new.money, is_managed)?.filter(|_| !is_for_refund);
    let payment = Payment {
        id: change.new_id(),
        session_id: new.session_id,
        invoice_id: new.invoice_id,
        customer_id: customer.map(|customer| customer.id),
        status: Status::Succeeded,
        amount: new.money.minor,
        refunded: 0,
        refunding: 0,
        reversed: 0,
        won_back: 0,
        channel: by.channel,
        channel_variant: by.variant,
        currency: new.money.currency,
        method,
        order_id,
        is_managed,

        needs_attention: remark.is_some(),
        remark: remark.map(Into::into),
        fee: fee.map_or(0, |fee| fee.minor),
        fee_currency: fee.map(|fee| fee.currency),
        receipt_number: counters::next(change, "RCT")?,
        issuer_name: Brand::current_name(change)?,
        letterhead: change.workspace.letterhead.clone(),
        document_settings: Json::new(DocumentSettings {
            payer_tax_id: customer.and_then(|customer| customer.tax_id.clone()),
            tax_terms: new.tax_terms,
            erased_at: customer.and_then(|customer| customer.erased_at),
            ..DocumentSettings::clone(&*DocumentSettings::current(change, Kind::Receipt)?)
        })?,
        tax: new.tax,
        payer_name: customer
            .filter(|customer| customer.erased_at.is_none())
            .map(|customer| customer.label().to_string()),
        payer_email: new.payer_email.or_else(|| customer?.email.clone()),
        description: new.description,
        lines: Json::new(new.lines)?,
        created_at: change.now,
    };
    payment.insert(change)?;
    if is_managed && is_for_refund {
        let row = (managed_returns::workspace_id.eq(change.workspace.id), managed_returns::payment_id.eq(payment.id));
        diesel::insert_into(managed_returns::table).values(row).execute(change.db())?;
    }
    payment.postings().try_for_each(|posting| ledger::post(change, posting))?;
    tax_sums::add(change, payment.currency.of(payment.tax))?;
    fee.map_or(Ok(()), |fee| fees::add_to_month(change, fee, is_managed))?;
    if is_managed {
        balance::after_increase(change)?;
    }
    volume::add_payment(change, new.money, fee, payment.channel_code())?;
    let amount = new.money;
    let message = if change.actor.is_buyer() {
        audit_msg!("{actor} made a payment of {amount}.", amount)
    } else {
        audit_msg!("{actor} recorded a payment of {amount}.", amount)
    };
    let entry = Entry::in_mode(AuditAction::PaymentSucceeded, payment.id, message);
    change.audit(
        entry
            .with_translations([new.money])
            .after(json!({ "amount": new.money.to_string(), "method": method, "receipt": payment.receipt_number })),
    )?;
    // Money that is recorded only to be returned pays for nothing, so a shop must not act on it.
    if !is_for_refund {
        change.emit(EventKind::PaymentSucceeded, &payment)?;
    }
    if let Some(remark) = &payment.remark {
        let mail = notices::flagged(
            change,
            &payment,
            notices::Flag::NeedsReview,
            t!("The provider took this money, so it has been recorded.").then(remark.to_phrase()),
        );
        notify::to_those_who_may(change, Action::ManageCommerce, payment.id.as_str(), mail)?;
    }
    if let Some(payer) = payment.recipient(change.workspace.language).filter(|_| !is_for_refund) {
        let receipt = notices::receipt(change, &payment);
        let receipt = brand::branded(change, Kind::Receipt, receipt)?;
        notify::to_customer_if_allowed(change, payment.id.as_str(), payer, receipt)?;
    }
    Ok(payment)
}
