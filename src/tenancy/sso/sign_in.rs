//! Signing in through a workspace's SSO. A success is stored as a pass: a row that admits one session for 24 hours.

use chrono::TimeDelta;
use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Connection, Settings, connection, domain, links};
use crate::identity::RequestContext;
use crate::identity::oidc::{self, AuthState, Callback};
use crate::identity::second_factor::recovery_codes;
use crate::identity::throttle::Throttle;
use crate::infra::db::schema::sso_passes;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Actor, Alert, Change, Role, SsoScope, View, scoped, sso_check};
use crate::types::error::{Error, Result};
use crate::types::paths;
use crate::types::values::{Period, SignInId, SsoId, UserId};

pub const PASS_LIFETIME: Period = Period::hours(24);
const RECOVERY_CODE_ATTEMPTS: Throttle =
    Throttle::new("tries of a recovery code", 10, TimeDelta::minutes(15), |most| {
        t!("Too many tries of a recovery code: the limit is {most}.", most)
    });

/// Which session was redirected to which SSO connection.
#[derive(Serialize, Deserialize)]
pub struct PendingSso {
    connection: SsoId,
    sign_in: SignInId,
}

/// The settings to use for this member. An Owner who already has access tests the pending ones. Everyone else uses the
/// active ones.
pub fn settings_for(view: &mut View, actor: &Actor) -> Result<Option<Settings>> {
    let Some(connection) = Connection::of(view)? else { return Ok(None) };
    if let Actor::Member { id, role: Role::Owner, sign_in, .. } = *actor
        && let Some(pending) = connection.pending(&view.platform)?
        && (!view.workspace.requires_sso || sso_check::is_satisfied(view, id, sign_in)?)
    {
        return Ok(Some(pending));
    }
    connection.settings(&view.platform).map(Some)
}

/// Starts SSO. Returns the provider's URL, and the state that the browser must keep until the callback. `force_login`
/// asks the provider to authenticate the member again, even if they are signed in there.
pub fn start(
    sso_scope: &SsoScope,
    context: &RequestContext,
    sign_in: SignInId,
    force_login: bool,
) -> Result<(String, AuthState, PendingSso)> {
    let not_connected = || Error::conflict(t!("This workspace has no identity provider connected."));
    let settings = sso_scope.read(settings_for)?.ok_or_else(not_connected)?;
    let (url, auth_state) = oidc::authorization_url(
        context,
        &settings.relying_party(&context.platform, sso_scope.workspace_id())?,
        force_login,
    )?;
    Ok((url, auth_state, PendingSso { connection: settings.id, sign_in }))
}

/// Handles the provider's callback, and grants the session a pass. If the Owner was testing pending settings, they
/// become active.
pub fn complete(
    sso_scope: &SsoScope,
    context: &RequestContext,
    pending: &PendingSso,
    auth_state: AuthState,
    callback: &Callback,
) -> Result<()> {
    let outdated_error =
        || Error::Forbidden(t!("Your session or the provider changed in the meantime. Please start again."));
    let is_same_connection = |settings: &Settings| settings.id == pending.connection;
    let settings = sso_scope.read(settings_for)?.filter(is_same_connection).ok_or_else(outdated_error)?;
    let relying_party = settings.relying_party(&context.platform, sso_scope.workspace_id())?;
    let subject = oidc::complete_sso(context, &relying_party, auth_state, callback)?;
    sso_scope.write(|change| {
        let (user, sign_in) = member_session(change)?;
        let actor = change.actor.clone();
        if sign_in != pending.sign_in || settings_for(change, &actor)?.filter(is_same_connection).is_none() {
            return Err(outdated_error());
        }
        if Connection::require(change)?.id != settings.id {
            connection::activate(change, &settings)?;
        }
        domain::check(change, subject.hosted_domain.as_deref(), relying_party.is_google())?;
        if links::link_subject(change, user, &subject.id)? {
            let entry = Entry::new(
                AuditAction::SsoTied,
                user,
                audit_msg!("{actor} linked their account at {host}.", host = settings.host()),
            );
            change.audit(entry.after(json!({ "subject": subject.id })))?;
        }
        grant_pass(change, false)?;
        change.audit(Entry::new(AuditAction::SsoPassed, user, audit_msg!("{actor} signed in with single sign-on.")))
    })
}

