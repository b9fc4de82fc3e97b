//! What a workspace's state allows. This is the only place that says so, as `roles.rs` is for roles.

use super::Workspace;
use crate::types::error::Error;

/// Something that a state can stop.
#[derive(Clone, Copy, PartialEq)]
pub enum Activity {
    /// Any write to the workspace's rows, whoever makes it, and so any job.
    Write,
    /// Changes by members, keys and buyers, and background work that continues them, such as an import.
    Change,
    /// Letting in anyone but the Owner, and any key or token.
    AdmitTeam,
    TakeTestPayments,
    TakeLivePayments,
    PayOut,
    QueueWebhooks,
    DeliverWebhooks,
}

/// A workspace can be in several states at once. Where two stop the same activity, the earlier one is reported.
#[derive(Clone, Copy, PartialEq)]
enum State {
    MovingOrPurging,
    /// A restored backup may have brought back members, keys and endpoints that had been removed.
    AwaitingAccessReview,
    Archived,
    NotLive,
    Suspended,
}

/// Each state, with the activities that it stops.
const STOPS: &[(State, &[Activity])] = {
    use Activity::*;
    &[
        (State::MovingOrPurging, &[Write]),
        (State::AwaitingAccessReview, &[AdmitTeam, DeliverWebhooks]),
        (State::Archived, &[Change, TakeTestPayments, TakeLivePayments, QueueWebhooks]),
        (State::NotLive, &[TakeLivePayments]),
        (State::Suspended, &[TakeLivePayments, PayOut]),
    ]
};

impl Workspace {
    pub fn allows(&self, activity: Activity) -> bool {
        self.state_that_stops(activity).is_none()
    }

    /// Fails, naming the state, unless the workspace allows `activity`.
    pub fn require(&self, activity: Activity) -> Result<(), Error> {
        Err(match self.state_that_stops(activity) {
            None => return Ok(()),
            Some(State::MovingOrPurging) => super::workspace::being_moved_error(),
            Some(State::AwaitingAccessReview) => Error::Unavailable(t!(
                "This server was restored from a backup. {workspace} opens again once its Owner has confirmed the team and the API keys.",
                workspace = self.name
            )),
            Some(State::Archived) => Error::archived(),
            Some(State::NotLive) => {
                Error::conflict(t!("This workspace has not gone live, so it takes no real payments yet."))
            }
            Some(State::Suspended) => Error::conflict(t!("This workspace cannot take real payments right now.")),
        })
    }

    fn state_that_stops(&self, activity: Activity) -> Option<State> {
        STOPS.iter().find(|(state, stopped)| stopped.contains(&activity) && self.is_in(*state)).map(|(state, _)| *state)
    }

    fn is_in(&self, state: State) -> bool {
        match state {
            State::MovingOrPurging => self.is_moving_or_purging(),
            State::AwaitingAccessReview => self.needs_access_review,
            State::Archived => self.is_archived(),
            State::NotLive => !self.is_live,
            State::Suspended => self.suspension_reason.is_some(),
        }
    }
}
