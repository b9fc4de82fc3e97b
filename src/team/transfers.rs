//! Handing a workspace over: the Owner offers, and the recipient accepts.

use serde_json::json;

use super::{members, notices};
use crate::{
    error::{Error, Result, parse_fields},
    identity::{Confirmed, users},
    jobs::Job,
    values::{Term, UserId},
    workspaces::{Action, Change, Role, Scope, Transfer, audit::Entry, memberships},
};

pub const LIFETIME: Term = Term::days(7);

pub fn can_receive(role: Role) -> bool {
    matches!(role, Role::Admin | Role::Member)
}

/// Returns the recipient's name.
pub fn start(scope: &Scope, confirmed: &Confirmed, user_id: &str) -> Result<String> {
    scope.write(Action::Transfer, |change| {
        change.actor.require_same(confirmed)?;
        parse_fields!(user_id = user_id.parse::<UserId>().map_err(|_| "Choose who is to own the workspace.".into()));
        if !can_receive(memberships::role_of(change, user_id)?.ok_or(Error::NotFound)?) {
            return Err(Error::invalid("user_id", "Ownership can only pass to an Admin or a Member."));
        }
        if change.workspace.pending_transfer(change.now).is_some() {
            return Err(Error::conflict("A transfer is pending already. Cancel it before you start another."));
        }
        let recipient = users::person(&change.platform, user_id)?;
        let transfer = Transfer { id: change.new_id(), to: user_id, expires_at: change.now + LIFETIME };
        change.workspace.set_transfer(Some(transfer));
        let entry = Entry::new("transfer.started", user_id, format!("offered ownership to {}", recipient.name));
        change.audit(entry.after(json!({ "expires_at": transfer.expires_at })))?;
        let mail =
            Job::SendMail { to: recipient.recipient(), letter: notices::transfer_offered(change, transfer.expires_at) };
        change.schedule(&mail, transfer.id.as_str(), change.now)?;
        Ok(recipient.name)
    })
}

/// `shown` is the transfer that the form was drawn for, so that an old page cannot answer a newer offer.
pub fn accept(scope: &Scope, shown: &str) -> Result<()> {
    scope.write(Action::AnswerTransfer, |change| {
        let (transfer, (user, role)) = (pending(change, shown)?, change.actor.as_member()?);
        if transfer.to != user {
            return Err(Error::Forbidden("Only the person who was offered ownership can accept it.".into()));
        }
        let (former, new) = (members::owner(change)?, users::person(&change.platform, user)?);
        close(change, transfer)?;
        // In this order, since the database refuses a second Owner even for a moment.
        let stepped_down = format!("took over from {}, who is now an Admin", former.name);
        members::set_role(
            change,
            former.id,
            Role::Owner,
            Role::Admin,
            Entry::new("ownership.relinquished", former.id, stepped_down),
        )?;
        members::set_role(
            change,
            user,
            role,
            Role::Owner,
            Entry::new("ownership.accepted", user, "became the Owner and billing contact"),
        )?;
        change.mail(former.recipient(), notices::ownership_passed(change, &new.name))?;
        change.mail(new.recipient(), notices::ownership_received(change))
    })
}

pub fn cancel(scope: &Scope, shown: &str) -> Result<()> {
    scope.write(Action::AnswerTransfer, |change| {
        let (transfer, (user, role)) = (pending(change, shown)?, change.actor.as_member()?);
        let recipient = users::person(&change.platform, transfer.to)?;
        let other_side = match role {
            Role::Owner => recipient.clone(),
            _ if user == transfer.to => members::owner(change)?,
            _ => return Err(Error::Forbidden("Only the Owner and the recipient can cancel a transfer.".into())),
        };
        close(change, transfer)?;
        change.audit(Entry::new(
            "transfer.cancelled",
            transfer.to,
            format!("cancelled the transfer to {}", recipient.name),
        ))?;
        change.mail(other_side.recipient(), notices::transfer_cancelled(change))
    })
}

/// To be called when a member's role changes, or with `None` when they go.
pub(super) fn lapse_if_unfit(change: &mut Change, user: UserId, role: Option<Role>) -> Result<()> {
    let is_theirs = change.workspace.pending_transfer(change.now).is_some_and(|transfer| transfer.to == user);
    if is_theirs && !role.is_some_and(can_receive) { lapse(change) } else { Ok(()) }
}

pub fn lapse(change: &mut Change) -> Result<()> {
    let Some(transfer) = change.workspace.pending_transfer(change.now) else { return Ok(()) };
    let recipient = users::person(&change.platform, transfer.to)?;
    close(change, transfer)?;
    change.mail(recipient.recipient(), notices::transfer_lapsed(change))?;
    change.audit(Entry::new(
        "transfer.lapsed",
        transfer.to,
        format!("caused the transfer to {} to lapse", recipient.name),
    ))
}

fn pending(change: &Change, shown: &str) -> Result<Transfer> {
    let transfer = change.workspace.pending_transfer(change.now);
    let transfer = transfer.filter(|transfer| shown.is_empty() || shown == transfer.id.as_str());
    transfer.ok_or_else(|| {
        Error::conflict("That transfer is no longer pending: it was cancelled or accepted, or it lapsed.")
    })
}

fn close(change: &mut Change, transfer: Transfer) -> Result<()> {
    change.workspace.set_transfer(None);
    change.cancel_jobs(transfer.id.as_str())
}