/// Lets the Owner in with a recovery code, for when the identity provider is broken.
pub fn complete_with_recovery_code(sso_scope: &SsoScope, code: &str) -> Result<()> {
    sso_scope.write(|change| {
        let (user, role) = change.actor.as_member()?;
        let connection = Connection::require(change)?;
        if role != Role::Owner {
            return Err(Error::Forbidden(t!("Only the Owner has recovery codes. They can exempt you for now.")));
        }
        let attempt = RECOVERY_CODE_ATTEMPTS.record(&change.platform, change.workspace.id.as_str(), 1)?;
        let hash = recovery_codes::hash(&change.platform, code.trim())?;
        let remaining_hashes =
            Vec::from_iter(connection.recovery_hashes.iter().filter(|stored| **stored != hash).cloned());
        if remaining_hashes.len() == connection.recovery_hashes.len() {
            return Err(Error::invalid("code", t!("That is not an unused recovery code of this workspace.")));
        }
        attempt.refund(&change.platform)?;
        let message = audit_msg!(
            "{actor} used a recovery code in place of single sign-on, which leaves {count} code."
                / "{actor} used a recovery code in place of single sign-on, which leaves {count} codes.",
            count = remaining_hashes.len()
        );
        connection.save_recovery_codes(change, remaining_hashes)?;
        grant_pass(change, true)?;
        change.audit(Entry::new(AuditAction::SsoRecoveryCodeUsed, user, message.clone()))?;
        let subject = t!("A recovery code of {workspace} was used", workspace = change.workspace.name);
        change.alert(Alert { subject, message, facts: Vec::new(), page: paths::SECURITY.into() })
    })
}

/// Whether the session has a current pass from signing in at the provider. A recovery code does not count, since it
/// does not show that the provider works.
pub fn has_passed_provider(view: &mut View, user: UserId, sign_in: SignInId) -> Result<bool> {
    let pass =
        scoped!(view, sso_passes).filter(sso_passes::user_id.eq(user)).filter(sso_passes::sign_in_id.eq(sign_in));
    let current = pass.filter(sso_passes::expires_at.gt(view.now)).filter(sso_passes::is_by_code.eq(false));
    Ok(current.count().get_result::<i64>(view.db())? > 0)
}

pub(super) fn member_session(change: &Change) -> Result<(UserId, SignInId)> {
    match change.actor {
        Actor::Member { id, sign_in: Some(sign_in), .. } => Ok((id, sign_in)),
        _ => Err(Error::unexpected("only a sign-in can pass the gate")),
    }
}

/// Stores a pass for the actor's session. `is_by_code` means that a recovery code was used instead of the provider.
fn grant_pass(change: &mut Change, is_by_code: bool) -> Result<()> {
    let (user, sign_in) = member_session(change)?;
    let member_passes = scoped!(change, sso_passes).filter(sso_passes::user_id.eq(user));
    let replaced_or_expired =
        member_passes.filter(sso_passes::sign_in_id.eq(sign_in).or(sso_passes::expires_at.le(change.now)));
    diesel::delete(replaced_or_expired).execute(change.db())?;
    let row = (
        sso_passes::workspace_id.eq(change.workspace.id),
        sso_passes::user_id.eq(user),
        sso_passes::sign_in_id.eq(sign_in),
        sso_passes::is_by_code.eq(is_by_code),
        sso_passes::expires_at.eq(change.now + PASS_LIFETIME),
    );
    Ok(diesel::insert_into(sso_passes::table).values(row).execute(change.db()).map(drop)?)
}
