use std::sync::Arc;

use diesel::prelude::*;

use super::switcher::JoinedWorkspace;
use super::{Action, Actor, ScimToken, View, Workspace, slugs};
use crate::identity::sign_ins::SignIn;
use crate::identity::{IdempotencyKey, User, erasure, suspension};
use crate::infra::db::schema::workspaces;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Mode, Region, WorkspaceId};

/// Proof of access to one workspace and mode.
#[derive(Clone)]
pub struct Scope {
    pub(super) platform: Arc<Platform>,
    /// The workspace as it was when the scope was created. A change reloads it.
    pub(super) workspace: Workspace,
    pub(super) mode: Mode,
    pub(super) actor: Actor,
    pub(super) idempotency_key: Option<IdempotencyKey>,
    pub(super) precondition: Option<Precondition>,
    /// Why the operator is acting.
    pub(super) reason: Option<String>,
}

type Precondition = Arc<dyn Fn(&mut View) -> Result<()> + Send + Sync>;

impl Scope {
    /// A member's scope. It fails if the member is blocked by the access review that follows a backup restore, or does
    /// not meet the workspace's second-factor or SSO requirement.
    pub fn of_member(
        platform: &Arc<Platform>,
        user: &User,
        sign_in: Option<&SignIn>,
        membership: &JoinedWorkspace,
        mode: Mode,
    ) -> Result<Self> {
        let scope = Self::unchecked(platform, user, sign_in, membership, mode);
        scope.actor.require_access_reviewed(&scope.workspace)?;
        scope.actor.require_second_factor(&scope.workspace)?;
        if scope.workspace.requires_sso {
            scope.actor.require_single_sign_on(&mut scope.view()?)?;
        }
        Ok(scope)
    }

    /// A member's scope without the checks of [`Self::of_member`]: access review, second factor and SSO.
    pub(super) fn unchecked(
        platform: &Arc<Platform>,
        user: &User,
        sign_in: Option<&SignIn>,
        membership: &JoinedWorkspace,
        mode: Mode,
    ) -> Self {
        let actor = Actor::Member {
            id: user.id,
            name: user.name.clone(),
            role: membership.role,
            has_second_factor: sign_in.is_some_and(|sign_in| sign_in.has_second_factor),
            sign_in: sign_in.map(|sign_in| sign_in.id),
        };
        Self::new(platform, membership.workspace.clone(), mode, actor)
    }

    /// A scope for the recipient of an invitation, who can only accept or decline it.
    pub fn of_invitee(platform: &Arc<Platform>, workspace: Workspace, user: &User) -> Self {
        Self::new(platform, workspace, Mode::Test, Actor::Invitee { id: user.id, name: user.name.clone() })
    }

    /// Authenticates a SCIM request by its bearer token.
    pub fn of_scim_token(platform: &Arc<Platform>, presented: &str) -> Result<Self> {
        let workspace =
            WorkspaceId::from_token_suffix(presented).ok_or(Error::NotFound).and_then(|id| slugs::locate(platform, id));
        let workspace = workspace.map_err(|error| match error {
            Error::NotFound | Error::Gone(_) => ScimToken::invalid_error(),
            other => other,
        })?;
        let scope = Self::new(platform, workspace, Mode::Live, Actor::System);
        let mut view = scope.view()?;
        let token = ScimToken::require(&mut view, |token| token.matches(presented))?;
        token.record_use(view);
        let actor = Actor::Scim { token: token.id, creator: token.maker_id };
        actor.require_access_reviewed(&scope.workspace)?;
        Ok(Self { actor, ..scope })
    }

    /// A scope for jobs and operator commands.
    pub fn of_system(platform: &Arc<Platform>, region: Region, id: WorkspaceId) -> Result<Self> {
        let workspace = Workspace::load(&mut *platform.store.region(region).reader()?, id)?;
        Ok(Self::new(platform, workspace.ok_or(Error::NotFound)?, Mode::Live, Actor::System))
    }

    /// A scope whose actor is the operator, who runs this installation.
    pub fn of_operator(platform: &Arc<Platform>, workspace: Workspace) -> Self {
        Self::new(platform, workspace, Mode::Live, Actor::Operator)
    }

    /// The same workspace and mode, with the operator as the actor. The `reason` is added to each of the operator's audit
    /// entries, and to each email to the team.
    pub fn as_operator(&self, reason: Option<&str>) -> Self {
        Self { actor: Actor::Operator, reason: reason.map(String::from), ..self.clone() }
    }

