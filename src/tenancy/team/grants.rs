//! The one rule for granting access: nobody can grant more than they have.
//!
//! Invitations (when sent, resent and accepted), changes of role or last day, and SCIM all call [`Granter::check`].

use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Actor, Change, Role, View};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{LastDay, UserId};

/// The role and last day that a membership or an invitation gives.
#[derive(Clone, Copy)]
pub struct Access {
    pub role: Role,
    /// `None` if the access does not expire.
    pub last_day: Option<LastDay>,
}

/// A member who is granting access, with their current membership.
pub struct Granter {
    pub membership: Membership,
    has_approval_rule: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum GrantError {
    /// The granter's role is too low.
    Rank,
    /// While an approval rule is on, an Admin could otherwise invite a second account and approve their own requests.
    OnlyOwnerMakesAdmins,
    /// The access would continue after the granter's own last day.
    Outlasts(LastDay),
}

impl Access {
    pub fn of(membership: &Membership) -> Self {
        Self { role: membership.role, last_day: membership.last_day }
    }

    /// Whether this access continues after `last_day`. Nothing outlasts `None`, which means no end.
    fn outlasts(self, last_day: Option<LastDay>) -> bool {
        LastDay::earlier(self.last_day, last_day) != self.last_day
    }
}

impl Granter {
    /// The acting member. For SCIM, that is the creator of its token.
    pub fn acting(change: &mut Change) -> Result<Self> {
        let user = match change.actor {
            Actor::Scim { creator, .. } => creator,
            _ => change.actor.as_member()?.0,
        };
        Self::of(change, user)
    }

    pub fn of(view: &mut View, user: UserId) -> Result<Self> {
        let membership = Membership::of(view, user)?.ok_or_else(|| Error::Forbidden(GrantError::Rank.message()))?;
        Ok(Self { membership, has_approval_rule: !Rules::of(view)?.is_empty() })
    }

    /// Checks a change from `before`, the access that the person already has, to `after`. Reducing access is always
    /// allowed.
    pub fn check(&self, before: Option<Access>, after: Access) -> Result<(), GrantError> {
        if before.is_some_and(|before| !after.role.outranks(before.role) && !after.outlasts(before.last_day)) {
            return Ok(());
        } else if !self.membership.role.may(Action::ManageTeam) || after.role.outranks(self.membership.role) {
            return Err(GrantError::Rank);
        } else if !grantable_roles(self.membership.role, self.has_approval_rule).contains(&after.role) {
            return Err(GrantError::OnlyOwnerMakesAdmins);
        }
        self.membership
            .last_day
            .filter(|own_last_day| after.outlasts(Some(*own_last_day)))
            .map_or(Ok(()), |own_last_day| Err(GrantError::Outlasts(own_last_day)))
    }

    /// The highest role up to the wanted one that may be granted. SCIM uses this instead of failing.
    pub fn highest_role(&self, before: Option<Access>, wanted: Access) -> Role {
        let mut candidates = Role::GRANTABLE.iter().copied().filter(|role| !role.outranks(wanted.role));
        candidates.find(|&role| self.check(before, Access { role, ..wanted }).is_ok()).unwrap_or(Role::ReadOnly)
    }
}

/// The roles that a form offers to a member with the role `own_role`.
pub fn offered_roles(view: &mut View, own_role: Role) -> Result<&'static [Role]> {
    Ok(grantable_roles(own_role, own_role == Role::Admin && !Rules::of(view)?.is_empty()))
}

fn grantable_roles(own_role: Role, has_approval_rule: bool) -> &'static [Role] {
    if has_approval_rule && own_role != Role::Owner { &[Role::Member, Role::ReadOnly] } else { Role::GRANTABLE }
}

impl GrantError {
    pub fn message(self) -> Phrase {
        match self {
            Self::Rank => t!("Your role does not allow you to give that access."),
            Self::OnlyOwnerMakesAdmins => t!("While an approval rule is on, only the Owner can make someone an Admin."),
            Self::Outlasts(day) => t!(
                "Your own access expires on {day}, so you cannot give access or a higher role that lasts longer.",
                day = day.label()
            ),
        }
    }

    /// A validation error on the role field or the last-day field, whichever caused it.
    pub fn into_field_error(self) -> Error {
        Error::invalid(if matches!(self, Self::Outlasts(_)) { "access_until" } else { "role" }, self.message())
    }
}
