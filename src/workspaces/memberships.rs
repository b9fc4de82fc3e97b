//! The rows that a member's access rests on. `team` has the rules for changing them.

use diesel::prelude::*;

use super::{Role, View, owned};
use crate::{error::Result, store::schema::memberships, values::UserId};

pub fn role_of(view: &mut View, user: UserId) -> Result<Option<Role>> {
    Ok(owned!(view, memberships)
        .filter(memberships::user_id.eq(user))
        .select(memberships::role)
        .first(view.db())
        .optional()?)
}

/// `view` is that of a change.
pub fn add(view: &mut View, user: UserId, role: Role) -> Result<()> {
    let row = (
        memberships::workspace_id.eq(view.workspace.id),
        memberships::user_id.eq(user),
        memberships::role.eq(role),
        memberships::joined_at.eq(view.now),
    );
    Ok(diesel::insert_into(memberships::table).values(row).execute(view.db()).map(drop)?)
}
