//! Who is acting, and whether they may.

use super::{Action, Role, View, Workspace, key_term::KeyTerm, memberships};
use crate::{
    error::{Error, Result},
    identity::Confirmed,
    values::{KeyId, UserId},
};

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

impl Actor {
    /// Reads again what their standing rests on.
    pub(super) fn refresh(&mut self, view: &mut View) -> Result<()> {
        match self {
            Self::Member { id, role, .. } => {
                let gone = || Error::Forbidden("You are no longer a member of this workspace.".into());
                *role = memberships::role_of(view, *id)?.ok_or_else(gone)?;
                Ok(())
            }
            Self::Key { id, .. } => KeyTerm::of(view, *id)?.require_running(view),
            Self::Invitee { .. } | Self::Buyer | Self::System => Ok(()),
        }
    }

    pub(super) fn require_second_factor(&self, workspace: &Workspace) -> Result<()> {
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

    pub fn as_member(&self) -> Result<(UserId, Role)> {
        match self {
            Self::Member { id, role, .. } => Ok((*id, *role)),
            _ => Err(Error::Forbidden("Only a member of this workspace can do this.".into())),
        }
    }
}
