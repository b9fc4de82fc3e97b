//! Ends refunds that have been pending for too long.

use super::{MAX_WAIT, Refund, Status, WaitReason, fail_as_rejected};
use crate::commerce::payments::payment::{Flag, Payment};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::Result;
use crate::types::values::{RefundId, Timestamp};

/// How long after its payment a refund may wait for funds, if the channel has no refund deadline of its own.
const MAX_WAIT_FOR_FUNDS: chrono::TimeDelta = chrono::TimeDelta::days(365);

/// The job that runs [`MAX_WAIT`] after a refund first had to wait. Returns when to check again.
pub fn expire(scope: &Scope, id: RefundId) -> Result<Option<Timestamp>> {
    scope.write(Action::RunJob, |change| {
        let mut refund = Refund::get(change, id)?;
        if refund.status == Status::Pending { expire_pending(change, &mut refund) } else { Ok(None) }
    })
}

fn expire_pending(change: &mut Change, refund: &mut Refund) -> Result<Option<Timestamp>> {
    let mut payment = Payment::get(change, refund.payment_id)?;
    let deadline = match refund.waits_for {
        // The refund is about to be sent, or is waiting for a person.
        None | Some(WaitReason::Approval | WaitReason::Operator) => return Ok(Some(change.now + MAX_WAIT)),
        Some(WaitReason::Funds) => payment.refund_deadline().unwrap_or(payment.created_at + MAX_WAIT_FOR_FUNDS),
        Some(WaitReason::Bank) => refund.updated_at + MAX_WAIT,
        Some(WaitReason::Key | WaitReason::ProviderFunds | WaitReason::Settlement | WaitReason::Provider) => change.now,
    };
    if change.now < deadline {
        return Ok(Some(deadline.min(change.now + MAX_WAIT)));
    }
    let days = MAX_WAIT.num_days();
    match refund.waits_for {
        // The money has left the provider, so the refund cannot be failed here.
        Some(WaitReason::Bank) => {
            let remark = t!(
                "The buyer's bank has not confirmed a refund of {amount} in {days} days. Ask {provider} what became of it.",
                amount = refund.money(),
                days,
                provider = payment.method.label()
            );
            payment.flag(change, Flag::NeedsReview, remark)
        }
        Some(WaitReason::Funds) => fail_as_rejected(change, refund, t!("The balance did not cover it in the time that the provider allows.")),
        _ => {
            let advice = t!("Look in the provider's dashboard before you refund again.");
            let why = t!("It was tried for {days} days without success.", days).then(refund.is_sent.then_some(advice));
            fail_as_rejected(change, refund, why)
        }
    }
    .map(|()| None)
}
