//! A write transaction on a workspace. Every write to a workspace goes through a [`Change`].

pub mod idempotency;
mod schedule;
mod throttles;
mod write;

use std::ops::{Deref, DerefMut};
use std::thread;
use std::time::Duration;

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{Action, Actor, View};
use crate::identity::throttle::Attempts;
use crate::infra::db::schema::workspaces;
use crate::types::error::Result;
use crate::types::values::{Id, IdKind, Mode};

/// If the previous change's time is further ahead than this, that time came from a wrong clock and is ignored.
const MAX_CLOCK_LAG: TimeDelta = TimeDelta::seconds(1);

/// An open transaction that holds the workspace's lock. Everything done through it commits together or not at all.
pub struct Change {
    view: View,
    pub actor: Actor,
    /// Why the operator is making this change.
    reason: Option<String>,
    ids: ulid::Generator,
    /// Whether a job was queued or made due, so that the worker must be woken after the commit.
    has_jobs: bool,
    /// What this change has counted against throttles, to be refunded if it fails.
    throttle_attempts: Vec<Attempts>,
    /// The id of the object that this change's latest audit entry is about.
    pub(super) last_audit_target: Option<String>,
    /// Set if the result may hold an erased buyer's details. A repeated request then gets no result.
    pub withholds_result: bool,
}

impl Change {
    pub(super) fn new(mut view: View, actor: Actor, reason: Option<String>) -> Self {
        // Ids sort by time, so each change gets a later time than the last, even within a millisecond or on a slower
        // clock.
        let lag = view.workspace.changed_at - view.now;
        if (TimeDelta::zero()..MAX_CLOCK_LAG).contains(&lag) {
            view.now = view.workspace.changed_at + TimeDelta::milliseconds(1);
            if lag > MAX_CLOCK_LAG / 2 {
                // Without this pause, over a thousand changes a second would run further and further ahead of the
                // clock.
                thread::sleep(Duration::from_millis(1));
            }
        }
        view.workspace.changed_at = view.now;
        Self {
            view,
            actor,
            reason,
            ids: ulid::Generator::new(),
            has_jobs: false,
            throttle_attempts: Vec::new(),
            last_audit_target: None,
            withholds_result: false,
        }
    }

    fn save_workspace(&mut self) -> Result<()> {
        let View { connection: open_transaction, workspace, .. } = &mut self.view;
        Ok(diesel::update(workspaces::table.find(workspace.id))
            .set(&*workspace)
            .execute(&mut **open_transaction)
            .map(drop)?)
    }

    pub(super) fn commit(mut self) -> Result<()> {
        self.save_workspace()?;
        let View { connection: open_transaction, platform, workspace, .. } = self.view;
        open_transaction.commit()?;
        if self.has_jobs {
            platform.store.region(workspace.region).job_notifier.notify();
        }
        Ok(())
    }

    pub fn new_id<K: IdKind>(&mut self) -> Id<K> {
        let now = self.view.now;
        self.ids.generate_from_datetime(now.into()).map_or_else(|_| Id::new(now), Id::from_ulid)
    }

    /// The operator's reason, unless this part of the change is a side effect with another actor.
    pub(super) fn operator_reason(&self) -> Option<&str> {
        self.reason.as_deref().filter(|_| matches!(self.actor, Actor::Operator))
    }

    /// Checks a further permission, for a change that does more than its own action covers.
    pub fn require(&self, action: Action) -> Result<()> {
        self.actor.authorize(&self.workspace, action)
    }

    pub fn in_each_mode(&mut self, act: impl Fn(&mut Self) -> Result<()>) -> Result<()> {
        let original = self.mode;
        let result = Mode::ALL.iter().try_for_each(|mode| {
            self.view.mode = *mode;
            act(self)
        });
        self.view.mode = original;
        result
    }

    /// Runs `act` in live mode, whatever the mode of this change.
    pub fn in_live_mode(&mut self, act: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let original = std::mem::replace(&mut self.view.mode, Mode::Live);
        let result = act(self);
        self.view.mode = original;
        result
    }

    /// Runs `act` as the system, for a side effect that the actor did not cause.
    pub fn as_system(&mut self, act: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.acting_as(Actor::System, act)
    }

    /// Runs `act` with another actor in the audit log.
    pub fn acting_as(&mut self, other: Actor, act: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let original = std::mem::replace(&mut self.actor, other);
        let result = act(self);
        self.actor = original;
        result
    }

    /// The full URL of a dashboard page in this workspace, for an email.
    pub fn link_to(&self, page: &str) -> String {
        self.platform.config.url(&self.workspace.deep_link(page))
    }
}

impl Deref for Change {
    type Target = View;

    fn deref(&self) -> &View {
        &self.view
    }
}

impl DerefMut for Change {
    fn deref_mut(&mut self) -> &mut View {
        &mut self.view
    }
}
