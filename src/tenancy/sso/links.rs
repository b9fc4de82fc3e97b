//! Each member's SSO link: their subject at the identity provider, and whether they are exempt from SSO.

use diesel::prelude::*;

use crate::identity::Reauthenticated;
use crate::infra::db::schema::{sso_links, sso_passes};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Alert, Change, Role, Scope, View, scoped};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::paths;
use crate::types::values::{UserId, text_enum};

text_enum! {
    /// A change to a member's SSO link.
    pub enum Step {
        Exempt = "exempt" as "Exempt them",
        Include = "include" as "End their exemption",
        Unlink = "untie" as "Unlink their account at the provider",
    }
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = sso_links)]
pub struct Link {
    pub user_id: UserId,
    /// The member's `sub` claim. `None` until their first SSO sign-in, and after they are unlinked.
    pub subject: Option<String>,
    pub is_exempt: bool,
}

impl Link {
    pub fn of(view: &mut View, user: UserId) -> Result<Self> {
        let member_link = scoped!(view, sso_links).filter(sso_links::user_id.eq(user)).select(Self::as_select());
        Ok(member_link.first(view.db()).optional()?.unwrap_or(Self { user_id: user, subject: None, is_exempt: false }))
    }

    pub fn all(view: &mut View) -> Result<Vec<Self>> {
        Ok(scoped!(view, sso_links).select(Self::as_select()).load(view.db())?)
    }

    fn save(&self, change: &mut Change) -> Result<()> {
        diesel::delete(scoped!(change, sso_links).filter(sso_links::user_id.eq(self.user_id))).execute(change.db())?;
        let row = (sso_links::workspace_id.eq(change.workspace.id), self);
        Ok(diesel::insert_into(sso_links::table).values(row).execute(change.db()).map(drop)?)
    }
}

/// Links a subject to a member on their first SSO sign-in, and checks it on later ones. Returns whether this was the
/// first.
pub(super) fn link_subject(change: &mut Change, user: UserId, subject: &str) -> Result<bool> {
    let link = Link::of(change, user)?;
    let members_with_subject = scoped!(change, sso_links).filter(sso_links::subject.eq(subject)).count();
    let advice = t!("Sign in at the provider as yourself, or ask the Owner to unlink your old account.");
    match link.subject.as_deref() {
        Some(linked) if linked == subject => Ok(false),
        Some(_) => Err(Error::Forbidden(t!("You signed in with a different account before.").then(advice))),
        None if members_with_subject.get_result::<i64>(change.db())? > 0 => {
            Err(Error::Forbidden(t!("That account is linked to another member.").then(advice)))
        }
        None => Link { subject: Some(subject.into()), ..link }.save(change).map(|()| true),
    }
}

/// Exempts a member, ends their exemption, or unlinks them. Returns the member's name.
pub fn change(scope: &Scope, reauthenticated: &Reauthenticated, user_id: &str, step: &str) -> Result<String> {
    scope.write_reauthenticated(Action::ManageSecurity, reauthenticated, |change| {
        parse_fields!(user_id = user_id.parse::<UserId>().map_err(|_| t!("Choose a member.")), step = step.parse());
        let Member { person, membership } = members::get(change, user_id)?;
        let link = Link::of(change, user_id)?;
        let (action, message, link) = match step {
            Step::Exempt if membership.role == Role::Owner => {
                return Err(Error::invalid("user_id", t!("The Owner has recovery codes instead.")));
            }
            Step::Exempt if !link.is_exempt => (
                AuditAction::SsoExempted,
                audit_msg!("{actor} exempted {name} from single sign-on.", name = person.label()),
                Link { is_exempt: true, ..link },
            ),
            Step::Include if link.is_exempt => (
                AuditAction::SsoExemptionEnded,
                audit_msg!("{actor} ended the exemption of {name} from single sign-on.", name = person.label()),
                Link { is_exempt: false, ..link },
            ),
            Step::Unlink if link.subject.is_some() => {
                end_sso_sessions(change, user_id)?;
                (
                    AuditAction::SsoUntied,
                    audit_msg!("{actor} unlinked the single sign-on account of {name}.", name = person.label()),
                    Link { subject: None, ..link },
                )
            }
            _ => return Ok(person.name),
        };
        link.save(change)?;
        change.audit(Entry::new(action, user_id, message.clone()))?;
        if change.workspace.requires_sso && step != Step::Include {
            let subject = t!(
                "Single sign-on at {workspace} was changed for {name}",
                workspace = change.workspace.name,
                name = person.name
            );
            change.alert(Alert { subject, message, facts: Vec::new(), page: paths::SECURITY.into() })?;
        }
        Ok(person.name)
    })
}

/// Ends an exemption that the Owner had before becoming Owner. It protected them from a lockout until they had recovery
/// codes.
pub(super) fn end_owner_exemption(change: &mut Change) -> Result<()> {
    let owner = change.actor.as_member()?.0;
    let link = Link::of(change, owner)?;
    if !link.is_exempt {
        return Ok(());
    }
    Link { is_exempt: false, ..link }.save(change)?;
    change.audit(Entry::new(
        AuditAction::SsoExemptionEnded,
        owner,
        audit_msg!("{actor} ended their own exemption from single sign-on."),
    ))
}

/// Deletes a departing member's link. If they rejoin, they are not exempt and are linked again on their first sign-in.
pub fn delete_for_member(change: &mut Change, user: UserId) -> Result<()> {
    diesel::delete(scoped!(change, sso_links).filter(sso_links::user_id.eq(user))).execute(change.db())?;
    end_sso_sessions(change, user)
}

/// Clears every member's subject and ends their SSO sessions. Exemptions are kept.
pub(super) fn unlink_all(change: &mut Change) -> Result<()> {
    diesel::update(scoped!(change, sso_links)).set(sso_links::subject.eq(None::<String>)).execute(change.db())?;
    Ok(diesel::delete(scoped!(change, sso_passes)).execute(change.db()).map(drop)?)
}

pub(super) fn delete_all(change: &mut Change) -> Result<()> {
    diesel::delete(scoped!(change, sso_links)).execute(change.db())?;
    unlink_all(change)
}

fn end_sso_sessions(change: &mut Change, user: UserId) -> Result<()> {
    Ok(diesel::delete(scoped!(change, sso_passes).filter(sso_passes::user_id.eq(user)))
        .execute(change.db())
        .map(drop)?)
}
