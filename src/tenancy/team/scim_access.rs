//! Updates SCIM's token and user records when a member joins, leaves or is demoted. The rest of SCIM is in
//! `workflows::scim`.

use std::collections::BTreeSet;

use diesel::prelude::*;
use serde_json::Value;

use super::departures;
use crate::infra::db::schema::{deleted_scim_users, scim_members, scim_tokens, scim_users};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Alert, Change, ScimToken, View, scoped};
use crate::types::error::Result;
use crate::types::i18n::AuditMessage;
use crate::types::paths;
use crate::types::values::{Email, LastDay, ScimUserId, UserId};

/// Links the SCIM record to the new member. From then on the record follows the membership, even if the address
/// changes.
pub fn link_record(change: &mut Change, invited_email: &Email, user: UserId) -> Result<()> {
    let record =
        scoped!(change, scim_users).filter(scim_users::email.eq(invited_email)).filter(scim_users::user_id.is_null());
    let joined = (
        scim_users::user_id.eq(user),
        scim_users::awaits_invitation.eq(false),
        scim_users::last_day.eq(None::<LastDay>),
    );
    Ok(diesel::update(record).set(joined).execute(change.db()).map(drop)?)
}

/// Marks a departing member's SCIM record inactive but keeps it, so that the identity provider can still find it. If
/// their account was deleted, so is the record. Also revokes the SCIM token if they created it.
pub fn on_member_left(change: &mut Change, user: UserId, is_account_deleted: bool) -> Result<()> {
    let record = scoped!(change, scim_users).filter(scim_users::user_id.eq(user));
    if !is_account_deleted {
        let inactive = (
            scim_users::user_id.eq(None::<UserId>),
            scim_users::active.eq(false),
            scim_users::last_day.eq(departures::last_day_of(change, user)?),
            scim_users::updated_at.eq(change.now),
        );
        diesel::update(record).set(inactive).execute(change.db())?;
    } else if let Some(id) = record.select(scim_users::id).first(change.db()).optional()? {
        delete_record(
            change,
            id,
            audit_msg!("{actor} took a deleted account off the people that SCIM manages."),
            None,
        )?;
    }
    revoke_token_created_by(change, user)
}

/// Deletes a SCIM user and their group memberships. `before` holds the values to keep in the audit entry.
pub fn delete_record(change: &mut Change, id: ScimUserId, message: AuditMessage, before: Option<Value>) -> Result<()> {
    diesel::delete(scoped!(change, scim_members).filter(scim_members::scim_user_id.eq(id))).execute(change.db())?;
    diesel::delete(scoped!(change, scim_users).filter(scim_users::id.eq(id))).execute(change.db())?;
    let deleted = (deleted_scim_users::workspace_id.eq(change.workspace.id), deleted_scim_users::id.eq(id));
    diesel::insert_into(deleted_scim_users::table).values(deleted).execute(change.db())?;
    change.audit(before.into_iter().fold(Entry::new(AuditAction::ScimUserDeleted, id, message), Entry::before))
}

/// The ids among `ids` whose record has been deleted.
pub fn deleted_among(view: &mut View, ids: &[ScimUserId]) -> Result<BTreeSet<ScimUserId>> {
    let deleted = scoped!(view, deleted_scim_users).filter(deleted_scim_users::id.eq_any(ids));
    Ok(deleted.select(deleted_scim_users::id).load(view.db())?.into_iter().collect())
}

/// Revokes the token if this user created it. It sends an alert, since without a token the identity provider cannot
/// remove people who leave the company.
pub(super) fn revoke_token_created_by(change: &mut Change, user: UserId) -> Result<()> {
    if ScimToken::stored(change)?.is_none_or(|token| token.maker_id != user) {
        return Ok(());
    }
    revoke_token(change, audit_msg!("{actor} revoked the SCIM token, as its creator can no longer invite people."))?;
    change.alert(Alert {
        subject: t!("SCIM has stopped in {workspace}", workspace = change.workspace.name),
        message: audit_msg!("{actor} caused the SCIM token to be revoked, as its creator can no longer invite people. Until the Owner creates a new one, your identity provider adds and removes nobody."),
        facts: Vec::new(),
        page: paths::SECURITY.into(),
    })
}

/// Revokes the token, and returns whether there was one.
pub fn revoke_token(change: &mut Change, message: AuditMessage) -> Result<bool> {
    let Some(token) = ScimToken::stored(change)? else { return Ok(false) };
    diesel::delete(scoped!(change, scim_tokens)).execute(change.db())?;
    let waiting = scoped!(change, scim_users).filter(scim_users::awaits_invitation);
    diesel::update(waiting).set(scim_users::awaits_invitation.eq(false)).execute(change.db())?;
    change.audit(Entry::new(AuditAction::ScimTokenRevoked, token.id, message)).map(|()| true)
}
