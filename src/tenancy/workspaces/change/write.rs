//! Runs a change for a scope: it takes the lock, repeats the access checks under it, and commits.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::super::Activity;
use super::{Change, throttles};
use crate::identity::{IdempotencyKey, Reauthenticated};
use crate::infra::db::Transaction;
use crate::tenancy::workspaces::{Action, Scope, View, Workspace};
use crate::types::error::{Error, Result};

/// Boxed, so that the code around a change is compiled once and not for every closure.
type Act<'a> = Box<dyn FnOnce(&mut Change) -> Result<()> + 'a>;

impl Scope {
    /// Locks the workspace, checks that the actor may still do `action`, and runs `act`. A repeated request gets the
    /// stored result instead.
    pub fn write<T: Serialize + DeserializeOwned>(
        &self,
        action: Action,
        act: impl FnOnce(&mut Change) -> Result<T>,
    ) -> Result<T> {
        let mut outcome = None;
        let earlier_result = self.transact(
            action,
            Box::new(|change| {
                self.precondition.as_ref().map_or(Ok(()), |check| check(change))?;
                let outcome = outcome.insert(act(change)?);
                self.idempotency_key
                    .as_ref()
                    .map_or(Ok(()), |key| change.store_result(key, &serde_json::to_value(&*outcome)?))
            }),
        )?;
        outcome.map_or_else(|| self.platform.key.decrypt(&earlier_result.unwrap_or_default()), Ok)
    }

    /// Runs a change and rolls it back, to learn what it would do.
    pub fn dry_run<T>(&self, action: Action, act: impl FnOnce(&mut Change) -> Result<T>) -> Result<T> {
        let mut outcome = None;
        let rolled_back = self.clone().with_idempotency_key(None).transact(
            action,
            Box::new(|change| {
                outcome = Some(act(change)?);
                Err(Error::unexpected("a dry run is never committed"))
            }),
        );
        outcome.ok_or_else(|| rolled_back.err().unwrap_or(Error::unexpected("a dry run did not run")))
    }

    /// Like [`Self::write`], for an action that needs re-authentication.
    pub fn write_reauthenticated<T: Serialize + DeserializeOwned>(
        &self,
        action: Action,
        reauthenticated: &Reauthenticated,
        act: impl FnOnce(&mut Change) -> Result<T>,
    ) -> Result<T> {
        self.write(action, |change| {
            reauthenticated.require_user(change.actor.as_member()?.0).and_then(|()| act(change))
        })
    }

    /// Writes without the access checks, even to a workspace that is moving region. The caller holds the maintenance
    /// lock, so no move is copying its rows.
    pub fn write_for_maintenance<T>(&self, act: impl FnOnce(&mut Change) -> Result<T>) -> Result<T> {
        let mut change = Change::begin(self)?;
        let outcome = act(&mut change)?;
        change.commit().map(|()| outcome)
    }

    /// Runs the change. For a repeated request, returns the encrypted stored result instead.
    fn transact(&self, action: Action, act: Act) -> Result<Option<String>> {
        let database = self.platform.store.region(self.workspace.region);
        let mut has_jobs = false;
        let mut attempts = Vec::new();
        let outcome =
            database.change(self.workspace.id, |mut transaction| match self.reload_workspace(&mut transaction) {
                Err(error) => (transaction, Err(error)),
                Ok(workspace) => {
                    let mut change = self.new_change(transaction, workspace);
                    let outcome = change.perform(action, self.idempotency_key.as_ref(), act);
                    has_jobs = change.has_jobs;
                    attempts = change.throttle_attempts;
                    (change.view.connection, outcome)
                }
            });
        if outcome.is_err() {
            throttles::refund(&self.platform, attempts);
        } else if has_jobs {
            database.job_notifier.notify();
        }
        outcome
    }

    fn reload_workspace(&self, transaction: &mut Transaction) -> Result<Workspace> {
        Workspace::load(transaction, self.workspace.id)?.ok_or(Error::NotFound)
    }

    fn new_change(&self, transaction: Transaction, workspace: Workspace) -> Change {
        Change::new(
            View::new(transaction, &self.platform, workspace, self.mode),
            self.actor.clone(),
            self.reason.clone(),
        )
    }
}

impl Change {
    pub(in crate::tenancy::workspaces) fn begin(scope: &Scope) -> Result<Self> {
        let mut transaction = scope.platform.store.region(scope.workspace.region).begin_locked(scope.workspace.id)?;
        let workspace = scope.reload_workspace(&mut transaction)?;
        Ok(scope.new_change(transaction, workspace))
    }

    /// Checks access, runs `act` and saves the workspace. For a repeated request, returns the encrypted stored result
    /// instead.
    fn perform(&mut self, action: Action, key: Option<&IdempotencyKey>, act: Act) -> Result<Option<String>> {
        let earlier_result = self.check_access(action, key)?;
        if earlier_result.is_none() {
            act(self)?;
            self.save_workspace()?;
        }
        Ok(earlier_result)
    }

    /// Checks the actor's access under the lock. For a repeated request, returns its encrypted stored result instead.
    fn check_access(&mut self, action: Action, key: Option<&IdempotencyKey>) -> Result<Option<String>> {
        self.workspace.require(Activity::Write)?;
        if let Some(key) = key
            && let Some(encrypted) = self.stored_result(key)?
        {
            return Ok(Some(encrypted));
        }
        // The scope was created before the lock was held, so the actor's access is checked again.
        self.actor.refresh(&mut self.view)?;
        if !action.is_leaving_or_cancelling_transfer() && action != Action::CompleteSsoSignIn {
            self.actor.require_single_sign_on(&mut self.view)?;
        }
        self.actor.authorize(&self.view.workspace, action).map(|()| None)
    }
}
