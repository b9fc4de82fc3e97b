//! What the Owner and Admins do to members, and leaving.

use diesel::prelude::*;
use serde_json::json;

use super::{members, notices, transfers};
use crate::{
    error::{Error, Result, parse_fields},
    identity::{users, users::Person},
    store::schema::memberships,
    values::UserId,
    workspaces::{Action, Change, Role, Scope, audit::Entry, memberships::role_of, owned},
};

/// Returns the member's name.
pub fn change_role(scope: &Scope, user: UserId, role: &str) -> Result<String> {
    scope.write(Action::ManageTeam, |change| {
        let (person, old) = subordinate(change, user)?;
        if role.parse() == Ok(Role::Owner) {
            return Err(one_owner());
        }
        parse_fields!(role = Role::parse_grantable(role));
        if role != old {
            let sentence = format!("changed the role of {} from {} to {}", person.name, old.label(), role.label());
            members::set_role(change, user, old, role, Entry::new("member.role_changed", user, sentence))?;
            transfers::lapse_if_unfit(change, user, Some(role))?;
        }
        Ok(person.name)
    })
}

/// Returns the former member's name.
pub fn remove(scope: &Scope, user: UserId) -> Result<String> {
    scope.write(Action::ManageTeam, |change| {
        let (person, role) = subordinate(change, user)?;
        delete(
            change,
            user,
            role,
            Entry::new("member.removed", user, format!("removed {} ({})", person.name, person.email)),
        )?;
        change.mail(person.recipient(), notices::removed(change))?;
        Ok(person.name)
    })
}

pub fn leave(scope: &Scope) -> Result<()> {
    scope.write(Action::Leave, |change| match change.actor.as_member()? {
        (_, Role::Owner) => Err(one_owner()),
        (user, role) => delete(change, user, role, Entry::new("member.left", user, "left the workspace")),
    })
}

fn delete(change: &mut Change, user: UserId, role: Role, entry: Entry) -> Result<()> {
    diesel::delete(owned!(change, memberships).filter(memberships::user_id.eq(user))).execute(change.db())?;
    change.audit(entry.before(json!({ "role": role })))?;
    transfers::lapse_if_unfit(change, user, None)
}

/// The member, if the actor ranks above them.
fn subordinate(change: &mut Change, user: UserId) -> Result<(Person, Role)> {
    let (_, own_role) = change.actor.as_member()?;
    match role_of(change, user)?.ok_or(Error::NotFound)? {
        Role::Owner => Err(one_owner()),
        role if own_role.outranks(role) => Ok((users::person(&change.platform, user)?, role)),
        _ => Err(Error::Forbidden("Only the Owner can remove an Admin or change an Admin's role.".into())),
    }
}

fn one_owner() -> Error {
    let message = "Workspaces always have exactly one Owner. To change who that is, the Owner transfers ownership.";
    Error::Conflict { code: Error::ONE_OWNER, message: message.into() }
}
