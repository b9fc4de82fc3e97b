//! Invitations go by address. Each link has a row of its own, so an old link can say why it no longer works.

mod answer;
mod send;

pub use answer::{Offer, for_address};
use diesel::prelude::*;
pub use send::{Invited, LIFETIME, MOST_AT_ONCE, Verdict, invite, resend, revoke};

use crate::{
    error::Result,
    jobs,
    store::{Page, Paging, load_page, schema::invitations},
    values::{Email, Instant, InvitationId, text_enum},
    workspaces::{Change, Role, View, owned},
};

text_enum! {
    /// The labels explain a closed link to whoever opens it.
    pub enum State {
        Pending = "pending" as "This invitation has expired. Ask for a new one.",
        Accepted = "accepted" as "This invitation has been accepted already.",
        Declined = "declined" as "This invitation was declined. Ask for a new one if you have changed your mind.",
        Revoked = "revoked" as "This invitation was revoked. Ask for a new one if you still need access.",
        Replaced = "replaced" as "A newer invitation has replaced this one. Use the link in the latest email.",
        Cancelled = "cancelled" as "This invitation was cancelled when its workspace was archived.",
    }
}

#[derive(Clone, Queryable, Selectable)]
#[diesel(table_name = invitations)]
pub struct Invitation {
    pub id: InvitationId,
    pub email: Email,
    pub role: Role,
    state: State,
    pub inviter_name: String,
    pub expires_at: Instant,
}

impl Invitation {
    pub fn is_open(&self, now: Instant) -> bool {
        self.state == State::Pending && now < self.expires_at
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum MailState {
    Queued,
    Sent,
    Failed,
}

/// Unanswered invitations, expired ones included, since those can be resent.
pub fn pending(view: &mut View, paging: Paging<InvitationId>) -> Result<Page<(Invitation, MailState)>> {
    let query = owned!(view, invitations).filter(invitations::state.eq(State::Pending)).into_boxed();
    let Page { rows, next } = load_page!(query, invitations, Invitation, paging, view.db());
    if rows.is_empty() {
        return Ok(Page::default());
    }
    let (workspace, ids): (_, Vec<&str>) = (view.workspace.id, rows.iter().map(|row| row.id.as_str()).collect());
    let unsent = jobs::unfinished(view.db(), workspace, &ids)?;
    let with_mail_state = rows.into_iter().map(|row| match unsent.iter().find(|(id, _)| id == row.id.as_str()) {
        None => (row, MailState::Sent),
        Some((_, false)) => (row, MailState::Queued),
        Some((_, true)) => (row, MailState::Failed),
    });
    Ok(Page { rows: with_mail_state.collect(), next })
}

pub fn count_open(view: &mut View) -> Result<i64> {
    let pending = owned!(view, invitations).filter(invitations::state.eq(State::Pending));
    Ok(pending.filter(invitations::expires_at.gt(view.now)).count().get_result(view.db())?)
}

pub fn cancel_all(change: &mut Change) -> Result<()> {
    let pending = owned!(change, invitations).filter(invitations::state.eq(State::Pending));
    let ids: Vec<InvitationId> = pending.select(invitations::id).load(change.db())?;
    ids.into_iter().try_for_each(|id| close(change, id, State::Cancelled))
}

pub fn get(view: &mut View, id: InvitationId) -> Result<Invitation> {
    Ok(owned!(view, invitations).filter(invitations::id.eq(id)).select(Invitation::as_select()).first(view.db())?)
}

/// Also withdraws its mail, if that has not left yet.
fn close(change: &mut Change, id: InvitationId, state: State) -> Result<()> {
    let invitation = owned!(change, invitations).filter(invitations::id.eq(id));
    diesel::update(invitation).set(invitations::state.eq(state)).execute(change.db())?;
    change.cancel_jobs(id.as_str())
}
