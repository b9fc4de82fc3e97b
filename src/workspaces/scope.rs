use std::sync::Arc;

use diesel::prelude::*;

use super::{Action, Role, View, Workspace, slugs, switcher::Membership};
use crate::{
    error::{Error, Result},
    identity::{Confirmed, Once, User},
    platform::Platform,
    store::{Db, schema::workspaces},
    values::{KeyId, Mode, Region, UserId, WorkspaceId},
};

/// Proof of access to one workspace and mode.
#[derive(Clone)]
pub struct Scope {
    pub(super) platform: Arc<Platform>,
    /// As it stood when the scope was made. A change reads it again.
    pub(super) workspace: Workspace,
    pub(super) mode: Mode,
    pub(super) actor: Actor,
    pub(super) once: Option<Once>,
}

#[derive(Clone)]
pub enum Actor {
    Member {
        id: UserId,
        name: String,
        role: Role,
        has_second_factor: bool,
    },
    Invitee {
        id: UserId,
        name: String,
    },
    Key {
        id: KeyId,
        name: String,
    },
    /// Whoever holds a hosted link.
    Buyer,
    System,
}

impl Scope {
    /// `has_second_factor` is of the sign-in that they are using.
    pub fn of_member(
        platform: &Arc<Platform>,
        user: &User,
        has_second_factor: bool,
        membership: &Membership,
        mode: Mode,
    ) -> Result<Self> {
        let actor = Actor::Member { id: user.id, name: user.name.clone(), role: membership.role, has_second_factor };
        actor.require_second_factor(&membership.workspace)?;
        Ok(Self::new(platform, membership.workspace.clone(), mode, actor))
    }

    /// For jobs and operator commands.
    pub fn of_system(platform: &Arc<Platform>, region: Region, id: WorkspaceId) -> Result<Self> {
        let workspace = load_workspace(&mut *platform.store.region(region).reader()?, id)?;
        Ok(Self::new(platform, workspace.ok_or(Error::NotFound)?, Mode::Live, Actor::System))
    }

    /// Every workspace that is not being purged, for operator commands.
    pub fn for_each(platform: &Arc<Platform>, mut act: impl FnMut(Self) -> Result<()>) -> Result<()> {
        for &region in Region::ALL {
            let all = workspaces::table.select(workspaces::id).order(workspaces::id);
            let ids: Vec<WorkspaceId> = all.load(&mut *platform.store.region(region).reader()?)?;
            for id in ids {
                match Self::of_system(platform, region, id) {
                    Ok(scope) if scope.workspace.is_whole() && !scope.workspace.is_past_restoring(platform.now()) => {
                        act(scope)?
                    }
                    Ok(_) | Err(Error::NotFound) => {}
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(())
    }

    /// For a hosted link, which names no mode: the scope is of the mode in which `find` finds the link's object.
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

    /// Members and the system have both modes of a workspace.
    pub fn in_mode(&self, mode: Mode) -> Self {
        Self { mode, ..self.clone() }
    }

    pub(super) fn new(platform: &Arc<Platform>, workspace: Workspace, mode: Mode, actor: Actor) -> Self {
        Self { platform: Arc::clone(platform), workspace, mode, actor, once: None }
    }

    /// Makes the scope's write act only once for that form or key.
    pub fn acting_once(self, once: Option<Once>) -> Self {
        Self { once, ..self }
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
        Ok(View::new(self.platform.store.region(self.workspace.region).reader()?, self))
    }

    /// For pages, and for work that comes before a write. The write checks again.
    pub fn require(&self, action: Action) -> Result<()> {
        self.actor.authorize(&self.workspace, action)
    }
}

pub(super) fn load_workspace(db: &mut Db, id: WorkspaceId) -> Result<Option<Workspace>> {
    Ok(workspaces::table.find(id).select(Workspace::as_select()).first(db).optional()?)
}

impl Actor {
    fn require_second_factor(&self, workspace: &Workspace) -> Result<()> {
        if workspace.requires_second_factor && matches!(self, Self::Member { has_second_factor: false, .. }) {
            return Err(Error::Conflict {
                code: Error::SECOND_FACTOR,
                message: format!("{} requires a second factor of its members.", workspace.name),
            });
        }
        Ok(())
    }

    pub(super) fn authorize(&self, workspace: &Workspace, action: Action) -> Result<()> {
        self.require_second_factor(workspace)?;
        let is_allowed = match self {
            Self::System => return Ok(()),
            Self::Member { role, .. } => role.may(action),
            Self::Invitee { .. } => action == Action::AnswerInvitation,
            Self::Key { .. } => action.is_open_to_keys(),
            Self::Buyer => action == Action::Pay,
        };
        if !is_allowed {
            return Err(Error::Forbidden(format!("Only {} can do this.", action.who_may())));
        }
        if workspace.is_archived() && !action.survives_archive() {
            return Err(Error::archived());
        }
        Ok(())
    }

    pub fn id(&self) -> &str {
        match self {
            Self::Member { id, .. } | Self::Invitee { id, .. } => id.as_str(),
            Self::Key { id, .. } => id.as_str(),
            Self::Buyer => "buyer",
            Self::System => "system",
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Member { name, .. } | Self::Invitee { name, .. } | Self::Key { name, .. } => name,
            Self::Buyer => "A buyer",
            Self::System => "Plugipay",
        }
    }

    pub fn is_buyer(&self) -> bool {
        matches!(self, Self::Buyer)
    }

    pub fn require_same(&self, confirmed: &Confirmed) -> Result<()> {
        let is_same = self.as_member()?.0 == confirmed.user_id();
        if is_same { Ok(()) } else { Err(Error::Forbidden("Confirm that it is you, then try again.".into())) }
    }

    pub(super) fn as_member(&self) -> Result<(UserId, Role)> {
        match self {
            Self::Member { id, role, .. } => Ok((*id, *role)),
            _ => Err(Error::Forbidden("Only a member of this workspace can do this.".into())),
        }
    }
}
