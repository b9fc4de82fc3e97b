//! Funds the refunds of managed payments, whose money the operator holds. They are paid from the workspace's balance.
//! The operator advances a shortfall only up to the fee that was deducted from the payment.

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{Refund, Status, WaitReason, of_payment};
use crate::commerce::ledger::{self, Cause};
use crate::commerce::payments::balance::{self, FUNDS};
use crate::commerce::payments::payment::Payment;
use crate::infra::db::schema::refunds;
use crate::infra::jobs::Job;
use crate::tenancy::approvals::{self, Kind, State};
use crate::tenancy::workspaces::{Action, Change, Scope, in_mode};
use crate::types::error::Result;

/// How often a refund that waits for funds is retried. An increase in the balance triggers a retry sooner.
const RETRY_INTERVAL: TimeDelta = TimeDelta::days(1);

/// Starts the refund, unless its payment is managed and the balance plus the operator's advance cannot cover it. In
/// that case it waits for funds.
pub fn start_or_wait(change: &mut Change, refund: &mut Refund, payment: &Payment) -> Result<()> {
    if payment.is_managed {
        let shortfall = (refund.amount - balance::available_for_refunds(change, refund.currency)?.minor).max(0);
        let unfailed_refunds =
            of_payment(change, payment.id)?.into_iter().filter(|other| other.status != Status::Failed);
        let advanced: i64 = unfailed_refunds.map(|other| other.advance).sum();
        if shortfall + advanced > payment.fee().map_or(0, |fee| fee.minor) {
            refund.wait(change, Some(WaitReason::Funds), false)?;
            return change.schedule_once(&Job::FundRefunds, FUNDS, change.now + RETRY_INTERVAL);
        }
        refund.advance = shortfall;
    }
    start(change, refund, payment)
}

/// Queues the job that sends the refund. For a managed payment, it first sets the money aside from the balance.
pub fn start(change: &mut Change, refund: &mut Refund, payment: &Payment) -> Result<()> {
    refund.waits_for = None;
    refund.save(change)?;
    // Time spent waiting for the balance does not count towards the provider's deadline.
    change.cancel_jobs(&refund.expiry_job_subject())?;
    if payment.is_managed {
        ledger::post(change, refund.posting(Cause::RefundSetAside))?;
        balance::after_decrease(change, refund.currency, Some(payment.id))?;
    }
    change.schedule(&Job::SendRefund { mode: change.mode, id: refund.id }, refund.id.as_str(), change.now)
}

/// Starts a refund that the provider already has although it is still waiting here, because it was sent in the period
/// that a backup restore lost. It needs no approval, and leaves the balance even if that does not cover it.
pub fn start_already_sent(change: &mut Change, refund: &mut Refund) -> Result<()> {
    if !matches!(refund.waits_for, Some(WaitReason::Approval | WaitReason::Funds)) {
        return Ok(());
    }
    let note = t!("The provider has made this refund already.");
    approvals::close_request_about(change, Kind::Refund, refund.id.as_str(), State::Approved, &note)?;
    let payment = Payment::get(change, refund.payment_id)?;
    refund.is_sent = true;
    start(change, refund, &payment)
}

/// Starts the waiting refunds that the balance now covers, oldest first. The job replaces itself, so that an increase
/// while it runs is not missed.
pub fn start_refunds_awaiting_funds(scope: &Scope) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        change.cancel_jobs(FUNDS)?;
        let waiting = in_mode!(change, refunds)
            .filter(refunds::status.eq(Status::Pending))
            .filter(refunds::waits_for.eq(WaitReason::Funds));
        for mut refund in waiting.order(refunds::id).select(Refund::as_select()).load(change.db())? {
            let payment = Payment::get(change, refund.payment_id)?;
            start_or_wait(change, &mut refund, &payment)?;
        }
        Ok(())
    })
}
