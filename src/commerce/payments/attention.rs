//! Whether anything needs the merchant's attention. It is one query, since the overview page runs it on every view.

use diesel::dsl::{exists, not};
use diesel::prelude::*;

use super::methods::{self, Method};
use super::refunds::{Status, WaitReason};
use crate::infra::db::schema::{
    api_keys, approvals, handover_reviews, payment_methods, refunds, subscriptions, suspense, webhook_endpoints,
};
use crate::infra::db::with_backend;
use crate::tenancy::approvals::State;
use crate::tenancy::workspaces::{View, in_mode, scoped};
use crate::types::error::Result;
use crate::types::values::Mode;

pub struct Attention {
    /// Some money is held in suspense.
    pub has_suspense: bool,
    /// A refund is stuck for lack of funds or a working key, or needs the operator.
    pub has_waiting_refund: bool,
    /// A payment provider rejects a saved API key.
    pub has_refused_key: bool,
    /// A request is waiting for approval.
    pub has_request: bool,
    /// Buyers have no way left to pay in the workspace's default currency.
    pub cannot_be_paid: bool,
    /// Shown only to the Owner, so [`Self::is_needed`] leaves it out.
    pub has_handover_reviews: bool,
    /// Whether an archive has left a key, a subscription or an endpoint to see to: in this mode, and in the other.
    pub has_restore_tasks: [bool; 2],
}

impl Attention {
    pub fn of(view: &mut View) -> Result<Self> {
        let pending = in_mode!(view, refunds).filter(refunds::status.eq(Status::Pending));
        // Written with `or`, since a statement with `eq_any` cannot be cached.
        let waits_for_reason = |cause: WaitReason| refunds::waits_for.eq(cause);
        let is_stuck = waits_for_reason(WaitReason::Funds)
            .or(waits_for_reason(WaitReason::Key))
            .or(waits_for_reason(WaitReason::ProviderFunds))
            .or(waits_for_reason(WaitReason::Operator));
        let has_managed_method =
            exists(in_mode!(view, payment_methods).filter(payment_methods::kind.eq(Method::Managed)));
        let other_mode = if view.mode == Mode::Live { Mode::Test } else { Mode::Live };
        let [in_own_mode, in_other_mode] = [view.mode, other_mode].map(|mode| {
            exists(scoped!(view, api_keys).filter(api_keys::mode.eq(mode)).filter(api_keys::awaits_replacement))
                .or(exists(
                    scoped!(view, subscriptions)
                        .filter(subscriptions::mode.eq(mode))
                        .filter(subscriptions::restart_as.is_not_null()),
                ))
                .or(exists(
                    scoped!(view, webhook_endpoints)
                        .filter(webhook_endpoints::mode.eq(mode))
                        .filter(webhook_endpoints::missed_from.is_not_null()),
                ))
        });
        let checks = (
            exists(in_mode!(view, suspense).filter(suspense::is_held.eq(true))),
            exists(pending.filter(is_stuck)),
            exists(in_mode!(view, payment_methods).filter(payment_methods::key_problem.is_not_null())),
            exists(scoped!(view, approvals).filter(approvals::state.eq(State::Waiting))),
            has_managed_method.or(not(exists(in_mode!(view, payment_methods)))),
            exists(scoped!(view, handover_reviews)),
            (in_own_mode, in_other_mode),
        );
        let (
            has_suspense,
            has_waiting_refund,
            has_refused_key,
            has_request,
            may_lack_method,
            has_handover_reviews,
            restore_tasks,
        ): (_, _, _, _, _, _, (bool, bool)) = with_backend!(view.db(), |db| diesel::select(checks).get_result(db))?;
        // The slower check runs only if the workspace has no payment method, or has the managed one.
        let cannot_be_paid = may_lack_method
            && view.workspace.has_been_live
            && methods::has_lost_every_way_to_pay(view, view.workspace.default_currency)?;
        Ok(Self {
            has_suspense,
            has_waiting_refund,
            has_refused_key,
            has_request,
            cannot_be_paid,
            has_handover_reviews,
            has_restore_tasks: restore_tasks.into(),
        })
    }

    pub fn is_needed(&self) -> bool {
        self.has_suspense || self.has_waiting_refund || self.has_refused_key || self.has_request || self.cannot_be_paid
    }
}
