use std::sync::Arc;

use super::switcher::JoinedWorkspace;
use super::{Action, Change, Scope};
use crate::identity::{IdempotencyKey, User};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::Mode;

/// A scope that only lets a member leave, or cancel or decline a transfer. It skips the two-factor and SSO checks, and
/// therefore offers no way to read the workspace.
pub struct LeaveScope(Scope);

impl LeaveScope {
    pub fn new(
        platform: &Arc<Platform>,
        user: &User,
        membership: &JoinedWorkspace,
        idempotency_key: Option<IdempotencyKey>,
    ) -> Self {
        Self(Scope::unchecked(platform, user, None, membership, Mode::Test).with_idempotency_key(idempotency_key))
    }

    /// Runs a write like [`Scope::write`], but fails for any action other than `Leave` and `CancelTransfer`.
    pub fn write(&self, action: Action, act: impl FnOnce(&mut Change) -> Result<()>) -> Result<()> {
        if action.is_leaving_or_cancelling_transfer() {
            self.0.write(action, act)
        } else {
            Err(Error::unexpected("this action is neither leaving nor declining"))
        }
    }
}
