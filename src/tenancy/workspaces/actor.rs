//! Who is acting in a workspace, and the checks on what they may do.

use super::key_validity::KeyValidity;
use super::{Action, Activity, Role, ScimToken, View, Workspace, memberships, sso_check};
use crate::types::error::{ConflictCode, Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{KeyId, ScimTokenId, SignInId, UserId};

#[derive(Clone)]
pub enum Actor {
    Member {
        id: UserId,
        name: String,
        role: Role,
        has_second_factor: bool,
        /// The member's session. `None` if they are acting without one.
        sign_in: Option<SignInId>,
    },
    /// A user who is answering an invitation, and is not a member yet.
    Invitee {
        id: UserId,
        name: String,
    },
    Key {
        id: KeyId,
        name: String,
        creator: UserId,
        /// Whether the key's creator has left, and nobody has confirmed keeping the key.
        needs_review: bool,
    },
    /// A company's identity provider, authenticated by its SCIM token.
    Scim {
        token: ScimTokenId,
        creator: UserId,
    },
    /// Anyone who has a hosted checkout, invoice or receipt link.
    Buyer,
    /// The server's operator, at the command line.
    Operator,
    System,
}

impl Actor {
    /// An API key's actor name is this prefix followed by the key's own name.
    pub(super) const KEY_NAME_PREFIX: &str = "The API key ";

    /// A member with no session, to whom a background action is attributed. It counts as having no second factor and no
    /// SSO sign-in.
    pub fn member_without_session(id: UserId, name: &str, role: Role) -> Self {
        Self::Member { id, name: name.into(), role, has_second_factor: false, sign_in: None }
    }

    /// Reloads the actor's role, key or token, and fails if it no longer gives access.
    pub fn refresh(&mut self, view: &mut View) -> Result<()> {
        match self {
            Self::Member { id, role, .. } => {
                let gone = || Error::Forbidden(t!("You are no longer a member of this workspace."));
                *role = memberships::role_of(view, *id)?.ok_or_else(gone)?;
                Ok(())
            }
            Self::Key { id, .. } => KeyValidity::of(view, *id)?.require_valid(view),
            Self::Scim { token, .. } => ScimToken::require(view, |current| current.id == *token).map(drop),
            Self::Invitee { .. } | Self::Buyer | Self::Operator | Self::System => Ok(()),
        }
    }

    pub(super) fn require_second_factor(&self, workspace: &Workspace) -> Result<()> {
        if workspace.requires_second_factor && matches!(self, Self::Member { has_second_factor: false, .. }) {
            return Err(Error::Conflict {
                code: ConflictCode::SecondFactorRequired,
                message: t!(
                    "{workspace} requires two-factor authentication of its members.",
                    workspace = workspace.name
                ),
            });
        }
        Ok(())
    }

    /// After a backup restore only the Owner gets in, since the backup may contain members and keys that had been
    /// removed.
    pub(super) fn require_access_reviewed(&self, workspace: &Workspace) -> Result<()> {
        let is_exempt =
            matches!(self, Self::Member { role: Role::Owner, .. } | Self::Buyer | Self::Operator | Self::System);
        if is_exempt { Ok(()) } else { workspace.require(Activity::AdmitTeam) }
    }

    pub(super) fn require_single_sign_on(&self, view: &mut View) -> Result<()> {
        match self {
            Self::Member { id, sign_in, .. }
                if view.workspace.requires_sso && !sso_check::is_satisfied(view, *id, *sign_in)? =>
            {
                Err(Error::Conflict {
                    code: ConflictCode::SingleSignOnRequired,
                    message: t!("{workspace} requires single sign-on of its members.", workspace = view.workspace.name),
                })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn authorize(&self, workspace: &Workspace, action: Action) -> Result<()> {
        if !action.is_leaving_or_cancelling_transfer() {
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
        if action.is_allowed_when_archived() { Ok(()) } else { workspace.require(Activity::Change) }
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

    /// The actor's name in English, as the audit log stores it.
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

    /// The translated name for a stored actor id and name.
    pub fn label_of(id: &str, name: &str) -> Phrase {
        match (id, name.strip_prefix(Self::KEY_NAME_PREFIX)) {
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

    /// The user who is responsible for the action. For an API key, that is its creator.
    pub fn person_id(&self) -> Option<UserId> {
        match self {
            Self::Member { id, .. } | Self::Invitee { id, .. } | Self::Key { creator: id, .. } => Some(*id),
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
