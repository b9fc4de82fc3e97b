//! Records the refunds and reversals that a provider reports for a payment. Responses can repeat or arrive out of
//! order, so only the difference between the provider's total and ours is ever recorded.

use serde_json::json;

use super::chargebacks;
use crate::commerce::gateways::{Paid, RefundStatus};
use crate::commerce::ledger::{self, Cause};
use crate::commerce::payments::payment::{self, Flag, Payment};
use crate::commerce::payments::refunds::{self, Reason, Refund, RefundMethod, Status, WaitReason};
use crate::commerce::payments::{balance, invoices, tax_sums, volume};
use crate::commerce::webhooks::EventKind;
use crate::tenancy::workspaces::Change;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::PaymentId;

pub fn sync_adjustments(change: &mut Change, order_id: &str, paid: &Paid) -> Result<()> {
    let mut payment =
        payment::of_order(change, order_id)?.ok_or_else(|| Error::unexpected("a paid order has no payment"))?;
    if payment.channel.is_none() && paid.by.channel.is_some() {
        payment.channel.clone_from(&paid.by.channel);
        payment.channel_variant.clone_from(&paid.by.variant);
        payment.save_with_status(change)?;
    }
    if let Some(warning) = &paid.warning {
        payment.flag(change, Flag::NeedsReview, warning.clone())?;
    }
    if !paid.has_adjustments() {
        return Ok(());
    }
    // Midtrans keeps counting a chargeback after the operator has recorded it as won, so that amount is taken off the
    // provider's total.
    let paid = &paid.without_chargebacks((payment.won_back - paid.won_back).max(0));
    let newly_won = (payment.reversed - paid.reversed).min(paid.won_back - payment.won_back);
    if newly_won > 0 {
        chargebacks::credit(change, &mut payment, newly_won)?;
    }
    let mut our_refunds = refunds::of_payment(change, payment.id)?;
    our_refunds.retain(|refund| refund.status != Status::Failed && !refund.is_by_hand);
    let unlisted = update_our_refunds(change, &mut our_refunds, paid)?;
    let is_returned = |refund: &&Refund| {
        refund.status == Status::Succeeded || (refund.status == Status::Pending && paid.has_refund(refund.key()))
    };
    // What the provider has returned and we have not recorded. It is assigned to reversals first, then to refunds made
    // at the provider. Any remainder counts as a reversal.
    let mut unrecorded = paid.total_returned()
        - payment.reversed
        - our_refunds.iter().filter(is_returned).map(|refund| refund.money().minor).sum::<i64>();
    let mut reversed = unrecorded.min(paid.reversed - payment.reversed).max(0);
    unrecorded -= reversed;

    let made_at_provider = paid
        .refunds
        .iter()
        .filter(|provider_refund| our_refunds.iter().all(|refund| refund.key() != provider_refund.key));
    let made_at_provider =
        made_at_provider.filter(|provider_refund| !matches!(provider_refund.status, RefundStatus::Refused(_)));
    let made_at_provider = made_at_provider.map(|provider_refund| {
        (provider_refund.key.as_str(), provider_refund.amount, provider_refund.status == RefundStatus::Done)
    });
    // The amount that the provider counts but does not list is treated as one more completed refund, with no key.
    for (key, amount, is_done) in made_at_provider.chain([("", unlisted, true)]) {
        let amount = amount.min(unrecorded).max(0);
        unrecorded -= amount;
        reversed += add_provider_refund(change, payment.id, paid, key, amount, is_done)?;
    }
    if reversed + unrecorded.max(0) > 0 {
        record_reversal(change, payment.id, paid, reversed + unrecorded.max(0))
    } else {
        Ok(())
    }
}

/// Updates our pending refunds from the provider's status. Returns the part of `paid.unlisted_refunds` that none of our
/// refunds explains.
fn update_our_refunds(change: &mut Change, our_refunds: &mut [Refund], paid: &Paid) -> Result<i64> {
    let succeeded_but_unlisted =
        our_refunds.iter().filter(|refund| refund.status == Status::Succeeded && !paid.has_refund(refund.key()));
    let mut unlisted = paid.unlisted_refunds - succeeded_but_unlisted.map(|refund| refund.money().minor).sum::<i64>();
    for refund in our_refunds.iter_mut().filter(|refund| refund.status == Status::Pending) {
        let status = paid
            .refunds
            .iter()
            .find(|provider_refund| provider_refund.key == refund.key())
            .map(|provider_refund| &provider_refund.status);
        let is_voided = paid.is_voided && refund.money() == paid.money;
        let may_be_at_provider = refund.is_sent || change.workspace.predates_restore(refund.created_at);
        if status.is_none() && !(may_be_at_provider && (is_voided || refund.money().minor <= unlisted)) {
            continue;
        }
        refunds::start_already_sent(change, refund)?;
        match status {
            Some(RefundStatus::Done) => refunds::succeed(change, refund)?,
            Some(RefundStatus::Refused(why)) => refunds::fail_as_rejected(change, refund, Phrase::verbatim(why))?,
            Some(_) => refund.wait(change, Some(WaitReason::Bank), true)?,
            None => {
                unlisted -= if is_voided { 0 } else { refund.money().minor };
                refunds::succeed(change, refund)?;
            }
        }
    }
    Ok(unlisted)
}

