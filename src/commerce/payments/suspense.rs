//! Suspense: money that a provider took for a checkout, but in the wrong amount or when nothing was owed. It is not a
//! sale until someone accepts it.

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::new_mail;
use crate::commerce::gateways::{PaidBy, RefundObstacle};
use crate::commerce::ledger::{self, Cause};
use crate::infra::db::schema::suspense;
use crate::infra::db::{Page, Paging, load_page};
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, View, impl_row, in_mode};
use crate::types::error::Result;
use crate::types::i18n::AuditMessage;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{Currency, InvoiceId, Money, SessionId, SuspenseId, Timestamp, text_enum};

text_enum! {
    pub enum SuspenseReason {
        OtherAmount = "other_amount" as "It is another amount than the checkout asked for.",
        NotOwed = "not_owed" as "Its checkout had been paid already, or its invoice was closed.",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = suspense)]
pub struct Suspense {
    pub id: SuspenseId,
    /// The id that the provider knows the charge by.
    pub order_id: String,
    pub session_id: SessionId,
    pub(super) invoice_id: Option<InvoiceId>,
    #[diesel(column_name = misfit)]
    #[serde(rename = "misfit")]
    pub reason: SuspenseReason,
    pub(super) amount: i64,
    /// The part that was refunded or reversed at the provider while the money was held.
    pub(super) gone: i64,
    pub(super) currency: Currency,
    /// Whether the money is in the operator's account at the provider, not the merchant's own.
    pub is_managed: bool,
    pub(super) channel: Option<String>,
    pub(super) channel_variant: Option<String>,
    /// False once the money has been accepted or returned.
    pub is_held: bool,
    pub created_at: Timestamp,
}

impl_row!(Suspense, suspense, SuspenseId, editable);

impl Suspense {
    /// The amount that is still held.
    pub fn money(&self) -> Money {
        self.currency.of(self.amount - self.gone)
    }

    pub(super) fn paid_by(&self) -> PaidBy {
        PaidBy { channel: self.channel.clone(), variant: self.channel_variant.clone() }
    }

    /// Why the provider cannot return the held amount, if it cannot.
    pub fn refund_obstacle(&self, now: Timestamp) -> Option<RefundObstacle> {
        self.paid_by().refund_obstacle(now - self.created_at, self.gone == 0)
    }

    /// Records that the provider has given part of the money back. `gone` is the new total given back.
    pub(super) fn record_partial_return(&self, change: &mut Change, gone: i64) -> Result<()> {
        let part = self.currency.of(gone - self.gone);
        Self { gone, ..self.clone() }.save(change)?;
        let message = audit_msg!(
            "{actor} was told that the provider gave back {part} of {amount} that was in suspense.",
            part,
            amount = self.money()
        );
        change.audit(Entry::in_mode(AuditAction::SuspenseReduced, self.id, message))?;
        ledger::post(change, Cause::SuspenseReleased.posting(part, self.id))
    }

    /// Stores the entry, posts it to the ledger, and emails the Owner. `asked_for` is the checkout's amount.
    pub(super) fn hold(&self, change: &mut Change, asked_for: Money) -> Result<()> {
        self.insert(change)?;
        ledger::post(change, Cause::SuspenseHeld.posting(self.money(), self.id))?;
        let message =
            audit_msg!("{actor} put {amount} in suspense. {why}", amount = self.money(), why = self.reason.label());
        change.audit(Entry::in_mode(AuditAction::SuspenseHeld, self.id, message))?;
        let workspace = &change.workspace.name;
        let subject = match self.reason {
            SuspenseReason::OtherAmount => t!("A buyer paid {workspace} the wrong amount", workspace),
            SuspenseReason::NotOwed => t!("A buyer paid {workspace} money that was not owed", workspace),
        };
        let mail = new_mail(change, subject)
            .paragraph(self.reason.label().then(t!("It is in suspense until you accept or return it.")))
            .fact(t!("Paid"), self.money())
            .fact(t!("Requested"), asked_for)
            .fact(t!("Order ID"), &self.order_id)
            .button(
                t!("Accept or return it"),
                change.link_to(&paths::SUSPENSE.with(self.id).query("mode", change.mode)),
            );
        notify::to_those_who_may(change, Action::ManageCommerce, self.id.as_str(), mail)
    }

    /// Takes the money that is still held out of suspense. The caller records it as a payment.
    pub(super) fn release(&self, change: &mut Change, action: AuditAction, message: AuditMessage) -> Result<()> {
        Self { is_held: false, ..self.clone() }.save(change)?;
        change.audit(Entry::in_mode(action, self.id, message))?;
        ledger::post(change, Cause::SuspenseReleased.posting(self.money(), self.id))
    }
}

pub fn list(view: &mut View, paging: Paging<SuspenseId>) -> Result<Page<Suspense>> {
    Ok(load_page!(in_mode!(view, suspense).into_boxed(), suspense, Suspense, paging, view.db()))
}

/// The held entries, oldest first.
pub fn held(view: &mut View) -> Result<Vec<Suspense>> {
    let held = in_mode!(view, suspense).filter(suspense::is_held.eq(true));
    Ok(held.order(suspense::id).select(Suspense::as_select()).load(view.db())?)
}

/// The held entry for a checkout or its invoice. While there is one, the buyer is not asked to pay.
pub fn held_for_checkout_or_invoice(
    view: &mut View,
    session: Option<SessionId>,
    invoice: Option<InvoiceId>,
) -> Result<Option<Suspense>> {
    Ok(held(view)?
        .into_iter()
        .find(|entry| Some(entry.session_id) == session || (invoice.is_some() && entry.invoice_id == invoice)))
}
