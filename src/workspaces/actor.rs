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
        maker: UserId,
        /// Whether its maker has gone, and nobody has yet said to keep it.
        needs_review: bool,
    },
    /// Whoever holds a hosted link.
    Buyer,
    /// Whoever runs the server, at the command line.
    Operator,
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
            Self::Invitee { .. } | Self::Buyer | Self::Operator | Self::System => Ok(()),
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
        if !action.is_withdrawal() {
            self.require_second_factor(workspace)?;
        }
        let is_allowed = match self {
            Self::Operator | Self::System => return Ok(()),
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
            Self::Operator => "operator",
            Self::System => "system",
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Member { name, .. } | Self::Invitee { name, .. } | Self::Key { name, .. } => name,
            Self::Buyer => "A buyer",
            Self::Operator => "The operator",
            Self::System => "Plugipay",
        }
    }

    pub fn is_buyer(&self) -> bool {
        matches!(self, Self::Buyer)
    }

    pub fn require_same(&self, confirmed: &Confirmed) -> Result<()> {
        confirmed.require_of(self.as_member()?.0)
    }

    /// The person who answers for what is done: a key's maker stands behind the key.
    pub fn person_id(&self) -> Option<UserId> {
        match self {
            Self::Member { id, .. } | Self::Invitee { id, .. } | Self::Key { maker: id, .. } => Some(*id),
            Self::Buyer | Self::Operator | Self::System => None,
        }
    }

    pub fn as_member(&self) -> Result<(UserId, Role)> {
        match self {
            Self::Member { id, role, .. } => Ok((*id, *role)),
            _ => Err(Error::Forbidden("Only a member of this workspace can do this.".into())),
        }
    }
}
