//! The audit entry and the webhook event for each step in a subscription's life.

use serde_json::json;

use super::Subscription;
use super::plans::Plan;
use crate::commerce::customers::Customer;
use crate::commerce::webhooks::EventKind;
use crate::tenancy::workspaces::Change;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::types::error::Result;
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::values::PlanId;

#[derive(Clone, Copy)]
pub(super) enum Step {
    Started,
    /// Only its metadata changed.
    Edited,
    PriceChanged,
    /// It is to move to a price of that plan when its period ends.
    PriceChangePlanned(PlanId),
    PriceChangeUndone,
    Renewed,
    Paused,
    Resumed,
    CancellationPlanned,
    CancellationUndone,
    /// Cancelled with immediate effect.
    Cancelled,
    /// A planned cancellation took effect.
    Ended,
}

impl Subscription {
    /// Sets `updated_at`, writes the audit entry and emits the webhook event. The caller saves the subscription.
    pub(super) fn record_step(&mut self, change: &mut Change, step: Step) -> Result<()> {
        self.updated_at = change.now;
        let customer = Customer::get(change, self.customer_id)?;
        let plan_id = if let Step::PriceChangePlanned(next) = step { next } else { self.plan_id };
        let plan = Plan::get(change, plan_id)?.name;
        let values = json!({
            "status": self.status, "price": self.price_id, "next_price": self.state(change.now).next_price_id(),
            "period_end": self.period_end, "cancel_at": self.cancel_at, "resume_at": self.resume_at,
        });
        let (action, event) = step.audit_action_and_event();
        change
            .audit(Entry::in_mode(action, self.id, step.audit_message(&customer.audit_name(), &plan)).after(values))?;
        change.emit(event, self)
    }
}

impl Step {
    fn audit_action_and_event(self) -> (AuditAction, EventKind) {
        match self {
            Self::Started => (AuditAction::SubscriptionCreated, EventKind::SubscriptionCreated),
            Self::Edited | Self::PriceChanged | Self::PriceChangePlanned(_) | Self::PriceChangeUndone => {
                (AuditAction::SubscriptionUpdated, EventKind::SubscriptionUpdated)
            }
            Self::Renewed => (AuditAction::SubscriptionRenewed, EventKind::SubscriptionRenewed),
            Self::Paused => (AuditAction::SubscriptionPaused, EventKind::SubscriptionPaused),
            Self::Resumed => (AuditAction::SubscriptionResumed, EventKind::SubscriptionResumed),
            Self::CancellationPlanned => (AuditAction::SubscriptionCancelPlanned, EventKind::SubscriptionUpdated),
            Self::CancellationUndone => (AuditAction::SubscriptionKept, EventKind::SubscriptionUpdated),
            Self::Cancelled | Self::Ended => (AuditAction::SubscriptionCanceled, EventKind::SubscriptionCanceled),
        }
    }

    fn audit_message(self, customer: &Phrase, plan: &str) -> AuditMessage {
        match self {
            Self::Started => audit_msg!("{actor} started the subscription of {customer} to {plan}.", customer, plan),
            Self::Edited => audit_msg!("{actor} edited the details of the subscription of {customer}.", customer),
            Self::PriceChanged => {
                audit_msg!("{actor} changed the subscription of {customer} to {plan}.", customer, plan)
            }
            Self::PriceChangePlanned(_) => {
                audit_msg!("{actor} moved {customer} to {plan} from the next period.", customer, plan)
            }
            Self::PriceChangeUndone => {
                audit_msg!("{actor} called off the change of plan, so {customer} stays on {plan}.", customer, plan)
            }
            Self::Renewed => audit_msg!("{actor} renewed the subscription of {customer} to {plan}.", customer, plan),
            Self::Paused => audit_msg!("{actor} paused the subscription of {customer} to {plan}.", customer, plan),
            Self::Resumed => audit_msg!("{actor} resumed the subscription of {customer} to {plan}.", customer, plan),
            Self::CancellationPlanned => {
                audit_msg!("{actor} planned the end of the subscription of {customer} to {plan}.", customer, plan)
            }
            Self::CancellationUndone => {
                audit_msg!("{actor} kept the subscription of {customer} to {plan}.", customer, plan)
            }
            Self::Cancelled => {
                audit_msg!("{actor} cancelled the subscription of {customer} to {plan}.", customer, plan)
            }
            Self::Ended => audit_msg!("{actor} ended the subscription of {customer} to {plan}.", customer, plan),
        }
    }
}
