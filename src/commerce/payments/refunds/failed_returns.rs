//! Failed refunds. A return is a refund of money from suspense. If a return from the operator's account fails, its
//! money stays set aside for the buyer, since in the balance it would be paid out to the merchant.

use diesel::prelude::*;

use super::create::draft;
use super::{Refund, RefundMethod, Status, WaitReason, finish, recompute_refund_totals};
use crate::commerce::ledger::{self, Cause};
use crate::commerce::payments::payment::Payment;
use crate::infra::db::schema::refunds;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::i18n::Phrase;

/// Fails a refund that its provider has rejected, or that has waited too long.
pub fn fail_as_rejected(change: &mut Change, refund: &mut Refund, why: Phrase) -> Result<()> {
    finish::fail(change, refund, why, true)?;
    hold_for_operator(change, refund, 0)
}

/// Fails a refund that exceeds what is left to refund, because the provider has given the buyer `returned` in another
/// way.
pub fn fail_as_superseded(change: &mut Change, refund: &mut Refund, returned: i64) -> Result<()> {
    finish::fail(change, refund, t!("The money had gone back to the buyer in another way."), false)?;
    hold_for_operator(change, refund, returned)
}

/// Replaces a failed return from the operator's account with a refund that is never sent, and waits for a person to
/// resolve it. `returned` is what the provider has given the buyer in another way. Other failed refunds are left alone.
fn hold_for_operator(change: &mut Change, failed: &Refund, returned: i64) -> Result<()> {
    let payment = Payment::get(change, failed.payment_id)?;
    let still_owed = failed.amount.min(payment.refundable().minor - returned);
    if !payment.is_managed_return(change)? || still_owed <= 0 {
        return Ok(());
    }
    let held = draft(change, &payment, still_owed, failed.reason, &RefundMethod::FromSuspense);
    let held = Refund { waits_for: Some(WaitReason::Operator), ..held };
    held.insert(change)?;
    ledger::post(change, held.posting(Cause::RefundSetAside))?;
    let amount = held.money();
    let why = WaitReason::Operator.label();
    change.audit(Entry::in_mode(
        AuditAction::RefundWaiting,
        held.id,
        audit_msg!("{actor} is holding a refund of {amount}. {why}", amount, why),
    ))?;
    recompute_refund_totals(change, payment.id).map(drop)
}

/// The returns that wait for the operator, oldest first.
pub fn refused_returns(view: &mut View) -> Result<Vec<Refund>> {
    let pending = in_mode!(view, refunds).filter(refunds::status.eq(Status::Pending));
    let awaiting_operator = pending.filter(refunds::waits_for.eq(WaitReason::Operator)).order(refunds::id);
    Ok(awaiting_operator.select(Refund::as_select()).load(view.db())?)
}