/// Records a refund made at the provider. Returns the part that exceeds the payment because the merchant also refunded
/// by hand.
fn add_provider_refund(
    change: &mut Change,
    id: PaymentId,
    paid: &Paid,
    key: &str,
    amount: i64,
    is_done: bool,
) -> Result<i64> {
    if amount == 0 {
        return Ok(0);
    }
    let payment = fail_conflicting_refunds(change, id, paid, amount)?;
    let refundable_part = amount.min(payment.refundable().minor);
    if !is_done && refundable_part < amount {
        return Ok(0);
    }
    if refundable_part > 0 {
        let mut refund =
            refunds::add(change, &payment, refundable_part, Reason::Other, RefundMethod::AtProvider(key.into()))?;
        if is_done {
            refunds::succeed(change, &mut refund)
        } else {
            refund.wait(change, Some(WaitReason::Bank), true)
        }?;
        let mut payment = Payment::get(change, id)?;
        let remark = t!(
            "{amount} was refunded in {provider}'s own dashboard, which leaves {left}. Do not refund that again.",
            amount = refund.money(),
            provider = payment.method.label(),
            left = payment.refundable()
        );
        payment.flag(change, Flag::RefundedAtProvider, remark)?;
    }
    Ok(amount - refundable_part)
}

/// Fails our latest refunds that the provider does not have, until `amount` fits in what is left of the payment.
fn fail_conflicting_refunds(change: &mut Change, id: PaymentId, paid: &Paid, amount: i64) -> Result<Payment> {
    for mut refund in refunds::of_payment(change, id)?.into_iter().rev() {
        if refund.status == Status::Pending
            && !paid.has_refund(refund.key())
            && refund.waits_for != Some(WaitReason::Bank)
            && refunds::recompute_refund_totals(change, id)?.refundable().minor < amount
        {
            refunds::fail_as_superseded(change, &mut refund, amount)?;
        }
    }
    refunds::recompute_refund_totals(change, id)
}

/// Records that the provider or the buyer's bank took `amount` back, and reopens the payment's invoice if the payment
/// is then fully reversed.
fn record_reversal(change: &mut Change, id: PaymentId, paid: &Paid, amount: i64) -> Result<()> {
    let mut payment = fail_conflicting_refunds(change, id, paid, amount)?;
    let money = payment.currency.of(amount);
    payment.reversed += amount;
    payment.save_with_status(change)?;
    let cause = if payment.is_managed { Cause::ManagedReversal } else { Cause::Reversal };
    ledger::post(change, cause.posting(money, id).for_payment(id))?;
    tax_sums::add(change, payment.currency.of(-payment.tax_in_last_returned(amount)))?;
    volume::add_refund(change, money)?;
    let entry = Entry::in_mode(
        AuditAction::PaymentReversed,
        id,
        audit_msg!(
            "{actor} was told that {money} of a payment of {amount} was reversed.",
            money,
            amount = payment.money()
        ),
    );
    change.audit(entry.with_translations([money]).after(json!({ "amount": money.to_string() })))?;
    change.emit(EventKind::PaymentReversed, &payment)?;

    let provider = payment.method.label();
    let total = payment.currency.of(payment.reversed);
    let mut remark = t!("{provider} or the buyer's bank has taken back {total}.", provider, total);
    if payment.is_managed {
        balance::after_decrease(change, money.currency, Some(id))?;
        remark = remark.then(t!("That has come off your balance."));
    }
    if let Some(invoice) = payment.invoice_id.filter(|_| payment.status == payment::Status::Reversed)
        && invoices::Invoice::get(change, invoice)?.payment_id == Some(id)
    {
        remark = remark.then(t!("{invoice} is open again.", invoice = invoices::reopen(change, invoice)?.title()));
    }
    payment.flag(change, Flag::Reversed, remark)
}
