//! Keeps personal Google accounts out of SSO. Any Google account can sign in at Google, so a workspace accepts only
//! accounts of the same company domain as the Owner's.

use diesel::prelude::*;

use super::Connection;
use super::links::Link;
use crate::infra::db::schema::sso_passes;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Change, Role, scoped};
use crate::types::error::{Error, Result};

/// Checks `domain`, the `hd` claim of the member who has just signed in at the identity provider.
pub(super) fn check(change: &mut Change, domain: Option<&str>, is_google: bool) -> Result<()> {
    let (user, role) = change.actor.as_member()?;
    let connection = Connection::require(change)?;
    let is_linked = Link::of(change, user)?.subject.is_some();
    let required = connection.hosted_domain.clone();
    match (domain, required.as_deref()) {
        (Some(domain), Some(required)) if domain == required => Ok(()),
        // The Owner's sign-in sets the domain, and updates it if the company has changed it.
        (Some(domain), required) if role == Role::Owner && (is_linked || required.is_none()) => {
            set_domain(change, connection, domain)
        }
        (_, Some(domain)) => {
            Err(Error::Forbidden(t!("Sign in at the provider with your account at {domain}.", domain)))
        }
        (None, None) if is_google && !is_linked => {
            Err(Error::Forbidden(t!("That is a personal Google account. Sign in with your company's.")))
        }
        _ if connection.is_domain_known => Ok(()),
        // Other providers have no such claim, so members need not wait for a domain.
        (None, None) if role == Role::Owner && !is_google => connection.save_domain(change, None),
        // Until the domain is known, members who are already linked can sign in. Others must wait wherever the domain
        // matters.
        _ if is_linked || !(is_google || domain.is_some() || change.workspace.requires_sso) => Ok(()),
        _ => Err(Error::Forbidden(t!(
            "The Owner must sign in at the provider with their company account before you can. Ask them to, and then try again."
        ))),
    }
}

/// Stores the domain. Other members must sign in again, since their accounts have not been checked against it.
fn set_domain(change: &mut Change, connection: Connection, domain: &str) -> Result<()> {
    let (owner, _) = change.actor.as_member()?;
    connection.save_domain(change, Some(domain.into()))?;
    diesel::delete(scoped!(change, sso_passes).filter(sso_passes::user_id.ne(owner))).execute(change.db())?;
    let message = audit_msg!("{actor} limited single sign-on to accounts at {domain}.", domain);
    change.audit(Entry::new(AuditAction::SsoDomainSet, change.workspace.id, message))
}
