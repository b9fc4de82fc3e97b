//! Refunds, from the request until they succeed or fail.

mod create;
mod expire;
mod failed_returns;
mod finish;
mod funds;
mod notices;
mod withdraw;

use chrono::TimeDelta;
pub use create::{NewRefund, create, start_approved};
pub(super) use create::{RefundMethod, add, by_hand_only_error};
use diesel::prelude::*;
pub use expire::expire;
pub use failed_returns::refused_returns;
pub(super) use failed_returns::{fail_as_rejected, fail_as_superseded};
pub use finish::fail_unapproved;
pub(super) use finish::succeed;
pub(super) use funds::start_already_sent;
pub use funds::start_refunds_awaiting_funds;
use serde::{Deserialize, Serialize};
pub use withdraw::{take_over_refused_return, withdraw};

use super::payment::Payment;
use crate::commerce::ledger::{Cause, Posting};
use crate::commerce::webhooks::resource;
use crate::infra::db::schema::refunds;
use crate::infra::db::{Page, Paging, created_within, filter_by, load_page};
use crate::infra::jobs::Job;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, View, impl_row, in_mode};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::metadata::Metadata;
use crate::types::values::{
    Currency, InvoiceId, Money, PaymentId, RefundId, StoredPhrase, TimeRange, Timestamp, text_enum,
};

/// How long a refund is retried while its provider keeps rejecting it for a temporary reason.
pub const MAX_WAIT: TimeDelta = TimeDelta::days(30);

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

text_enum! {
    /// What a pending refund is waiting for.
    pub enum WaitReason {
        Approval = "approval" as "It needs the approval of an Owner or Admin other than the requester. The buyer has not been notified.",
        Funds = "funds" as "The managed balance does not cover it. It is sent automatically once new sales do, and until then nothing is paid out in its currency.",
        Key = "key" as "The provider refuses the key, or does not let it refund. It is sent automatically once a working key is saved.",
        ProviderFunds = "provider_funds" as "The account at the provider has too little in it. It is sent automatically once there is enough.",
        Settlement = "settlement" as "The card payment has not settled. That usually takes a day, and then it is sent automatically.",
        Provider = "provider" as "The provider is busy or does not answer. Plugipay keeps trying.",
        Bank = "bank" as "The provider has it, and the buyer's bank has yet to confirm it.",
        Operator = "operator" as "The provider did not return this money from suspense, so it stays out of your payouts. The operator can refund it at the provider. Or withdraw this, send the money yourself, and record that on the payment.",
    }
}

/// A refund. It is also stored as JSON for idempotent replays, so a field that an earlier release lacked needs a
/// default.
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
    pub failure: Option<StoredPhrase>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
    /// The merchant returned the money themselves, and no provider is involved.
    #[serde(default)]
    pub is_by_hand: bool,
    /// The provider's id for the refund, if it was made in the provider's dashboard.
    pub provider_key: Option<String>,
    /// The part that the operator advanced because the balance did not cover it. The advances on one payment total at
    /// most its fee.
    #[serde(default)]
    advance: i64,
    pub waits_for: Option<WaitReason>,
    /// Whether the provider may have received the refund.
    #[serde(default)]
    pub(super) is_sent: bool,
    #[serde(default)]
    /// Whether it failed because it, or its approval request, was withdrawn.
    is_withdrawn: bool,
    /// Whether it failed because its approval request was rejected or lapsed.
    #[serde(default)]
    is_unapproved: bool,
    /// The part of the amount that is tax. Zero until the refund has succeeded.
    #[serde(default)]
    pub tax: i64,
}

impl_row!(Refund, refunds, RefundId, editable);

resource!(PublicRefund for Refund, |refund, view| {
    id: RefundId = refund.id,
    charge_id: PaymentId = refund.payment_id,
    invoice_id: Option<InvoiceId> = refund.invoice_id,
    amount: i64 = refund.amount,
    tax: i64 = refund.tax,
    currency: Currency = refund.currency,
    reason: Reason = refund.reason,
    status: Status = refund.status,
    failure_code: Option<&'static str> = refund.failure.as_ref().map(|_| refund.failure_code()),
    waits_for: Option<WaitReason> = refund.waits_for,
    by_hand: bool = refund.is_by_hand,
    failure_message: Option<String> = refund.failure.as_ref().map(StoredPhrase::to_string),
    metadata: Metadata = Metadata::new(),
    created_at: Timestamp = refund.created_at,
    updated_at: Timestamp = refund.updated_at,
});

#[derive(Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub payment_id: Option<PaymentId>,
    pub span: TimeRange,
}

impl Refund {
    pub fn tax_money(&self) -> Money {
        self.currency.of(self.tax)
    }

    pub fn money(&self) -> Money {
        Money::new(self.amount, self.currency)
    }

