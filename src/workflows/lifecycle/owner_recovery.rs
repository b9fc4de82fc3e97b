//! The operator's recovery actions for an Owner who is gone or locked out. Each needs a reason, and notifies everyone
//! affected.

use std::sync::Arc;

use super::{departure, handover, notices};
use crate::identity::{RequestContext, User, email_address, second_factor, suspension, users};
use crate::infra::platform::Platform;
use crate::tenancy::sso;
use crate::tenancy::team::{members, transfers};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::switcher::JoinedWorkspace;
use crate::tenancy::workspaces::{Action, Activity, Alert, Change, Role, Scope, switcher};
use crate::types::error::{Error, Result};
use crate::types::i18n::ToPhrase;
use crate::types::paths;
use crate::types::values::{Email, text};

/// Names a new Owner, and returns whether payouts are now paused. It also works on an archived workspace, so that
/// someone can restore it.
pub fn set_owner(scope: &Scope, new_owner_email: &str, reason: &str) -> Result<bool> {
    let reason = parse_reason(reason)?;
    let (platform, slug) = (scope.platform(), &scope.workspace().slug);
    let user = user_by_email(platform, new_owner_email)?;
    if user.suspension_reason.is_some() {
        return Err(Error::conflict(english!("{} is suspended; run `plugipay user unsuspend` first", user.email)));
    }
    let assign_owner = |change: &mut Change| {
        let new = match members::get(change, user.id) {
            Err(Error::NotFound) => return Err(Error::conflict(english!("{} is not a member of {slug}", user.email))),
            Ok(member) if member.membership.role == Role::Owner => {
                return Err(Error::conflict(english!("{} owns {slug} already", user.email)));
            }
            member => member?,
        };
        let former = members::owner(change)?;
        transfers::lapse(change, t!("The operator has named a new Owner."))?;
        let message = audit_msg!(
            "{actor} named {new} the Owner in place of {former}.",
            new = new.person.label(),
            former = former.label()
        );
        let entries = [
            Entry::new(
                AuditAction::OwnershipWithdrawn,
                former.id,
                audit_msg!("{actor} made the Owner, {name}, an Admin: {reason}.", name = former.name, reason),
            ),
            Entry::new(
                AuditAction::OwnershipAssigned,
                user.id,
                audit_msg!(
                    "{actor} named {new} the Owner in place of {former}: {reason}.",
                    new = new.person.label(),
                    former = former.label(),
                    reason
                ),
            ),
        ];
        let subject = t!("The operator named a new Owner of {workspace}", workspace = change.workspace.name);
        let alert =
            Alert { subject, message, facts: vec![(t!("Reason"), reason.to_phrase())], page: paths::TEAM.into() };
        transfers::hand_over(change, &new, entries, alert)?;
        if former.is_deleted {
            let now = change.now;
            departure::on_account_deleted(change, &former, now)?;
        }
        handover::notify_of_direct_accounts(change)?;
        let payouts_paused = handover::on_owner_changed(change)?;
        change
            .mail(user.recipient(), notices::owner_assigned_by_operator(change, &reason, &former, payouts_paused))
            .map(|()| payouts_paused)
    };
    suspension::unless_suspended(platform, user.id, || scope.write(Action::RunJob, assign_owner))
}

/// Removes a user's second factors, and returns how many workspaces were alerted. The audit entries are written first,
/// so that a crash cannot leave a reset unrecorded.
pub fn reset_second_factor(platform: &Arc<Platform>, address: &str, reason: &str) -> Result<usize> {
    let reason = parse_reason(reason)?;
    let user = user_by_email(platform, address)?;
    if !user.has_second_factor() {
        return Err(Error::conflict(english!("{} has no authenticator or passkey here", user.email)));
    }
    let memberships = writable_memberships(platform, &user)?;
    for workspace in memberships.iter().map(|membership| membership.workspace()) {
        Scope::of_operator(platform, workspace.clone()).write(Action::RunJob, |change| {
            let message = audit_msg!(
                "{actor} reset two-factor authentication for {name} ({email}).",
                name = user.name,
                email = user.email
            );
            change.audit(Entry::new(
                AuditAction::MemberSecondFactorReset,
                user.id,
                audit_msg!(
                    "{actor} reset two-factor authentication for {name} ({email}): {reason}.",
                    name = user.name,
                    email = user.email,
                    reason
                ),
            ))?;
            let subject = t!(
                "Two-factor authentication was reset for {name} in {workspace}",
                name = user.name,
                workspace = workspace.name
            );
            let facts = vec![(t!("Reason"), reason.to_phrase())];
            let page = format!("/team/members/{}", user.id);
            change.alert_all_but(user.id, Alert { subject, message, facts, page })
        })?;
    }
    second_factor::reset(&RequestContext::local(platform), &user, &reason).map(|()| memberships.len())
}

/// Changes the address of a user who has lost their mailbox, and returns how many workspaces were alerted. The audit
/// entries are written first, so that a crash cannot leave a change unrecorded.
pub fn set_email(platform: &Arc<Platform>, address: &str, new_address: &str, reason: Option<&str>) -> Result<usize> {
    let user = user_by_email(platform, address)?;
    let new: Email = new_address.parse().map_err(|why| Error::invalid("to", english!("--to: {why}")))?;
    email_address::require_settable(platform, &user, &new)?;
    let memberships = writable_memberships(platform, &user)?;
    let name = &user.name;
    for workspace in memberships.iter().map(JoinedWorkspace::workspace) {
        Scope::of_operator(platform, workspace.clone()).as_operator(reason).write(Action::RunJob, |change| {
            let message =
                audit_msg!("{actor} changed the email of {name} from {old} to {new}.", name, old = user.email, new);
            change.audit(Entry::new(AuditAction::MemberEmailChanged, user.id, message.clone()))?;
            let subject = t!("The email of {name} was changed in {workspace}", name, workspace = workspace.name);
            change.alert_all_but(user.id, Alert { subject, message, facts: Vec::new(), page: paths::TEAM.into() })
        })?;
    }
    email_address::set_by_operator(&RequestContext::local(platform), &user, &new, reason).map(|()| memberships.len())
}

/// The user's workspaces. It fails if one of them cannot take an audit entry now.
fn writable_memberships(platform: &Platform, user: &User) -> Result<Vec<JoinedWorkspace>> {
    let memberships = switcher::current_of(platform, user.id)?;
    if let Some(membership) = memberships.iter().find(|membership| !membership.workspace().allows(Activity::Write)) {
        let slug = &membership.workspace().slug;
        return Err(Error::conflict(english!("{slug} could not be told, since it is being moved; finish that first")));
    }
    Ok(memberships)
}

/// Makes SSO optional, for an Owner whose identity provider is gone and who has no recovery code left.
pub fn stop_requiring_sso(scope: &Scope, reason: &str) -> Result<()> {
    let reason = parse_reason(reason)?;
    scope.write(Action::RunJob, |change| sso::stop_requiring(change, Some(reason)))
}

/// Validates the operator's `--reason`.
pub fn parse_reason(reason: &str) -> Result<String> {
    text::reason(reason).map_err(|why| Error::invalid("reason", english!("--reason: {why}")))
}

pub fn user_by_email(platform: &Platform, address: &str) -> Result<User> {
    let email = address.parse().map_err(|why| Error::invalid("address", why))?;
    users::by_email(platform, &email)?.ok_or_else(|| Error::conflict(english!("no account has the address {email}")))
}
