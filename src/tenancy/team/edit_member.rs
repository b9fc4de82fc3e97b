//! Changes that the Owner and Admins make to a member.

use serde_json::json;

use super::grants::{Access, Granter};
use super::members::{self, Member};
use super::{invitations, last_day, scim_access, transfers};
use crate::tenancy::approvals::rules;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::{Action, Alert, Change, Role, Scope};
use crate::types::error::{ConflictCode, Error, Result, parse_fields};
use crate::types::paths::{self, PathPattern};
use crate::types::values::{LastDay, UserId};

/// Changes a member's role, last day or both. A blank `access_until` removes the last day. Returns the member's name and
/// their last day.
pub fn update(
    scope: &Scope,
    user: UserId,
    role: Option<&str>,
    access_until: Option<&str>,
) -> Result<(String, Option<LastDay>)> {
    scope.write(Action::ManageTeam, |change| {
        let mut member = lower_ranked_member(change, user)?;
        // The last day goes first, since an Admin with a last day can promote only someone whose access ends by then.
        if let Some(access_until) = access_until {
            set_last_day(change, member, access_until)?;
            member = members::get(change, user)?;
        }
        if let Some(role) = role {
            if role.parse() == Ok(Role::Owner) {
                return Err(one_owner_error());
            }
            parse_fields!(role = Role::parse_grantable(role));
            change_roles(change, &[(&member, role)])?;
        }
        Ok((member.person.name, member.membership.last_day))
    })
}

/// Changes several roles at once. One alert is sent, however many members become Admins.
pub fn change_roles(change: &mut Change, roles: &[(&Member, Role)]) -> Result<()> {
    let granter = Granter::acting(change)?;
    let mut new_admins = Vec::new();
    for &(Member { person, membership }, role) in roles.iter().filter(|(member, role)| member.membership.role != *role)
    {
        let before = Access::of(membership);
        granter.check(Some(before), Access { role, ..before }).map_err(|why| Error::invalid("role", why.message()))?;
        let message = audit_msg!(
            "{actor} changed the role of {name} from {old} to {new}.",
            name = person.name,
            old = membership.role.label(),
            new = role.label()
        );
        let entry = Entry::new(AuditAction::MemberRoleChanged, person.id, message);
        change.audit(entry.before(json!({ "role": membership.role })).after(json!({ "role": role })))?;
        Membership { role, ..membership.clone() }.save(change)?;

        if !transfers::can_receive_ownership(role) {
            transfers::lapse_if_recipient(change, person.id, t!("The recipient has become Read-only."))?;
        }
        if role.may(Action::ManageTeam) {
            new_admins.push(person);
        } else {
            invitations::lapse_sent_by(change, person)?;
            scim_access::revoke_token_created_by(change, person.id)?;
            change.recheck_approvals_soon()?;
            if membership.role.may(Action::Approve) {
                rules::on_approver_removed(change, person)?;
            }
        }
    }
    let workspace = &change.workspace.name;
    let (subject, message, page) = match new_admins[..] {
        [] => return Ok(()),
        [one] => (
            t!("{name} is now an Admin of {workspace}", name = one.name, workspace),
            audit_msg!("{actor} made {name} an Admin.", name = one.label()),
            paths::MEMBER.with(one.id),
        ),
        _ => (
            t!("{workspace} has {number} new Admins", workspace, number = new_admins.len()),
            audit_msg!("{actor} made {number} members Admins.", number = new_admins.len()),
            paths::TEAM.query("role", "admin"),
        ),
    };
    change.alert(Alert { subject, message, facts: Vec::new(), page })
}

fn set_last_day(change: &mut Change, Member { person, membership }: Member, access_until: &str) -> Result<()> {
    parse_fields!(access_until = LastDay::parse_future(access_until, change.workspace.timezone, change.now));
    let access = Access::of(&membership);
    let granted = Granter::acting(change)?.check(Some(access), Access { last_day: access_until, ..access });
    granted.map_err(|why| Error::invalid("access_until", why.message()))?;
    let message = match access_until {
        Some(day) => audit_msg!("{actor} gave {name} access until {day}.", name = person.name, day = day.label()),
        None => audit_msg!("{actor} removed the expiry date of {name}.", name = person.name),
    };
    let [before, after] = [membership.last_day, access_until].map(|day| json!({ "access_until": day }));
    if change.audit_edit(Entry::new(AuditAction::MemberAccessChanged, person.id, message), before, after)? {
        let membership =
            Membership { last_day: access_until, last_day_setter_id: change.actor.person_id(), ..membership };
        membership.save(change)?;
        last_day::schedule(change, &membership)?;
        invitations::sync_sender_last_day(change, &membership)?;
    }
    Ok(())
}

/// The member, if the actor ranks above them.
pub fn lower_ranked_member(change: &mut Change, user: UserId) -> Result<Member> {
    let (_, own_role) = change.actor.as_member()?;
    let member = members::get(change, user)?;
    match member.membership.role {
        Role::Owner => Err(one_owner_error()),
        role if own_role.outranks(role) => Ok(member),
        _ => Err(Error::Forbidden(t!("Only the Owner can remove an Admin, or change an Admin's role or access."))),
    }
}

pub fn one_owner_error() -> Error {
    let message = t!("Workspaces always have exactly one Owner. To change who that is, the Owner transfers ownership.");
    Error::Conflict { code: ConflictCode::OneOwner, message }
}
