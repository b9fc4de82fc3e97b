//! Roles from groups: the highest that a person's groups are mapped to, and Read-only when the last of those goes.

use std::collections::HashMap;

use diesel::prelude::*;

use super::Record;
use crate::{
    error::{Error, Result},
    store::schema::{scim_groups, scim_members},
    team::{invitations::provisioned, managing, members},
    values::ScimUserId,
    workspaces::{Change, Role, View, owned},
};

pub(super) fn mapped(view: &mut View, people: &[ScimUserId]) -> Result<HashMap<ScimUserId, Role>> {
    let theirs = owned!(view, scim_members).filter(scim_members::scim_user_id.eq_any(people));
    let same = scim_groups::workspace_id.eq(scim_members::workspace_id).and(scim_groups::id.eq(scim_members::group_id));
    let mut rows: Vec<(ScimUserId, Option<Role>)> = theirs
        .inner_join(scim_groups::table.on(same))
        .select((scim_members::scim_user_id, scim_groups::role))
        .load(view.db())?;
    rows.sort_by_key(|(_, role)| std::cmp::Reverse(*role));
    Ok(rows.into_iter().filter_map(|(person, role)| Some((person, role?))).collect())
}

/// Runs a change to the groups of those people. A role that was given by hand stays, unless what their groups give changes.
pub(super) fn following(
    change: &mut Change,
    people: &[ScimUserId],
    regroup: impl FnOnce(&mut Change) -> Result<()>,
) -> Result<()> {
    let before = mapped(change, people)?;
    regroup(change)?;
    let after = mapped(change, people)?;
    let changed = Vec::from_iter(people.iter().copied().filter(|person| before.get(person) != after.get(person)));
    let mut roles = Vec::new();
    for record in Record::by_ids(change, &changed)? {
        let role = after.get(&record.id).copied().unwrap_or(Role::ReadOnly);
        match (record.user_id.map(|user| members::get(change, user)), &record.email) {
            (Some(Err(Error::NotFound)) | None, Some(email)) => provisioned::set_role(change, email, role)?,
            (Some(Err(Error::NotFound)) | None, None) => {}
            (Some(member), _) => roles.push((member?, role)),
        }
    }
    let below_owner = roles.iter().filter(|(member, _)| member.seat.role != Role::Owner);
    managing::give_roles(change, &Vec::from_iter(below_owner.map(|(member, role)| (member, *role))))
}
