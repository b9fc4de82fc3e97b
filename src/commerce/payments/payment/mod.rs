//! A payment is money received. It also serves as its receipt, so it keeps the business's and the payer's names as they
//! were when it was made.

mod notices;
mod query;
mod record;

use std::collections::HashMap;

use diesel::prelude::*;
pub(super) use notices::Flag;
pub use query::{
    Filter, Returned, amounts_typed, by_payer, by_receipt_number, list, needing_attention, of_order, returned,
};
pub(super) use record::{NewPayment, PaymentDetails, record};
use serde::{Deserialize, Serialize};

use super::description::translated_description;
use super::hosted_url;
use super::lines::{self, Line, PublicLine};
use super::methods::Method;
use crate::commerce::brand::DocumentSettings;
use crate::commerce::gateways::{Channel, PaidBy, RefundObstacle};
use crate::commerce::ledger::{Cause, Posting};
use crate::commerce::webhooks::resource;
use crate::infra::db::load_among;
use crate::infra::db::schema::{checkout_sessions, managed_returns, payments};
use crate::infra::mail::Recipient;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, impl_by_ids, impl_row, in_mode, scoped};
use crate::types::error::Result;
use crate::types::i18n::{Language, Phrase};
use crate::types::paths;
use crate::types::values::metadata::Metadata;
use crate::types::values::{
    Currency, CustomerId, Email, InvoiceId, Json, Money, PaymentId, SessionId, StoredPhrase, Tax, Timestamp, tax_share,
    text_enum,
};

text_enum! {
    pub enum Status {
        Succeeded = "succeeded" as "Succeeded",
        PartlyRefunded = "partially_refunded" as "Partly refunded",
        Refunded = "refunded" as "Refunded",
        PartlyReversed = "partially_reversed" as "Partly reversed",
        Reversed = "reversed" as "Reversed",
    }
}

text_enum! {
    /// What a payment paid for.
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
    pub created_at: Timestamp,
    fee: i64,
    fee_currency: Option<Currency>,
    /// Whether the money went into the operator's account at the provider, not the merchant's own.
    pub is_managed: bool,
    /// The order id at the payment provider.
    pub order_id: Option<String>,
    pub needs_attention: bool,
    /// Anything unusual that the merchant should know about the payment.
    pub remark: Option<StoredPhrase>,
    /// The amount in pending refunds, which cannot be refunded again.
    pub refunding: i64,
    /// The amount that the provider or the buyer's bank has taken back.
    pub reversed: i64,
    /// The amount of chargebacks that were won. It no longer counts in `reversed`.
    #[serde(default)]
    pub won_back: i64,
    /// The provider's code for how the buyer paid.
    pub channel: Option<String>,
    /// See [`PaidBy::variant`].
    pub(super) channel_variant: Option<String>,
    /// The part of `amount` that is tax.
    #[serde(default)]
    pub tax: i64,
    /// The settings that the receipt is shown with.
    #[serde(default)]
    pub document_settings: Json<DocumentSettings>,
}

impl_row!(Payment, payments, PaymentId, editable);
impl_by_ids!(Payment, payments, PaymentId);

resource!(PublicPayment for Payment, |payment, view| {
    id: PaymentId = payment.id,
    status: Status = payment.status,
    amount: i64 = payment.amount,
    amount_refunded: i64 = payment.refunded,
    amount_refunding: i64 = payment.refunding,
    amount_reversed: i64 = payment.reversed,
    channel: Option<String> = payment.channel.clone(),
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
    remark: Option<String> = payment.remark.as_ref().map(StoredPhrase::to_string),
    tax: i64 = payment.tax,
    tax_returned: i64 = payment.tax_returned(),
    tax_terms: Option<Tax> = payment.document_settings.tax_terms.clone(),
    metadata: Metadata = payment.session_id.and_then(|id| metadata.get(&id)).cloned().unwrap_or_default(),
    erased_at: Option<Timestamp> = payment.document_settings.erased_at,
    created_at: Timestamp = payment.created_at,
} with metadata = |all| checkout_metadata(view, all.filter_map(|payment| payment.session_id).collect()));

fn checkout_metadata(view: &mut View, ids: Vec<SessionId>) -> Result<HashMap<SessionId, Metadata>> {
    let columns = (checkout_sessions::id, checkout_sessions::metadata);
    let rows: Vec<(SessionId, Json<Metadata>)> =
        load_among!(in_mode!(view, checkout_sessions), checkout_sessions::id, &ids, columns, view.db());
    Ok(rows.into_iter().map(|(id, metadata)| (id, Metadata::clone(&metadata))).collect())
}

impl Payment {
    pub fn money(&self) -> Money {
        Money::new(self.amount, self.currency)
    }

    pub fn refunded_money(&self) -> Money {
        Money::new(self.refunded, self.currency)
    }

    /// Plugipay's fee on this payment. Test payments have none.
    pub fn fee(&self) -> Option<Money> {
        Some(Money::new(self.fee, self.fee_currency?))
    }

    /// Whether this is money in the operator's account that left suspense only to be returned.
    pub fn is_managed_return(&self, view: &mut View) -> Result<bool> {
        let listed = scoped!(view, managed_returns).filter(managed_returns::payment_id.eq(self.id));
        Ok(diesel::select(diesel::dsl::exists(listed)).get_result(view.db())?)
    }

    /// What can still be refunded.
    pub fn refundable(&self) -> Money {
        self.currency.of((self.net().minor - self.refunding).max(0))
    }

    pub(super) fn paid_by(&self) -> PaidBy {
        PaidBy { channel: self.channel.clone(), variant: self.channel_variant.clone() }
    }

