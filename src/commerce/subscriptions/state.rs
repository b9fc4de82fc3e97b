//! A subscription's state as one value. It is stored in several columns, which only this file reads together.

use super::{CancelReason, Status, Subscription};
use crate::types::values::{PriceId, Timestamp};

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Running {
        is_trial: bool,
        next: Next,
    },
    /// With no `until`, it stays paused until someone resumes it, or it ends.
    Paused {
        since: Timestamp,
        until: Option<Timestamp>,
        next: Next,
    },
    Cancelled(End),
}

/// What follows the current period.
#[derive(Clone, Copy, PartialEq)]
pub enum Next {
    Renewal,
    RenewalAt(PriceId),
    End(End),
}

#[derive(Clone, Copy, PartialEq)]
pub struct End {
    pub at: Timestamp,
    pub reason: CancelReason,
}

impl State {
    pub fn status(self) -> Status {
        match self {
            Self::Running { is_trial: true, .. } => Status::Trialing,
            Self::Running { is_trial: false, .. } => Status::Active,
            Self::Paused { .. } => Status::Paused,
            Self::Cancelled(_) => Status::Canceled,
        }
    }

    /// When and why it ends, or ended.
    pub fn end(self) -> Option<End> {
        match self {
            Self::Cancelled(end)
            | Self::Running { next: Next::End(end), .. }
            | Self::Paused { next: Next::End(end), .. } => Some(end),
            _ => None,
        }
    }

    pub fn next_price_id(self) -> Option<PriceId> {
        match self {
            Self::Running { next: Next::RenewalAt(id), .. } | Self::Paused { next: Next::RenewalAt(id), .. } => {
                Some(id)
            }
            _ => None,
        }
    }

    pub fn paused_at(self) -> Option<Timestamp> {
        if let Self::Paused { since, .. } = self { Some(since) } else { None }
    }

    pub fn resume_at(self) -> Option<Timestamp> {
        if let Self::Paused { until, .. } = self { until } else { None }
    }
}

impl Subscription {
    /// The state at `now`. An end counts from its time, even if the job that records it has not run yet.
    pub fn state(&self, now: Timestamp) -> State {
        let end = self.cancel_at.map(|at| End { at, reason: self.cancel_reason.unwrap_or(CancelReason::Merchant) });
        let next = end.map_or(self.next_price_id.map_or(Next::Renewal, Next::RenewalAt), Next::End);
        match (end, self.status) {
            (Some(end), status) if status == Status::Canceled || end.at <= now => State::Cancelled(end),
            (_, Status::Paused) => {
                // It does not resume if it ends first.
                let until = self.resume_at.filter(|until| end.is_none_or(|end| *until < end.at));
                State::Paused { since: self.paused_at.unwrap_or(self.updated_at), until, next }
            }
            (_, status) => State::Running { is_trial: status == Status::Trialing, next },
        }
    }

    /// When the next invoice is issued, if that is known.
    pub fn next_invoice_at(&self, now: Timestamp) -> Option<Timestamp> {
        match self.state(now) {
            state if state.end().is_some() => None,
            State::Paused { until, .. } => Some(until?.max(self.period_end)),
            _ => Some(self.period_end),
        }
    }

    pub(super) fn set_next(&mut self, next: Next) {
        match next {
            Next::Renewal => self.next_price_id = None,
            Next::RenewalAt(id) => self.next_price_id = Some(id),
            // A planned price stays stored, and applies again if the end is called off.
            Next::End(end) => (self.cancel_at, self.cancel_reason) = (Some(end.at), Some(end.reason)),
        }
    }

    pub(super) fn clear_end(&mut self) {
        (self.cancel_at, self.cancel_reason) = (None, None);
    }

    pub(super) fn set_paused(&mut self, since: Timestamp, until: Option<Timestamp>) {
        self.status = Status::Paused;
        self.paused_at = Some(since);
        self.resume_at = until;
    }

    /// Ends a pause. A trial that it interrupted goes on.
    pub(super) fn set_running(&mut self) {
        self.status = if self.trial_end == Some(self.period_end) { Status::Trialing } else { Status::Active };
        self.paused_at = None;
        self.resume_at = None;
    }

    /// Records that the end which was set has come.
    pub(super) fn set_cancelled(&mut self) {
        self.status = Status::Canceled;
        self.paused_at = None;
        self.resume_at = None;
        // A restart takes up the price that was to come.
        self.next_price_id = self.next_price_id.filter(|_| self.restart_as.is_some());
    }
}
