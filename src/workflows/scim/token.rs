//! Creates and revokes the SCIM token.

use diesel::prelude::*;

use super::membership_sync;
use crate::identity::Reauthenticated;
use crate::infra::db::schema::scim_tokens;
use crate::infra::jobs::Job;
use crate::tenancy::team::invitations::provisioned;
use crate::tenancy::team::scim_access;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Alert, ScimToken, Scope, scoped};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::{hash_token, random_token};

/// Creates a token, replacing any earlier one, and returns its secret. The secret ends in the workspace's id, which
/// tells the server in which workspace to look the token up.
pub fn create(scope: &Scope, confirmed: &Reauthenticated) -> Result<String> {
    scope.write_reauthenticated(Action::ManageSecurity, confirmed, |change| {
        let secret = format!("scim_{}{}", random_token(), change.workspace.id.without_prefix());
        let token = ScimToken {
            id: change.new_id(),
            token_hash: hash_token(&secret),
            maker_id: change.actor.as_member()?.0,
            last_used_at: None,
        };
        let earlier = ScimToken::stored(change)?;
        diesel::delete(scoped!(change, scim_tokens)).execute(change.db())?;
        diesel::insert_into(scim_tokens::table)
            .values((scim_tokens::workspace_id.eq(change.workspace.id), &token))
            .execute(change.db())?;
        let mut facts = Vec::new();
        if let Some(earlier) = &earlier {
            let reassigned_invitees = provisioned::reassign(change, earlier.maker_id, token.maker_id)?;
            if earlier.maker_id != token.maker_id && !reassigned_invitees.is_empty() {
                facts.push((t!("Still invited by the earlier token"), Phrase::joined(reassigned_invitees, ", ")));
            }
            change.schedule_once(&Job::InviteWaiting, membership_sync::INVITE_WAITING_JOB_SUBJECT, change.now)?;
        }
        let (message, warning) = if earlier.is_some() {
            (
                audit_msg!("{actor} replaced the SCIM token."),
                audit_msg!("{actor} replaced the SCIM token. Whoever holds it can invite and remove members."),
            )
        } else {
            (
                audit_msg!("{actor} created a SCIM token."),
                audit_msg!("{actor} created a SCIM token. Whoever holds it can invite and remove members."),
            )
        };
        change.audit(Entry::new(AuditAction::ScimTokenCreated, token.id, message))?;
        change.alert(Alert {
            subject: t!("A SCIM token was created in {workspace}", workspace = change.workspace.name),
            message: warning,
            facts,
            page: paths::SECURITY.into(),
        })?;
        Ok(secret)
    })
}

pub fn revoke(scope: &Scope, confirmed: &Reauthenticated) -> Result<()> {
    scope.write_reauthenticated(Action::ManageSecurity, confirmed, |change| {
        let had_token = scim_access::revoke_token(
            change,
            audit_msg!("{actor} revoked the SCIM token, so members are managed manually."),
        )?;
        if had_token { Ok(()) } else { Err(Error::conflict(t!("This workspace has no SCIM token."))) }
    })
}