    /// Calls `act` for every workspace, skipping stale copies and those being purged.
    pub fn for_each(platform: &Arc<Platform>, mut act: impl FnMut(Self) -> Result<()>) -> Result<()> {
        for &region in Region::ALL {
            let all = workspaces::table.select(workspaces::id).order(workspaces::id);
            let ids: Vec<WorkspaceId> = all.load(&mut *platform.store.region(region).reader()?)?;
            for id in ids {
                match Self::of_system(platform, region, id) {
                    Ok(scope) if scope.is_authoritative_copy()? => act(scope)?,
                    Ok(_) | Err(Error::NotFound) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(())
    }

    /// Whether this copy of the workspace is neither stale nor being purged.
    fn is_authoritative_copy(&self) -> Result<bool> {
        Ok(!self.workspace.is_being_purged() && !slugs::is_stale_copy(&self.platform, &self.workspace)?)
    }

    /// A buyer's scope for a hosted link, with the object that `find` loads. The link names no mode, so live mode is
    /// searched first and then test mode.
    pub fn of_buyer<T>(
        platform: &Arc<Platform>,
        slug: &str,
        find: impl Fn(&mut View) -> Result<T>,
    ) -> Result<(Self, T)> {
        let live = Self::new(platform, slugs::resolve(platform, slug)?, Mode::Live, Actor::Buyer);
        let found = find(&mut live.view()?);
        match found {
            Err(Error::NotFound) => {
                let test = live.in_mode(Mode::Test);
                let found = find(&mut test.view()?)?;
                Ok((test, found))
            }
            found => Ok((live, found?)),
        }
    }

    /// A scope for public resources, such as a logo, whose URL contains the workspace's id.
    pub fn public(platform: &Arc<Platform>, id: WorkspaceId) -> Result<Self> {
        Ok(Self::new(platform, slugs::locate(platform, id)?, Mode::Live, Actor::Buyer))
    }

    /// The same scope in another mode. Members and the system have access to both.
    pub fn in_mode(&self, mode: Mode) -> Self {
        Self { mode, ..self.clone() }
    }

    /// Runs `act` while this member's account cannot be deleted. Use it for a change that makes them the Owner of an
    /// active workspace.
    pub fn with_account_deletion_blocked<T>(&self, act: impl FnOnce() -> Result<T>) -> Result<T> {
        erasure::with_account_deletion_blocked(&self.platform, self.actor.as_member()?.0, act)
    }

    /// Like [`Self::with_account_deletion_blocked`], for a change that gives the member a workspace that they did not own.
    /// It fails if they are suspended.
    pub fn unless_member_is_suspended<T>(&self, act: impl FnOnce() -> Result<T>) -> Result<T> {
        suspension::unless_suspended(&self.platform, self.actor.as_member()?.0, act)
    }

    /// The same scope with the system as its actor, for a side effect of someone's request.
    pub fn as_system(&self) -> Self {
        Self { actor: Actor::System, idempotency_key: None, precondition: None, ..self.clone() }
    }

    pub(super) fn new(platform: &Arc<Platform>, workspace: Workspace, mode: Mode, actor: Actor) -> Self {
        Self {
            platform: Arc::clone(platform),
            workspace,
            mode,
            actor,
            idempotency_key: None,
            precondition: None,
            reason: None,
        }
    }

    /// Makes the scope's write idempotent under that key.
    pub fn with_idempotency_key(self, idempotency_key: Option<IdempotencyKey>) -> Self {
        Self { idempotency_key, ..self }
    }

    /// The same scope, whose writes first run `check` while they hold the workspace's lock.
    pub fn with_precondition(&self, check: impl Fn(&mut View) -> Result<()> + Send + Sync + 'static) -> Self {
        Self { precondition: Some(Arc::new(check)), ..self.clone() }
    }

    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn platform(&self) -> &Arc<Platform> {
        &self.platform
    }

    pub fn view(&self) -> Result<View> {
        let connection = self.platform.store.region(self.workspace.region).reader()?;
        Ok(View::new(connection, &self.platform, self.workspace.clone(), self.mode))
    }

    /// Runs `load` with a view, whose connection goes back to the pool as soon as it is done.
    pub fn read<T>(&self, load: impl FnOnce(&mut View) -> Result<T>) -> Result<T> {
        load(&mut self.view()?)
    }

    /// A view that sees one consistent snapshot, however long it is held.
    pub fn snapshot(&self) -> Result<View> {
        let connection = self.platform.store.region(self.workspace.region).reader()?.begin_snapshot()?;
        Ok(View::new(connection, &self.platform, self.workspace.clone(), self.mode))
    }

    /// Checks permission, for a page or for work that comes before a write. The write checks again.
    pub fn require(&self, action: Action) -> Result<()> {
        self.actor.authorize(&self.workspace, action)
    }
}
