//! Invitations to join a workspace, sent by email. Each link has its own row, so an old link can say why it no longer
//! works.

mod expiry;
mod offer;
pub mod provisioned;
mod report;
mod send;

use diesel::prelude::*;
pub use expiry::{lapse_sent_by, lapse_sent_to, pending_sent_by, sync_sender_last_day};
pub use offer::{Offer, has_open_invitation, open_offers_for};
pub use report::{InviteOutcome, Report};
pub use send::{LIFETIME, MAX_PER_REQUEST, NewInvitations, invite, resend, revoke};

use crate::infra::db::schema::invitations;
use crate::infra::db::{OrNotFound, Page, Paging, load_page, with_backend};
use crate::infra::jobs;
use crate::tenancy::team::grants::Access;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Change, Role, View, Workspace, scoped};
use crate::types::error::{Error, Result};
use crate::types::values::{Email, InvitationId, LastDay, Timestamp, UserId, text_enum};

const MAIL_DELAYED_AFTER: chrono::TimeDelta = chrono::TimeDelta::minutes(5);

text_enum! {
    /// Each label tells someone who opens the link why it no longer works. Expiry is not stored, so an expired
    /// invitation is still `Pending`. `Lapsed` means that its sender can no longer invite, and `Outdated` that its
    /// recipient left the workspace after it was sent.
    pub enum State {
        Pending = "pending" as "This invitation has expired. Ask for a new one.",
        Accepted = "accepted" as "This invitation has been accepted already.",
        Declined = "declined" as "This invitation was declined. Ask for a new one if you have changed your mind.",
        Revoked = "revoked" as "This invitation was revoked. Ask for a new one if you still need access.",
        Replaced = "replaced" as "A newer invitation has replaced this one. Use the link in the latest email.",
        Cancelled = "cancelled" as "This invitation was cancelled when its workspace was archived.",
        Lapsed = "lapsed" as "This invitation is no longer valid: the person who sent it can no longer invite people. Ask for a new one.",
        Outdated = "outdated" as "This invitation is no longer valid: it was sent before you left. Ask for a new one.",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = invitations)]
pub struct Invitation {
    pub id: InvitationId,
    pub email: Email,
    pub role: Role,
    pub state: State,
    pub inviter_name: String,
    expires_at: Timestamp,
    pub inviter_id: Option<UserId>,
    /// A copy of the sender's last day of access, so that the invitation lapses after that day even if no job runs.
    inviter_last_day: Option<LastDay>,
    /// The last day of access that was offered. [`Self::access`] also limits it to the sender's last day.
    last_day: Option<LastDay>,
    /// Whether SCIM sent it.
    pub is_provisioned: bool,
}

impl Invitation {
    /// The access that accepting gives. It ends no later than the sender's own, even if that was shortened after
    /// sending.
    pub fn access(&self) -> Access {
        Access { role: self.role, last_day: LastDay::earlier(self.last_day, self.inviter_last_day) }
    }

    /// When the invitation can no longer be accepted: at its expiry, or earlier if the access that it gives ends first.
    pub fn open_until(&self, workspace: &Workspace) -> Timestamp {
        self.access().last_day.map_or(self.expires_at, |day| day.ends_at(workspace.timezone).min(self.expires_at))
    }

    pub fn is_open(&self, workspace: &Workspace, now: Timestamp) -> bool {
        self.state == State::Pending && now < self.open_until(workspace)
    }

    pub fn require_open(&self, workspace: &Workspace, now: Timestamp) -> Result<()> {
        if self.is_open(workspace, now) {
            return Ok(());
        }
        let has_lapsed = self.state == State::Pending && workspace.has_ended(self.inviter_last_day, now);
        Err(Error::Gone(if has_lapsed { State::Lapsed } else { self.state }.label()))
    }
}

/// The delivery status of an invitation's email.
#[derive(Clone, Copy, PartialEq)]
pub enum MailState {
    Queued,
    /// The mail server has rejected the email temporarily, or has not accepted it for some minutes.
    Delayed,
    Sent,
    Failed,
}

