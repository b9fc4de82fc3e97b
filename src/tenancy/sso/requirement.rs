//! Making SSO required or optional, and the Owner's recovery codes for it.

use super::connection::discard_pending;
use super::sign_in::member_session;
use super::{Connection, has_passed_provider, links};
use crate::identity::Reauthenticated;
use crate::identity::second_factor::recovery_codes;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Alert, Change, Scope, View};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths;

/// Makes SSO required, and returns the Owner's recovery codes.
pub fn require(scope: &Scope, reauthenticated: &Reauthenticated) -> Result<Vec<String>> {
    scope.write_reauthenticated(Action::ManageSecurity, reauthenticated, |change| {
        let connection = Connection::require(change)?;
        let (user, sign_in) = member_session(change)?;
        if change.workspace.requires_sso {
            return Err(Error::conflict(t!("Single sign-on is required already.")));
        } else if !has_passed_provider(change, user, sign_in)? {
            return Err(Error::conflict(t!("Sign in with the provider yourself first, to show that it works.")));
        }
        change.workspace.requires_sso = true;
        let message = audit_msg!("{actor} made single sign-on through {host} required.", host = connection.host());
        change.audit(Entry::new(AuditAction::SsoRequired, change.workspace.id, message))?;
        issue_recovery_codes(change, connection)
    })
}

pub fn make_optional(scope: &Scope, reauthenticated: &Reauthenticated) -> Result<()> {
    scope.write_reauthenticated(Action::ManageSecurity, reauthenticated, |change| stop_requiring(change, None))
}

/// Makes SSO optional. `reason` is given when the operator does it.
pub fn stop_requiring(change: &mut Change, reason: Option<String>) -> Result<()> {
    if !std::mem::take(&mut change.workspace.requires_sso) {
        return Err(Error::conflict(t!("Single sign-on is not required here.")));
    }
    Connection::require(change)?.save_recovery_codes(change, Vec::new())?;
    let message = audit_msg!("{actor} stopped requiring single sign-on.");
    let message_with_reason = reason
        .as_ref()
        .map_or(message.clone(), |reason| audit_msg!("{actor} stopped requiring single sign-on: {reason}.", reason));
    change.audit(Entry::new(AuditAction::SsoMadeOptional, change.workspace.id, message_with_reason))?;
    change.alert(Alert {
        subject: t!("{workspace} no longer requires single sign-on", workspace = change.workspace.name),
        message,
        facts: Vec::from_iter(reason.map(|reason| (t!("Reason"), Phrase::Verbatim(reason)))),
        page: paths::SECURITY.into(),
    })
}

pub fn renew_recovery_codes(scope: &Scope, reauthenticated: &Reauthenticated) -> Result<Vec<String>> {
    scope.write_reauthenticated(Action::ManageSecurity, reauthenticated, |change| {
        let connection = Connection::of(change)?.filter(|_| change.workspace.requires_sso);
        let connection =
            connection.ok_or_else(|| Error::conflict(t!("Recovery codes come with requiring single sign-on.")))?;
        change.audit(Entry::new(
            AuditAction::SsoCodesRenewed,
            change.workspace.id,
            audit_msg!("{actor} created new recovery codes for single sign-on."),
        ))?;
        issue_recovery_codes(change, connection)
    })
}

/// After an ownership transfer, voids the former Owner's recovery codes and any settings that they saved but never
/// tested.
pub fn on_owner_changed(change: &mut Change) -> Result<()> {
    discard_pending(change)?;
    let Some(connection) = Connection::of(change)?.filter(|connection| !connection.recovery_hashes.is_empty()) else {
        return Ok(());
    };
    connection.save_recovery_codes(change, Vec::new())?;
    let message = audit_msg!("{actor} revoked the former Owner's recovery codes for single sign-on.");
    change.audit(Entry::new(AuditAction::SsoCodesLapsed, change.workspace.id, message))
}

pub fn lacks_recovery_codes(view: &mut View) -> Result<bool> {
    Ok(view.workspace.requires_sso && Connection::require(view)?.recovery_hashes.is_empty())
}

fn issue_recovery_codes(change: &mut Change, connection: Connection) -> Result<Vec<String>> {
    links::end_owner_exemption(change)?;
    let codes = recovery_codes::new_set();
    let hashes = codes.iter().map(|code| recovery_codes::hash(&change.platform, code)).collect::<Result<_>>()?;
    connection.save_recovery_codes(change, hashes).map(|()| codes)
}
