use diesel::prelude::*;
use serde_json::json;

use crate::{
    error::{Error, Result},
    identity::{users, users::Person},
    store::{directly, schema::memberships},
    values::{Instant, UserId, text},
    workspaces::{Change, Role, View, audit::Entry, owned},
};

const MOST_MEMBERS: u32 = 1000;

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

pub(super) fn require_room(view: &mut View) -> Result<()> {
    if owned!(view, memberships).count().get_result::<i64>(view.db())? >= MOST_MEMBERS.into() {
        return Err(Error::conflict(format!(
            "This workspace has {} members, which is the most it can have.",
            text::grouped(MOST_MEMBERS, ",")
        )));
    }
    Ok(())
}

pub(super) fn set_role(change: &mut Change, user: UserId, old: Role, new: Role, entry: Entry) -> Result<()> {
    let membership = owned!(change, memberships).filter(memberships::user_id.eq(user));
    diesel::update(membership).set(memberships::role.eq(new)).execute(change.db())?;
    change.audit(entry.before(json!({ "role": old })).after(json!({ "role": new })))
}
