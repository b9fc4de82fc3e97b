//! Who is acting, and whether they may.

use super::key_term::KeyTerm;
use super::{Action, Role, ScimToken, View, Workspace, gate, memberships};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{KeyId, ScimTokenId, SignInId, UserId};

#[derive(Clone)]
pub enum Actor {
    Member {
        id: UserId,
        name: String,
        role: Role,
        has_second_factor: bool,
        sign_in: Option<SignInId>,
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
    /// A company's identity provider, by its SCIM token.
    Scim {
        token: ScimTokenId,
        maker: UserId,
    },
    /// Whoever holds a hosted link.
    Buyer,
    /// Whoever runs the server, at the command line.
    Operator,
    System,
}

impl Actor {
    pub(super) const BEFORE_KEY_NAME: &str = "The API key ";

    /// For putting something down to a member who is not at a browser. It meets none of a workspace's requirements.
    pub fn absent_member(id: UserId, name: &str, role: Role) -> Self {
        Self::Member { id, name: name.into(), role, has_second_factor: false, sign_in: None }
    }

    /// Reads again what their standing rests on.
    pub fn refresh(&mut self, view: &mut View) -> Result<()> {
        match self {
            Self::Member { id, role, .. } => {
                let gone = || Error::Forbidden(t!("You are no longer a member of this workspace."));
                *role = memberships::role_of(view, *id)?.ok_or_else(gone)?;
                Ok(())
            }
            Self::Key { id, .. } => KeyTerm::of(view, *id)?.require_running(view),
            Self::Scim { token, .. } => ScimToken::require(view, |current| current.id == *token).map(drop),
            Self::Invitee { .. } | Self::Buyer | Self::Operator | Self::System => Ok(()),
        }
    }

    pub(super) fn require_second_factor(&self, workspace: &Workspace) -> Result<()> {
        if workspace.requires_second_factor && matches!(self, Self::Member { has_second_factor: false, .. }) {
            return Err(Error::Conflict {
                code: Error::SECOND_FACTOR,
                message: t!("{workspace} requires a second factor of its members.", workspace = workspace.name),
            });
        }
        Ok(())
    }

    /// A restored backup may have brought back people and keys that had been removed, so only the Owner gets in.
    pub(super) fn require_access_reviewed(&self, workspace: &Workspace) -> Result<()> {
        let is_exempt =
            matches!(self, Self::Member { role: Role::Owner, .. } | Self::Buyer | Self::Operator | Self::System);
        if workspace.needs_access_review && !is_exempt {
            return Err(Error::Unavailable(t!(
                "This server was restored from a backup. {workspace} opens again once its Owner has confirmed the team and the API keys.",
                workspace = workspace.name
            )));
        }
        Ok(())
    }

    pub(super) fn require_single_sign_on(&self, view: &mut View) -> Result<()> {
        match self {
            Self::Member { id, sign_in, .. } if view.workspace.requires_sso && !gate::is_open(view, *id, *sign_in)? => {
                Err(Error::Conflict {
                    code: Error::SINGLE_SIGN_ON,
                    message: t!("{workspace} requires single sign-on of its members.", workspace = view.workspace.name),
                })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn authorize(&self, workspace: &Workspace, action: Action) -> Result<()> {
        if !action.is_withdrawal() {
            self.require_access_reviewed(workspace)?;
            self.require_second_factor(workspace)?;
        }
        let is_allowed = match self {
            Self::Operator | Self::System => return Ok(()),
            Self::Member { role, .. } => role.may(action),
            Self::Invitee { .. } => action == Action::AnswerInvitation,
            Self::Key { .. } => action.is_open_to_keys(),
            Self::Scim { .. } => action == Action::Provision,
            Self::Buyer => action == Action::Pay,
        };
        if !is_allowed {
            return Err(Error::Forbidden(t!("Only {who} can do this.", who = action.who_may())));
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
            Self::Scim { .. } => "scim",
            Self::Buyer => "buyer",
            Self::Operator => "operator",
            Self::System => "system",
        }
    }

    /// In English, as it is stored.
    pub fn name(&self) -> &str {
        match self {
            Self::Member { name, .. } | Self::Invitee { name, .. } | Self::Key { name, .. } => name,
            Self::Scim { .. } => "SCIM provisioning",
            Self::Buyer => "A buyer",
            Self::Operator => "The operator",
            Self::System => "Plugipay",
        }
    }

    pub fn label(&self) -> Phrase {
        Self::label_of(self.id(), self.name())
    }

    /// From the id and the name that were stored.
    pub fn label_of(id: &str, name: &str) -> Phrase {
        match (id, name.strip_prefix(Self::BEFORE_KEY_NAME)) {
            ("scim", _) => t!("SCIM provisioning"),
            ("buyer", _) => t!("A buyer"),
            ("operator", _) => t!("The operator"),
            (_, Some(name)) if id.parse::<KeyId>().is_ok() => t!("The API key {name}", name),
            _ => Phrase::verbatim(name),
        }
    }

    pub fn is_buyer(&self) -> bool {
        matches!(self, Self::Buyer)
    }

    /// The person who answers for what is done: a key's maker stands behind the key.
    pub fn person_id(&self) -> Option<UserId> {
        match self {
            Self::Member { id, .. } | Self::Invitee { id, .. } | Self::Key { maker: id, .. } => Some(*id),
            Self::Scim { .. } | Self::Buyer | Self::Operator | Self::System => None,
        }
    }

    pub fn as_member(&self) -> Result<(UserId, Role)> {
        match self {
            Self::Member { id, role, .. } => Ok((*id, *role)),
            _ => Err(Error::Forbidden(t!("Only a member of this workspace can do this."))),
        }
    }
}
