//! Roles from SCIM groups. A person gets the highest role that their groups map to, and Read-only when none is left.

use std::collections::HashMap;

use diesel::prelude::*;

use super::Record;
use crate::infra::db::schema::{scim_groups, scim_members};
use crate::infra::mail::Mail;
use crate::tenancy::team::grants::{Access, Granter};
use crate::tenancy::team::invitations::provisioned;
use crate::tenancy::team::{edit_member, members};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Change, Role, View, scoped};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::ScimUserId;

/// The highest role that each person's groups map to. A person with no mapped group is left out.
pub(super) fn mapped_roles(view: &mut View, people: &[ScimUserId]) -> Result<HashMap<ScimUserId, Role>> {
    let member_rows = scoped!(view, scim_members).filter(scim_members::scim_user_id.eq_any(people));
    let same_group =
        scim_groups::workspace_id.eq(scim_members::workspace_id).and(scim_groups::id.eq(scim_members::group_id));
    let mut rows: Vec<(ScimUserId, Option<Role>)> = member_rows
        .inner_join(scim_groups::table.on(same_group))
        .select((scim_members::scim_user_id, scim_groups::role))
        .load(view.db())?;
    // The highest role sorts last, so it is the one that the map keeps for each person.
    rows.sort_by_key(|(_, role)| std::cmp::Reverse(*role));
    Ok(rows.into_iter().filter_map(|(person, role)| Some((person, role?))).collect())
}

/// Runs a change to those people's groups, and updates their roles. A role set by hand stays unless their mapped role
/// changes.
pub(super) fn with_role_sync(
    change: &mut Change,
    people: &[ScimUserId],
    edit_groups: impl FnOnce(&mut Change) -> Result<()>,
) -> Result<()> {
    let before = mapped_roles(change, people)?;
    edit_groups(change)?;
    let after = mapped_roles(change, people)?;
    let changed = Vec::from_iter(people.iter().copied().filter(|person| before.get(person) != after.get(person)));
    let granter = Granter::acting(change)?;
    let records = Record::by_ids(change, &changed)?;
    let mut new_roles = Vec::new();
    let mut withheld = Vec::new();
    for record in &records {
        let wanted = after.get(&record.id).copied().unwrap_or(Role::ReadOnly);
        // The Owner, and a record with neither a membership nor an address, have no role to withhold.
        let is_role_given = match (record.user_id.map(|user| members::get(change, user)), &record.email) {
            (Some(Err(Error::NotFound)) | None, Some(email)) => provisioned::set_role(change, &granter, email, wanted)?,
            (Some(Err(Error::NotFound)) | None, None) => true,
            (Some(Ok(member)), _) if member.membership.role == Role::Owner => true,
            (Some(member), _) => {
                let member = member?;
                let role = grantable_role(&granter, &member.membership, wanted);
                new_roles.push((member, role));
                role == wanted
            }
        };
        withheld.extend((!is_role_given).then_some((record, wanted)));
    }
    edit_member::change_roles(change, &Vec::from_iter(new_roles.iter().map(|(member, role)| (member, *role))))?;
    report_withheld(change, &withheld)
}

/// The role that the member ends up with. The token can change only its creator and members whom its creator outranks;
/// others keep their role.
fn grantable_role(granter: &Granter, membership: &Membership, wanted: Role) -> Role {
    if !granter.membership.role.outranks(membership.role) && granter.membership.user_id != membership.user_id {
        return membership.role;
    }
    let access = Access::of(membership);
    granter.highest_role(Some(access), Access { role: wanted, ..access })
}

/// Tells the Owner which roles could not be given. The SCIM request still succeeds, so that the rest of the sync
/// continues.
pub(super) fn report_withheld(change: &mut Change, withheld: &[(&Record, Role)]) -> Result<()> {
    if withheld.is_empty() {
        return Ok(());
    }
    let mut mail = Mail::new(t!("SCIM could not set a role in {workspace}", workspace = change.workspace.name))
        .paragraph(t!("A SCIM token can only do what the person who created it can do now, so these people did not get the role of their groups."))
        .paragraph(t!("Set their roles on the team page, and replace the token so that it is yours."));
    for (record, role) in withheld {
        let message = audit_msg!(
            "{actor} did not make {name} {role}, since the token's creator is not allowed to.",
            name = record.name(),
            role = role.label()
        );
        change.audit(Entry::new(AuditAction::ScimUserRoleWithheld, record.id, message))?;
        mail = mail.fact(Phrase::verbatim(record.name()), role.label());
    }
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), mail.button(t!("Open the team page"), change.link_to(paths::TEAM)))
}
