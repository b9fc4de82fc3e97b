//! The one way to write to a workspace.

mod repeats;
mod scheduling;

use std::{
    ops::{Deref, DerefMut},
    thread,
    time::Duration,
};

use chrono::TimeDelta;
use diesel::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use super::{Action, Actor, Scope, View, Workspace, workspace::being_moved};
use crate::{
    error::{Error, Result},
    identity::{Confirmed, Once},
    store::{Transaction, schema::workspaces},
    values::{Id, IdKind, Mode},
};

/// A last change that is further ahead than this was made by a wrong clock, and is not followed.
const MOST_LAG: TimeDelta = TimeDelta::seconds(1);

/// An open transaction that holds the workspace's lock. Whatever is done through it commits together, or not at all.
pub struct Change {
    view: View,
    pub actor: Actor,
    ids: ulid::Generator,
    has_jobs: bool,
}

impl Scope {
    /// Locks the workspace, checks that the actor may still do `action`, and runs `act` unless this request has
    /// acted before.
    pub fn write<T: Serialize + DeserializeOwned>(
        &self,
        action: Action,
        act: impl FnOnce(&mut Change) -> Result<T>,
    ) -> Result<T> {
        let (database, mut has_jobs) = (self.platform.store.region(self.workspace.region), false);
        let outcome = database.change(self.workspace.id, |mut transaction| match self.reload(&mut transaction) {
            Err(error) => (transaction, Err(error)),
            Ok(workspace) => {
                let mut change = self.change_in(transaction, workspace);
                let outcome = change.perform(action, self.once.as_ref(), act);
                has_jobs = change.has_jobs;
                (change.view.lease, outcome)
            }
        })?;
        if has_jobs {
            database.bell.ring();
        }
        Ok(outcome)
    }

    /// For what a member may do only after showing again who they are.
    pub fn write_confirmed<T: Serialize + DeserializeOwned>(
        &self,
        action: Action,
        confirmed: &Confirmed,
        act: impl FnOnce(&mut Change) -> Result<T>,
    ) -> Result<T> {
        self.write(action, |change| confirmed.require_of(change.actor.as_member()?.0).and_then(|()| act(change)))
    }

    /// For bringing stored data up to this release, which also reaches a workspace that is being moved.
    pub fn upgrade<T>(&self, act: impl FnOnce(&mut Change) -> Result<T>) -> Result<T> {
        let mut change = Change::begin(self)?;
        let outcome = act(&mut change)?;
        change.view.lease.commit().map(|()| outcome)
    }

    fn reload(&self, transaction: &mut Transaction) -> Result<Workspace> {
        Workspace::load(transaction, self.workspace.id)?.ok_or(Error::NotFound)
    }

    fn change_in(&self, transaction: Transaction, workspace: Workspace) -> Change {
        Change::within(View::new(transaction, &self.platform, workspace, self.mode), self.actor.clone())
    }
}

impl Change {
    pub(super) fn begin(scope: &Scope) -> Result<Self> {
        let mut transaction = scope.platform.store.region(scope.workspace.region).begin_on(scope.workspace.id)?;
        let workspace = scope.reload(&mut transaction)?;
        Ok(scope.change_in(transaction, workspace))
    }

    pub(super) fn within(mut view: View, actor: Actor) -> Self {
        // Ids sort by time, so a change must come after the last even within a millisecond, or on a slower clock.
        let lag = view.workspace.changed_at - view.now;
        if (TimeDelta::zero()..MOST_LAG).contains(&lag) {
            view.now = view.workspace.changed_at + TimeDelta::milliseconds(1);
            if lag > MOST_LAG / 2 {
                // Or more than a thousand changes a second would run on ahead of the clock.
                thread::sleep(Duration::from_millis(1));
            }
        }
        view.workspace.changed_at = view.now;
        Self { view, actor, ids: ulid::Generator::new(), has_jobs: false }
    }

    fn perform<T: Serialize + DeserializeOwned>(
        &mut self,
        action: Action,
        once: Option<&Once>,
        act: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if let Some(sealed) = self.admit(action, once)? {
            return self.platform.key.decrypt(&sealed);
        }
        let outcome = act(self)?;
        if let Some(once) = once {
            self.spend(once, self.platform.key.encrypt(&outcome)?)?;
        }
        self.save_workspace().map(|()| outcome)
    }

    /// Returns the sealed outcome of a request that has acted before.
    fn admit(&mut self, action: Action, once: Option<&Once>) -> Result<Option<String>> {
        if self.workspace.is_moving() {
            return Err(being_moved());
        }
        if let Some(once) = once
            && let Some(sealed) = self.earlier_outcome(once)?
        {
            return Ok(Some(sealed));
        }
        // The scope was made before the lock was held, so what it rests on is read again.
        self.actor.refresh(&mut self.view)?;
        if !action.is_withdrawal() && action != Action::PassGate {
            self.actor.require_single_sign_on(&mut self.view)?;
        }
        self.actor.authorize(&self.view.workspace, action).map(|()| None)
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
            platform.store.region(workspace.region).bell.ring();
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
