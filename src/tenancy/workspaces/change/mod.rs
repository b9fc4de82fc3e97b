//! The one way to write to a workspace.

mod allowances;
mod repeats;
mod schedule;
mod write;

use std::{
    ops::{Deref, DerefMut},
    thread,
    time::Duration,
};

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{Actor, View};
use crate::identity::throttle::Spent;
use crate::infra::db::schema::workspaces;
use crate::types::error::Result;
use crate::types::values::{Id, IdKind, Mode};

/// A last change that is further ahead than this was made by a wrong clock, and is not followed.
const MAX_LAG: TimeDelta = TimeDelta::seconds(1);

/// An open transaction that holds the workspace's lock. Whatever is done through it commits together, or not at all.
pub struct Change {
    view: View,
    pub actor: Actor,
    ids: ulid::Generator,
    has_jobs: bool,
    spent: Vec<Spent>,
}

impl Change {
    pub(super) fn within(mut view: View, actor: Actor) -> Self {
        // Ids sort by time, so a change must come after the last even within a millisecond, or on a slower clock.
        let lag = view.workspace.changed_at - view.now;
        if (TimeDelta::zero()..MAX_LAG).contains(&lag) {
            view.now = view.workspace.changed_at + TimeDelta::milliseconds(1);
            if lag > MAX_LAG / 2 {
                // Or more than a thousand changes a second would run on ahead of the clock.
                thread::sleep(Duration::from_millis(1));
            }
        }
        view.workspace.changed_at = view.now;
        Self { view, actor, ids: ulid::Generator::new(), has_jobs: false, spent: Vec::new() }
    }

    fn save_workspace(&mut self) -> Result<()> {
        let View { lease, workspace, .. } = &mut self.view;
        Ok(diesel::update(workspaces::table.find(workspace.id)).set(&*workspace).execute(&mut **lease).map(drop)?)
    }

    pub(super) fn commit(mut self) -> Result<()> {
        self.save_workspace()?;
        let View { lease, platform, workspace, .. } = self.view;
        lease.commit()?;
        if self.has_jobs {
            platform.store.region(workspace.region).job_notifier.notify();
        }
        Ok(())
    }

    pub fn new_id<K: IdKind>(&mut self) -> Id<K> {
        let now = self.view.now;
        self.ids.generate_from_datetime(now.into()).map_or_else(|_| Id::new(now), Id::from_ulid)
    }

    pub fn in_each_mode(&mut self, act: impl Fn(&mut Self) -> Result<()>) -> Result<()> {
        let own = self.mode;
        let result = Mode::ALL.iter().try_for_each(|mode| {
            self.view.mode = *mode;
            act(self)
        });
        self.view.mode = own;
        result
    }

    /// For what is of live mode, whichever mode its cause was in.
    pub fn in_live_mode(&mut self, act: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let own = std::mem::replace(&mut self.view.mode, Mode::Live);
        let result = act(self);
        self.view.mode = own;
        result
    }

    /// For what falls due in the course of someone's change, and is not their doing.
    pub fn as_system(&mut self, act: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.acting_as(Actor::System, act)
    }

    /// Puts `act` down to someone else in the audit log.
    pub fn acting_as(&mut self, other: Actor, act: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let own = std::mem::replace(&mut self.actor, other);
        let result = act(self);
        self.actor = own;
        result
    }

    /// The full URL of a dashboard page in this workspace, for a mail.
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
