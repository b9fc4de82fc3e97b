//! What is left to do after an archived workspace is restored.

use crate::commerce::subscriptions::restart;
use crate::commerce::webhooks::endpoints::Endpoint;
use crate::commerce::webhooks::missed;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::keys::{self, ApiKey};
use crate::tenancy::workspaces::{Action, Scope, View};
use crate::types::error::Result;

/// The tasks of one mode.
#[derive(Default)]
pub struct RestoreTasks {
    pub keys: Vec<ApiKey>,
    pub subscriptions: i64,
    pub endpoints: Vec<Endpoint>,
}

impl RestoreTasks {
    pub fn of(view: &mut View) -> Result<Self> {
        Ok(Self {
            keys: keys::awaiting_replacement(view)?,
            subscriptions: restart::count_waiting(view)?,
            endpoints: missed::endpoints_with_any(view)?,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty() && self.subscriptions == 0 && self.endpoints.is_empty()
    }
}

/// Gives up the tasks that are left in the scope's mode.
pub fn dismiss(scope: &Scope) -> Result<()> {
    scope.write(Action::EditSettings, |change| {
        keys::decline_replacements(change)?;
        restart::decline_all(change)?;
        missed::decline_all(change)?;
        let message = audit_msg!("{actor} dismissed what was left to do after the restore.");
        change.audit(Entry::in_mode(AuditAction::WorkspaceRestoreTasksDismissed, change.workspace.id, message))
    })
}
