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
use crate::tenancy::workspaces::audit::Entry;
use crate::tenancy::workspaces::{Actor, Alert, Change, Role, SsoScope, View, gate, scoped};
use crate::types::error::{Error, Result};
use crate::types::values::{SignInId, SsoId, Term, UserId};

pub const PASS_LIFETIME: Term = Term::hours(24);
const CODES: Throttle = Throttle::new("tries of a recovery code", 10, TimeDelta::minutes(15), |most| {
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
        && (!view.workspace.requires_sso || gate::is_open(view, id, sign_in)?)
    {
        return Ok(Some(pending));
    }
    connection.settings(&view.platform).map(Some)
}

/// Starts SSO. Returns the provider's URL, and the state that the browser must keep until the callback.
pub fn send(
    entrance: &SsoScope,
    context: &RequestContext,
    sign_in: SignInId,
    afresh: bool,
) -> Result<(String, AuthState, PendingSso)> {
    let none = || Error::conflict(t!("This workspace has no identity provider connected."));
    let settings = entrance.look(settings_for)?.ok_or_else(none)?;
    let (url, trip) = oidc::depart(context, &settings.party(&context.platform, entrance.workspace_id())?, afresh)?;
    Ok((url, trip, PendingSso { connection: settings.id, sign_in }))
}

pub fn pass(
    entrance: &SsoScope,
    context: &RequestContext,
    sending: &PendingSso,
    trip: AuthState,
    callback: &Callback,
) -> Result<()> {
    let outdated = || Error::Forbidden(t!("Your sign-in or the provider changed in the meantime. Please start again."));
    let is_same = |settings: &Settings| settings.id == sending.connection;
    let settings = entrance.look(settings_for)?.filter(is_same).ok_or_else(outdated)?;
    let party = settings.party(&context.platform, entrance.workspace_id())?;
    let subject = oidc::subject_from(context, &party, trip, callback)?;
    entrance.write(|change| {
        let (user, sign_in) = at_the_gate(change)?;
        let actor = change.actor.clone();
        if sign_in != sending.sign_in || settings_for(change, &actor)?.filter(is_same).is_none() {
            return Err(outdated());
        }
        if Connection::require(change)?.id != settings.id {
            connection::put_in_use(change, &settings)?;
        }
        domain::check(change, subject.hosted_domain.as_deref(), party.is_google())?;
        if links::tie(change, user, &subject.id)? {
            let entry = Entry::new(
                "sso.tied",
                user,
                audit_msg!("{actor} was tied to their identity at {host}.", host = settings.host()),
            );
            change.audit(entry.after(json!({ "subject": subject.id })))?;
        }
        admit(change, false)?;
        change.audit(Entry::new("sso.passed", user, audit_msg!("{actor} passed single sign-on.")))
    })
}

/// Lets the Owner in with a recovery code, for when the identity provider is broken.
pub fn pass_by_code(entrance: &SsoScope, code: &str) -> Result<()> {
    entrance.write(|change| {
        let (user, role) = change.actor.as_member()?;
        let connection = Connection::require(change)?;
        if role != Role::Owner {
            return Err(Error::Forbidden(t!("Only the Owner has recovery codes. They can exempt you for now.")));
        }
        let guess = CODES.spend(&change.platform, change.workspace.id.as_str(), 1)?;
        let hash = recovery_codes::hash(&change.platform, code.trim())?;
        let left = Vec::from_iter(connection.recovery_hashes.iter().filter(|stored| **stored != hash).cloned());
        if left.len() == connection.recovery_hashes.len() {
            return Err(Error::invalid("code", t!("That is not an unused recovery code of this workspace.")));
        }
        guess.give_back(&change.platform)?;
        let deed = audit_msg!(
            "{actor} used a recovery code in place of single sign-on, which leaves {count} code."
                / "{actor} used a recovery code in place of single sign-on, which leaves {count} codes.",
            count = left.len()
        );
        connection.keep_codes(change, left)?;
        admit(change, true)?;
        change.audit(Entry::new("sso.recovery_code_used", user, deed.clone()))?;
        let subject = t!("A recovery code of {workspace} was used", workspace = change.workspace.name);
        change.alert(Alert { subject, deed, facts: Vec::new(), page: "/settings/security".into() })
    })
}

/// Whether the session passed through the provider itself. A recovery code does not show that the provider works.
pub fn has_passed_provider(view: &mut View, user: UserId, sign_in: SignInId) -> Result<bool> {
    let pass =
        scoped!(view, sso_passes).filter(sso_passes::user_id.eq(user)).filter(sso_passes::sign_in_id.eq(sign_in));
    let current = pass.filter(sso_passes::expires_at.gt(view.now)).filter(sso_passes::is_by_code.eq(false));
    Ok(current.count().get_result::<i64>(view.db())? > 0)
}

pub(super) fn at_the_gate(change: &Change) -> Result<(UserId, SignInId)> {
    match change.actor {
        Actor::Member { id, sign_in: Some(sign_in), .. } => Ok((id, sign_in)),
        _ => Err(Error::internal("only a sign-in can pass the gate")),
    }
}

fn admit(change: &mut Change, is_by_code: bool) -> Result<()> {
    let (user, sign_in) = at_the_gate(change)?;
    let theirs = scoped!(change, sso_passes).filter(sso_passes::user_id.eq(user));
    let spent = theirs.filter(sso_passes::sign_in_id.eq(sign_in).or(sso_passes::expires_at.le(change.now)));
    diesel::delete(spent).execute(change.db())?;
    let row = (
        sso_passes::workspace_id.eq(change.workspace.id),
        sso_passes::user_id.eq(user),
        sso_passes::sign_in_id.eq(sign_in),
        sso_passes::is_by_code.eq(is_by_code),
        sso_passes::expires_at.eq(change.now + PASS_LIFETIME),
    );
    Ok(diesel::insert_into(sso_passes::table).values(row).execute(change.db()).map(drop)?)
}
