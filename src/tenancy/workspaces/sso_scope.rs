use std::sync::Arc;

use super::switcher::JoinedWorkspace;
use super::{Action, Actor, Change, Scope, View};
use crate::identity::sign_ins::SignIn;
use crate::identity::{IdempotencyKey, User};
use crate::infra::platform::Platform;
use crate::types::error::Result;
use crate::types::values::{Mode, WorkspaceId};

/// A member's scope before passing SSO. It allows nothing but signing in through SSO.
pub struct SsoScope(Scope);

impl SsoScope {
    pub fn new(
        platform: &Arc<Platform>,
        user: &User,
        sign_in: &SignIn,
        membership: &JoinedWorkspace,
        idempotency_key: Option<IdempotencyKey>,
    ) -> Result<Self> {
        let scope = Scope::unchecked(platform, user, Some(sign_in), membership, Mode::Test)
            .with_idempotency_key(idempotency_key);
        scope.require(Action::CompleteSsoSignIn).map(|()| Self(scope))
    }

    pub fn workspace_id(&self) -> WorkspaceId {
        self.0.workspace.id
    }

    /// Runs `read` on a view of the workspace. It is meant only for reading the SSO settings.
    pub fn read<T>(&self, read: fn(&mut View, &Actor) -> Result<T>) -> Result<T> {
        read(&mut self.0.view()?, &self.0.actor)
    }

    pub fn write(&self, act: impl FnOnce(&mut Change) -> Result<()>) -> Result<()> {
        self.0.write(Action::CompleteSsoSignIn, act)
    }
}