/// Unanswered invitations, newest first. Expired ones are included, since those can be resent.
pub fn pending(view: &mut View, paging: Paging<InvitationId>) -> Result<Page<(Invitation, MailState)>> {
    // Written without `load_page!`, whose boxed query cannot be cached, because every view of the team page runs it.
    let before = paging.after.unwrap_or(InvitationId::from_ulid(u128::MAX.into()));
    let query = scoped!(view, invitations).filter(invitations::state.eq(State::Pending));
    let query =
        query.filter(invitations::id.lt(before)).order(invitations::id.desc()).limit(i64::from(paging.limit) + 1);
    let rows = with_backend!(view.db(), |db| query.select(Invitation::as_select()).load(db))?;
    let Page { rows, next } = Page::from_rows(rows, paging.limit, |row| row.id);
    if rows.is_empty() {
        return Ok(Page::default());
    }
    let workspace = view.workspace.id;
    let ids: Vec<&str> = rows.iter().map(|row| row.id.as_str()).collect();
    let unsent = jobs::unfinished(view.db(), workspace, &ids)?;
    let with_mail_state = rows.into_iter().map(|row| match unsent.iter().find(|job| job.subject == row.id.as_str()) {
        None => (row, MailState::Sent),
        Some(job) if job.is_given_up => (row, MailState::Failed),
        Some(job) if job.last_error.is_some() || job.id.created_at() + MAIL_DELAYED_AFTER < view.now => {
            (row, MailState::Delayed)
        }
        Some(_) => (row, MailState::Queued),
    });
    Ok(Page { rows: with_mail_state.collect(), next })
}

pub fn list(view: &mut View, paging: Paging<InvitationId>) -> Result<Page<Invitation>> {
    Ok(load_page!(scoped!(view, invitations).into_boxed(), invitations, Invitation, paging, view.db()))
}

pub fn count_open(view: &mut View) -> Result<i64> {
    let pending = scoped!(view, invitations).filter(invitations::state.eq(State::Pending));
    let unexpired = pending.filter(invitations::expires_at.gt(view.now)).select(Invitation::as_select());
    let open = unexpired.load(view.db())?.into_iter().filter(|each| each.is_open(&view.workspace, view.now));
    open.count().try_into().map_err(Error::internal)
}

/// Cancels every pending invitation, for an archive.
pub fn cancel_all(change: &mut Change) -> Result<()> {
    let pending = scoped!(change, invitations).filter(invitations::state.eq(State::Pending));
    for invitation in pending.select(Invitation::as_select()).load(change.db())? {
        close(change, invitation.id, State::Cancelled)?;
        if invitation.expires_at > change.now {
            let message = audit_msg!(
                "{actor} cancelled the invitation to {email}, as the workspace was archived.",
                email = invitation.email
            );
            change.audit(Entry::new(AuditAction::InvitationLapsed, invitation.id, message))?;
        }
    }
    Ok(())
}

pub fn get(view: &mut View, id: InvitationId) -> Result<Invitation> {
    scoped!(view, invitations)
        .filter(invitations::id.eq(id))
        .select(Invitation::as_select())
        .first(view.db())
        .or_not_found()
}

pub fn pending_to(view: &mut View, email: &Email) -> Result<Option<Invitation>> {
    // Filtering by state in SQL could make SQLite scan every pending invitation instead of this address's few.
    let to_address = scoped!(view, invitations).filter(invitations::email.eq(email)).select(Invitation::as_select());
    Ok(to_address.load(view.db())?.into_iter().find(|invitation| invitation.state == State::Pending))
}

/// Closes an invitation, and cancels its email if that has not been sent yet.
pub fn close(change: &mut Change, id: InvitationId, state: State) -> Result<()> {
    let invitation = scoped!(change, invitations).filter(invitations::id.eq(id));
    diesel::update(invitation).set(invitations::state.eq(state)).execute(change.db())?;
    change.cancel_jobs(id.as_str())
}