    /// The status for people, in more detail than the API's.
    pub fn label(&self) -> Phrase {
        match self.waits_for {
            _ if self.is_withdrawn => t!("Withdrawn"),
            _ if self.is_unapproved => t!("Not approved"),
            Some(WaitReason::Approval) => t!("Needs approval"),
            Some(wait) if wait != WaitReason::Bank => t!("Waiting"),
            _ => self.status.label(),
        }
    }

    fn failure_code(&self) -> &'static str {
        match (self.is_withdrawn, self.is_unapproved) {
            (true, _) => "withdrawn",
            (_, true) => "not_approved",
            _ => "provider_refused",
        }
    }

    /// Whether the refund failed for any reason other than being withdrawn or not approved.
    pub fn was_refused(&self) -> bool {
        self.status == Status::Failed && !self.is_withdrawn && !self.is_unapproved
    }

    /// The key under which this refund's [`Job::ExpireRefund`] is scheduled and cancelled.
    fn expiry_job_subject(&self) -> String {
        format!("deadline of {}", self.id)
    }

    pub fn awaits_approval(&self) -> bool {
        self.waits_for == Some(WaitReason::Approval)
    }

    /// Whether this is a buyer's money from suspense that the provider has refused to return.
    pub fn is_refused_return(&self) -> bool {
        self.waits_for == Some(WaitReason::Operator)
    }

    /// Where the refund was made, unless Plugipay sent it to a provider.
    pub fn origin(&self) -> Option<Phrase> {
        self.provider_key
            .as_ref()
            .map(|_| t!("Refunded at the provider"))
            .or((self.is_by_hand && self.status == Status::Succeeded).then_some(t!("Returned manually")))
    }

    /// Whether the refund's money has left the managed balance.
    pub fn is_funded(&self, payment: &Payment) -> bool {
        payment.is_managed
            && !self.is_by_hand
            && !matches!(self.waits_for, Some(WaitReason::Funds | WaitReason::Approval))
    }

    /// The id that the provider knows the refund by.
    pub(super) fn key(&self) -> &str {
        self.provider_key.as_deref().unwrap_or(self.id.as_str())
    }

    pub fn posting(&self, cause: Cause) -> Posting {
        cause.posting(self.money(), self.id).for_payment(self.payment_id)
    }

    /// Records what the refund is waiting for, and emails the Owner if only they or the operator can fix it. `is_sent`
    /// is whether the provider may have received the refund.
    pub(super) fn wait(&mut self, change: &mut Change, wait: Option<WaitReason>, is_sent: bool) -> Result<()> {
        let has_changed = wait != self.waits_for;
        self.waits_for = wait;
        self.is_sent = is_sent;
        if has_changed {
            self.updated_at = change.now;
        }
        self.save(change)?;
        if wait.is_some() {
            let job = Job::ExpireRefund { mode: change.mode, id: self.id };
            change.schedule_once(&job, &self.expiry_job_subject(), change.now + MAX_WAIT)?;
        }
        let Some(wait @ (WaitReason::Funds | WaitReason::Key | WaitReason::ProviderFunds)) =
            wait.filter(|_| has_changed)
        else {
            return Ok(());
        };
        let message =
            audit_msg!("{actor} is holding a refund of {amount}. {why}", amount = self.money(), why = wait.label());
        change.as_system(|change| change.audit(Entry::in_mode(AuditAction::RefundWaiting, self.id, message)))?;
        let mail = notices::waiting(change, self, wait);
        notify::to_those_who_may(change, Action::ManageCommerce, self.id.as_str(), mail)
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<RefundId>) -> Result<Page<Refund>> {
    let query = created_within!(in_mode!(view, refunds).into_boxed(), refunds, RefundId, filter.span);
    let query = filter_by!(query, refunds::status = filter.status, refunds::payment_id = filter.payment_id);
    Ok(load_page!(query, refunds, Refund, paging, view.db()))
}

/// The total of the pending refunds that the buyer may be told about: all but those that await approval.
pub fn in_progress_amount(view: &mut View, payment: &Payment) -> Result<i64> {
    let all = if payment.refunding > 0 { of_payment(view, payment.id)? } else { Vec::new() };
    Ok(payment.refunding
        - all.iter().filter(|refund| refund.awaits_approval()).map(|refund| refund.amount).sum::<i64>())
}

pub(super) fn of_payment(view: &mut View, id: PaymentId) -> Result<Vec<Refund>> {
    let payment_refunds = in_mode!(view, refunds).filter(refunds::payment_id.eq(id)).order(refunds::id);
    Ok(payment_refunds.select(Refund::as_select()).load(view.db())?)
}

/// Recomputes a payment's refunded and pending amounts from its refunds.
pub fn recompute_refund_totals(change: &mut Change, id: PaymentId) -> Result<Payment> {
    let mut payment = Payment::get(change, id)?;
    let payment_refunds = of_payment(change, id)?;
    let sum =
        |status| payment_refunds.iter().filter(|refund| refund.status == status).map(|refund| refund.amount).sum();
    payment.refunded = sum(Status::Succeeded);
    payment.refunding = sum(Status::Pending);
    payment.save_with_status(change).map(|()| payment)
}
