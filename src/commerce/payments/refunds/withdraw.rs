//! Withdraws a refund that has not been sent.

use super::{Refund, Status, WaitReason, finish};
use crate::commerce::payments::payment::Payment;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::approvals::{self, Approvable, Kind, NewRequest};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::RefundId;

impl Refund {
    /// The permission needed to withdraw this refund. A refused return needs a higher one, since withdrawing it moves
    /// the buyer's money into the merchant's balance.
    pub fn action_to_withdraw(&self) -> Action {
        if self.is_refused_return() { Action::TakeOverRefusedReturn } else { Action::ManageCommerce }
    }

    /// `is_managed_return` is [`Payment::is_managed_return`] of its payment.
    pub fn why_not_withdrawable(&self, is_managed_return: bool) -> Option<Phrase> {
        if self.status != Status::Pending {
            Some(t!("This refund is no longer waiting."))
        } else if self.awaits_approval() {
            // Withdrawing it here would bypass the approval request, which fewer people may reject.
            Some(t!("This refund waits for approval. Withdraw or reject its request instead."))
        } else if self.is_sent {
            Some(t!("The provider may have this refund already, so it cannot be withdrawn."))
        } else {
            (is_managed_return && !matches!(self.waits_for, Some(WaitReason::Operator | WaitReason::Funds)))
                .then_some(t!("This money was in suspense and is its buyer's, so its return cannot be withdrawn."))
        }
    }
}

pub fn withdraw(scope: &Scope, id: RefundId) -> Result<Approvable<()>> {
    scope.require(Action::ManageCommerce)?;
    let action = Refund::get(&mut scope.view()?, id)?.action_to_withdraw();
    scope.write(action, |change| {
        let (refund, payment) = load_withdrawable(change, id)?;
        if !refund.is_refused_return()
            || !Rules::in_force(change)?.requires_approval_for_refunds(payment.refund_total_plus(0))
        {
            return end_as_withdrawn(change, refund).map(Approvable::Done);
        }
        let summary = t!(
            "request" | "take {amount} into the balance, and return it to the buyer manually",
            amount = refund.money()
        );
        let facts = vec![(t!("To"), payment.payer())];
        let new_request = NewRequest { kind: Kind::RefusedReturn, about: id.as_str(), summary, facts, action: id };
        approvals::request_approval(change, new_request).map(|request| Approvable::Waiting { request })
    })
}

/// Moves a refused return into the balance, once its request has been approved.
pub fn take_over_refused_return(change: &mut Change, id: RefundId) -> Result<()> {
    let (refund, _) = load_withdrawable(change, id)?;
    end_as_withdrawn(change, refund)
}

fn load_withdrawable(change: &mut Change, id: RefundId) -> Result<(Refund, Payment)> {
    let refund = Refund::get(change, id)?;
    let payment = Payment::get(change, refund.payment_id)?;
    refund
        .why_not_withdrawable(payment.is_managed_return(change)?)
        .map_or(Ok((refund, payment)), |why| Err(Error::conflict(why)))
}

fn end_as_withdrawn(change: &mut Change, refund: Refund) -> Result<()> {
    let message = audit_msg!("{actor} withdrew a refund of {amount}.", amount = refund.money());
    let entry = Entry::in_mode(AuditAction::RefundWithdrawn, refund.id, message);
    let refund = &mut Refund { is_withdrawn: true, ..refund };
    finish::end_as_failed(change, refund, &t!("It was withdrawn before it was sent."), entry).map(drop)
}
