//! The ways in which a pending refund ends.

use super::{Refund, Status, notices, recompute_refund_totals};
use crate::commerce::brand::{self, templates};
use crate::commerce::ledger::{self, Cause};
use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::{balance, tax_sums, volume};
use crate::commerce::webhooks::EventKind;
use crate::tenancy::approvals::{self, Kind, State};
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::RefundId;

/// Marks the refund as succeeded, posts it to the ledger, and emails the buyer.
pub fn succeed(change: &mut Change, refund: &mut Refund) -> Result<()> {
    let (payment, was_funded) = set_final_status(change, refund, Status::Succeeded)?;
    ledger::post(change, refund.posting(if was_funded { Cause::ManagedRefund } else { Cause::Refund }))?;
    refund.tax = payment.tax_in_last_returned(refund.amount);
    if refund.tax > 0 {
        refund.save(change)?;
        tax_sums::add(change, refund.currency.of(-refund.tax))?;
    }
    volume::add_refund(change, refund.money())?;
    if !refund.is_by_hand {
        let message = audit_msg!("{actor} was told that a refund of {amount} has been made.", amount = refund.money());
        change.audit(Entry::in_mode(AuditAction::RefundSucceeded, refund.id, message))?;
    }
    change.emit(EventKind::RefundIssued, refund)?;
    let mail = notices::refund(change, &payment, refund.money());
    let mail = brand::branded(change, templates::Kind::Receipt, mail)?;
    payment
        .recipient(change.workspace.language)
        .map_or(Ok(()), |payer| notify::to_customer_if_allowed(change, payment.id.as_str(), payer, mail).map(drop))
}

/// Fails the refund and emails the Owner. `is_still_owed` is false if the buyer has had the money in another way.
pub(super) fn fail(change: &mut Change, refund: &mut Refund, why: Phrase, is_still_owed: bool) -> Result<()> {
    let message = audit_msg!("{actor} was told that a refund of {amount} failed: {why}.", amount = refund.money(), why);
    let payment = end_as_failed(change, refund, &why, Entry::in_mode(AuditAction::RefundFailed, refund.id, message))?;
    let is_merchants_to_return = is_still_owed && !payment.is_managed_return(change)?;
    let mail = notices::refund_failed(change, &payment, refund.money(), &why, is_merchants_to_return);
    let mail = if payment.is_managed { mail.with_support_contact() } else { mail };
    notify::to_those_who_may(change, Action::ManageCommerce, refund.id.as_str(), mail)
}

/// Fails a refund whose approval request was rejected, was withdrawn or lapsed.
pub fn fail_unapproved(change: &mut Change, id: RefundId, state: State, note: &Phrase) -> Result<()> {
    let is_withdrawn = state == State::Withdrawn;
    let mut refund = Refund { is_withdrawn, is_unapproved: !is_withdrawn, ..Refund::get(change, id)? };
    let entry = Entry::in_mode(
        AuditAction::RefundNotApproved,
        id,
        audit_msg!("{actor} ended a refund of {amount} unapproved. {note}", amount = refund.money(), note),
    );
    end_as_failed(change, &mut refund, note, entry).map(drop)
}

/// Marks the refund as failed, and puts any money set aside for it back in the balance. Returns its payment.
pub(super) fn end_as_failed(change: &mut Change, refund: &mut Refund, why: &Phrase, entry: Entry) -> Result<Payment> {
    if refund.awaits_approval() {
        approvals::close_request_about(change, Kind::Refund, refund.id.as_str(), State::Lapsed, why)?;
    }
    refund.failure = Some(why.clone().into());
    let (payment, was_funded) = set_final_status(change, refund, Status::Failed)?;
    if was_funded {
        ledger::post(change, refund.posting(Cause::RefundReleased))?;
        balance::after_increase(change)?;
    }
    change.audit(entry)?;
    change.emit(EventKind::RefundFailed, refund).map(|()| payment)
}

/// Sets the refund's final status. Returns its payment, and whether its money had left the managed balance.
fn set_final_status(change: &mut Change, refund: &mut Refund, status: Status) -> Result<(Payment, bool)> {
    if refund.is_refused_return() {
        let note = t!("The money has gone back to the buyer, or has been taken over.");
        approvals::close_request_about(change, Kind::RefusedReturn, refund.id.as_str(), State::Lapsed, &note)?;
    }
    let was_funded = refund.is_funded(&Payment::get(change, refund.payment_id)?);
    refund.status = status;
    refund.waits_for = None;
    refund.updated_at = change.now;
    refund.save(change)?;
    change.cancel_jobs(refund.id.as_str())?;
    change.cancel_jobs(&refund.expiry_job_subject())?;
    Ok((recompute_refund_totals(change, refund.payment_id)?, was_funded))
}