    /// Why the provider cannot refund that amount, if it cannot.
    pub fn refund_obstacle(&self, amount: i64, now: Timestamp) -> Option<RefundObstacle> {
        self.paid_by().refund_obstacle(now - self.created_at, amount == self.amount)
    }

    /// The last moment for a refund through the provider, if the channel has a time limit.
    pub fn refund_deadline(&self) -> Option<Timestamp> {
        self.paid_by().refund_deadline(self.created_at)
    }

    /// The completed and pending refunds plus `extra_amount`. The approval rule applies to this total.
    pub fn refund_total_plus(&self, extra_amount: i64) -> Money {
        self.currency.of(self.refunded + self.refunding + extra_amount)
    }

    /// The amount kept. It is negative if the buyer's bank took back money that had also been refunded by hand.
    pub fn net(&self) -> Money {
        self.currency.of(self.amount - self.refunded - self.reversed)
    }

    /// The tax that has gone back with refunds and reversals. Their total is rounded, not each of them, so that returning
    /// the whole payment returns exactly its tax.
    pub fn tax_returned(&self) -> i64 {
        tax_share(self.tax, self.refunded + self.reversed, self.amount)
    }

    /// The tax in the last `amount` that was returned, which the payment's totals include already. A negative amount, for
    /// money that came back to the merchant, gives a negative tax.
    pub(super) fn tax_in_last_returned(&self, amount: i64) -> i64 {
        self.tax_returned() - tax_share(self.tax, self.refunded + self.reversed - amount, self.amount)
    }

    pub fn tax_facts(&self) -> Vec<(Phrase, Phrase)> {
        self.document_settings.tax_terms.as_ref().map(|terms| terms.facts(self.money(), self.tax)).unwrap_or_default()
    }

    /// The ledger postings for the payment and its fee.
    pub fn postings(&self) -> impl Iterator<Item = Posting> + use<> {
        let (payment_cause, fee_cause) =
            if self.is_managed { (Cause::ManagedPayment, Cause::ManagedFee) } else { (Cause::Payment, Cause::Fee) };
        let id = self.id;
        let amounts = [(payment_cause, Some(self.money())), (fee_cause, self.fee())];
        amounts.into_iter().filter_map(move |(cause, money)| Some(cause.posting(money?, id).for_payment(id)))
    }

    /// The provider's code for how the buyer paid, or the method's if it gave none.
    pub fn channel_code(&self) -> &str {
        self.channel.as_deref().unwrap_or(self.method.as_str())
    }

    /// How the buyer paid, as in "QRIS" or "Bank transfer".
    pub fn channel_name(&self) -> Phrase {
        channel_label(self.channel_code())
    }

    /// The payment's description, with an invoice's title translated.
    pub fn purpose(&self) -> Option<Phrase> {
        translated_description(self.description.as_deref(), self.invoice_id)
    }

    pub fn is_erased(&self) -> bool {
        self.document_settings.erased_at.is_some()
    }

    /// Closes the receipt's public link, as part of erasing its buyer.
    pub fn mark_erased(&self, change: &mut Change) -> Result<()> {
        Self { document_settings: self.document_settings.erased(change.now)?, ..self.clone() }.save(change)
    }

    /// Who paid, for lists and emails. An erased buyer's name is shown only on the receipt.
    pub fn payer(&self) -> Phrase {
        if self.is_erased() {
            return self.customer_id.map_or(t!("Erased guest"), |_| t!("Erased customer"));
        }
        self.payer_name
            .as_deref()
            .or(self.payer_email.as_ref().map(Email::as_str))
            .map_or(t!("Guest"), Phrase::verbatim)
    }

    pub fn receipt_url(&self, view: &View) -> String {
        hosted_url(view, paths::HOSTED_RECEIPT, self.id.as_str())
    }

    pub(super) fn recipient(&self, language: Language) -> Option<Recipient> {
        Some(Recipient::by_address(self.payer_name.clone(), self.payer_email.clone()?, language))
    }

    /// Saves the payment, with its status recomputed from its amounts.
    pub(super) fn save_with_status(&mut self, change: &mut Change) -> Result<()> {
        self.status = match (self.refunded, self.reversed, self.net().minor > 0) {
            (0, 0, _) => Status::Succeeded,
            (_, 0, true) => Status::PartlyRefunded,
            (_, 0, false) => Status::Refunded,
            (.., true) => Status::PartlyReversed,
            (.., false) => Status::Reversed,
        };
        self.save(change)
    }

    /// Flags the payment for attention and emails the Owner, unless it already has this remark.
    pub(super) fn flag(&mut self, change: &mut Change, flag: Flag, remark: Phrase) -> Result<()> {
        if self.remark.as_ref().is_some_and(|earlier| earlier.to_string() == remark.to_string()) {
            return Ok(());
        }
        let mail = notices::flagged(change, self, flag, remark.clone());
        self.needs_attention = true;
        self.remark = Some(remark.into());
        self.save(change)?;
        notify::to_those_who_may(change, Action::ManageCommerce, self.id.as_str(), mail)
    }
}

/// Clears a payment's attention flag.
pub fn acknowledge(scope: &Scope, id: PaymentId) -> Result<()> {
    scope.write(Action::ManageCommerce, |change| {
        let payment = Payment { needs_attention: false, ..Payment::get(change, id)? };
        payment.save(change)?;
        change.audit(Entry::in_mode(
            AuditAction::PaymentAcknowledged,
            id,
            audit_msg!("{actor} looked into a payment of {amount}.", amount = payment.money()),
        ))
    })
}

/// The name for a [`Payment::channel_code`].
pub fn channel_label(code: &str) -> Phrase {
    code.parse().map_or_else(|_| Channel::label_of(code), Method::label)
}
