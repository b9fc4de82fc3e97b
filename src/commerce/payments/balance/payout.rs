//! A payout: part of the balance, set aside for the operator to send. `billing` decides when, and to which account.

use std::ops::RangeInclusive;

use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::commerce::ledger::{self, Account, Cause, Sums};
use crate::commerce::payments::methods::BankAccount;
use crate::commerce::webhooks::{EventKind, resource};
use crate::infra::db::schema::payouts;
use crate::infra::db::{Page, Paging, filter_by, load_page};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Change, View, impl_row, in_mode};
use crate::types::error::Result;
use crate::types::i18n::{AuditMessage, ToPhrase};
use crate::types::values::{
    BatchId, Currency, Json, Mode, Money, PaymentId, PayoutId, StoredPhrase, Timestamp, text_enum,
};

text_enum! {
    pub enum Status {
        Pending = "pending" as "payout" | "Due",
        InTransit = "in_transit" as "In transit",
        Paid = "paid" as "Paid",
        Failed = "failed" as "Failed",
        Cancelled = "cancelled" as "Cancelled",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = payouts, treat_none_as_null = true)]
pub struct Payout {
    pub id: PayoutId,
    pub status: Status,
    amount: i64,
    currency: Currency,
    /// The current payout account, or once the payout is sent, the account that it was sent to.
    pub sealed_account: String,
    pub bank_reference: Option<String>,
    pub created_at: Timestamp,
    pub paid_at: Option<Timestamp>,
    /// Each cause's running total when this payout was created. Subtracting the previous payout's gives this one's
    /// breakdown.
    pub totals_then: Json<Vec<(Cause, i64)>>,
    pub sent_at: Option<Timestamp>,
    /// Why the payout failed or was cancelled.
    pub remark: Option<StoredPhrase>,
    /// The batch in which it was sent, unless it was sent on its own.
    pub batch_id: Option<BatchId>,
}

impl_row!(Payout, payouts, PayoutId, editable);

resource!(PublicPayout for Payout, |payout, view| {
    id: PayoutId = payout.id,
    status: Status = payout.status,
    amount: i64 = payout.amount,
    currency: Currency = payout.currency,
    method: &'static str = "manual",
    bank_account: String = payout.account(view)?.masked(),
    reference: Option<String> = payout.bank_reference.clone(),
    failure_reason: Option<String> = payout.remark.as_ref().map(StoredPhrase::to_string),
    created_at: Timestamp = payout.created_at,
    processed_at: Option<Timestamp> = payout.sent_at,
    paid_at: Option<Timestamp> = payout.paid_at,
    completed_at: Option<Timestamp> = payout.paid_at,
});

impl Payout {
    /// Creates a payout, and moves its amount out of the balance.
    pub fn set_aside(change: &mut Change, sums: &Sums, money: Money, sealed_account: String) -> Result<Self> {
        let currency = money.currency;
        let payout = Self {
            id: change.new_id(),
            status: Status::Pending,
            amount: money.minor,
            currency,
            sealed_account,
            bank_reference: None,
            created_at: change.now,
            paid_at: None,
            totals_then: Json::new(
                Self::causes().map(|cause| (cause, sums.of_cause(cause, currency).minor)).collect(),
            )?,
            sent_at: None,
            remark: None,
            batch_id: None,
        };
        payout.insert(change)?;
        ledger::post(change, Cause::PayoutSetAside.posting(money, payout.id))?;
        change.audit(Entry::in_mode(
            AuditAction::PayoutCreated,
            payout.id,
            audit_msg!("{actor} set {money} aside for a payout.", money),
        ))?;
        change.emit(EventKind::PayoutCreated, &payout).map(|()| payout)
    }

    /// The causes that can appear in a payout's breakdown.
    pub fn causes() -> impl Iterator<Item = Cause> {
        Cause::ALL
            .iter()
            .copied()
            .filter(|cause| cause.sign_in(Account::Balance) != 0 && *cause != Cause::PayoutSetAside)
    }

    pub fn money(&self) -> Money {
        Money::new(self.amount, self.currency)
    }

    pub fn account(&self, view: &View) -> Result<BankAccount> {
        view.platform.key.decrypt(&self.sealed_account)
    }

    /// The previous payout in the same currency.
    pub fn previous(&self, view: &mut View) -> Result<Option<Self>> {
        let earlier =
            in_mode!(view, payouts).filter(payouts::currency.eq(self.currency)).filter(payouts::id.lt(self.id));
        Ok(earlier.order(payouts::id.desc()).select(Self::as_select()).first(view.db()).optional()?)
    }

    /// Saves the payout, writes an audit entry and emits the event.
    pub fn save_and_emit(
        &self,
        change: &mut Change,
        action: AuditAction,
        message: AuditMessage,
        event: EventKind,
    ) -> Result<()> {
        self.save(change)?;
        let reason = self.remark.as_ref().map(StoredPhrase::to_string);
        let values = json!({ "amount": self.money().to_string(), "reference": self.bank_reference, "reason": reason });
        let translations = self.remark.iter().map(StoredPhrase::to_phrase).chain([self.money().to_phrase()]);
        change.audit(Entry::in_mode(action, self.id, message).with_translations(translations).after(values))?;
        change.emit(event, self)
    }

    /// Reduces the payout by up to `max`, cancelling it if nothing is left. Returns the amount taken.
    pub(super) fn reduce(mut self, change: &mut Change, max: i64, because_of: Option<PaymentId>) -> Result<i64> {
        let before = self.money();
        let taken = max.min(self.amount);
        ledger::post(change, Cause::PayoutReduced.posting(self.currency.of(taken), self.id).for_payment(because_of))?;
        change.as_system(|change| {
            if taken == self.amount {
                (self.status, self.remark) =
                    (Status::Cancelled, Some(t!("Refunds or reversals took all of it.").into()));
                let message =
                    audit_msg!("{actor} cancelled a payout of {before}, which refunds or reversals took.", before);
                return self.save_and_emit(change, AuditAction::PayoutCancelled, message, EventKind::PayoutCancelled);
            }
            self.amount -= taken;
            let message =
                audit_msg!("{actor} reduced a payout from {before} to {amount}.", before, amount = self.money());
            self.save_and_emit(change, AuditAction::PayoutReduced, message, EventKind::PayoutUpdated)
        })?;
        Ok(taken)
    }
}

pub fn list(view: &mut View, status: Option<Status>, paging: Paging<PayoutId>) -> Result<Page<Payout>> {
    let query = filter_by!(in_mode!(view, payouts).into_boxed(), payouts::status = status);
    Ok(load_page!(query, payouts, Payout, paging, view.db()))
}

/// The payouts whose ids are in that range.
pub fn in_range(view: &mut View, ids: &RangeInclusive<PayoutId>) -> Result<Vec<Payout>> {
    let in_range = in_mode!(view, payouts).filter(payouts::id.between(*ids.start(), *ids.end()));
    Ok(in_range.select(Payout::as_select()).load(view.db())?)
}

/// The live payouts in those states, oldest first.
pub fn in_states(view: &mut View, states: &[Status]) -> Result<Vec<Payout>> {
    view.in_mode(Mode::Live, |view| {
        let mut found = in_mode!(view, payouts)
            .filter(payouts::status.eq_any(states))
            .select(Payout::as_select())
            .load(view.db())?;
        found.sort_by_key(|payout| payout.id);
        Ok(found)
    })
}
