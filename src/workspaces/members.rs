use diesel::prelude::*;
use serde_json::json;

use super::{Action, Change, Role, Scope, View, audit::Entry, notices, owned, transfers};
use crate::{
    error::{Error, Result, parse_fields},
    identity::users::{self, Person},
    store::{directly, schema::memberships},
    values::{Instant, UserId},
};

const MOST_MEMBERS: i64 = 1000;

pub struct Member {
    pub person: Person,
    pub role: Role,
    pub joined_at: Instant,
}

/// By rank, then by seniority.
pub fn list(view: &mut View) -> Result<Vec<Member>> {
    let rows = owned!(view, memberships).select((memberships::role, memberships::joined_at, memberships::user_id));
    let mut rows: Vec<(Role, Instant, UserId)> = directly!(view.db(), |db| rows.load(db))?;
    rows.sort_unstable();
    let mut people = users::people(&view.platform, &rows.iter().map(|(.., id)| *id).collect::<Vec<_>>())?;
    Ok(rows
        .into_iter()
        .filter_map(|(role, joined_at, id)| Some(Member { person: people.remove(&id)?, role, joined_at }))
        .collect())
}

/// The Owner, who is also the billing contact.
pub fn owner(view: &mut View) -> Result<Person> {
    let id = owned!(view, memberships)
        .filter(memberships::role.eq(Role::Owner))
        .select(memberships::user_id)
        .first(view.db())?;
    users::person(&view.platform, id)
}

pub fn role_of(view: &mut View, user: UserId) -> Result<Option<Role>> {
    Ok(owned!(view, memberships)
        .filter(memberships::user_id.eq(user))
        .select(memberships::role)
        .first(view.db())
        .optional()?)
}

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
            set_role(change, user, old, role, Entry::new("member.role_changed", user, sentence))?;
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

pub(super) fn require_room(view: &mut View) -> Result<()> {
    if owned!(view, memberships).count().get_result::<i64>(view.db())? >= MOST_MEMBERS {
        return Err(Error::conflict("This workspace has 1,000 members, which is the most it can have."));
    }
    Ok(())
}

pub(super) fn add(change: &mut Change, user: UserId, role: Role) -> Result<()> {
    require_room(change)?;
    let row = (
        memberships::workspace_id.eq(change.workspace.id),
        memberships::user_id.eq(user),
        memberships::role.eq(role),
        memberships::joined_at.eq(change.now),
    );
    diesel::insert_into(memberships::table).values(row).execute(change.db())?;
    Ok(())
}

pub(super) fn set_role(change: &mut Change, user: UserId, old: Role, new: Role, entry: Entry) -> Result<()> {
    let membership = owned!(change, memberships).filter(memberships::user_id.eq(user));
    diesel::update(membership).set(memberships::role.eq(new)).execute(change.db())?;
    change.audit(entry.before(json!({ "role": old })).after(json!({ "role": new })))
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
