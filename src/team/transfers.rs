//! Handing a workspace over: the Owner offers, and the recipient accepts.

use serde_json::json;

use super::{invitations, last_day, members, members::Member, notices};
use crate::{
    error::{Error, Result, parse_fields},
    identity::{Confirmed, users, users::Person},
    jobs::Job,
    mail::Letter,
    values::{Term, UserId, hash_token},
    workspaces::{
        Action, Alert, Change, Role, Scope, Transfer, Withdrawal, audit::Entry, memberships, memberships::Seat,
    },
};

pub const LIFETIME: Term = Term::days(7);

pub fn can_receive(role: Role) -> bool {
    role != Role::Owner && role.may(Action::AcceptTransfer)
}

/// Returns the recipient's name.
pub fn start(scope: &Scope, confirmed: &Confirmed, user_id: &str) -> Result<String> {
    scope.write_confirmed(Action::Transfer, confirmed, |change| {
        parse_fields!(user_id = user_id.parse::<UserId>().map_err(|_| t!("Choose who is to own the workspace.")));
        if !can_receive(memberships::role_of(change, user_id)?.ok_or(Error::NotFound)?) {
            return Err(Error::invalid("user_id", t!("Ownership can only pass to an Admin or a Member.")));
        }
        if let Some(earlier) = change.workspace.pending_transfer(change.now) {
            // Its recipient's last day may have passed, with the job yet to run.
            if Seat::of(change, earlier.to)?.is_some() {
                return Err(Error::conflict(t!("A transfer is pending already. Cancel it before you start another.")));
            }
            lapse(change)?;
        }
        let recipient = users::living(&change.platform, user_id)?.ok_or(Error::NotFound)?;
        let transfer = Transfer { id: change.new_id(), to: user_id, expires_at: change.now + LIFETIME };
        change.workspace.set_transfer(Some(transfer));
        let entry = Entry::new(
            "transfer.started",
            user_id,
            deed!("{actor} offered ownership to {name}.", name = recipient.name),
        );
        change.audit(entry.after(json!({ "expires_at": transfer.expires_at })))?;
        let mail = Job::SendAwaitedMail {
            to: recipient.recipient(),
            letter: notices::transfer_offered(change, transfer.expires_at),
        };
        // News of an earlier offer's end that is still unsent could arrive after this one, and seem to end it.
        change.cancel_jobs(&ending_for(user_id))?;
        change.schedule(&mail, transfer.id.as_str(), change.now)?;
        Ok(recipient.name)
    })
}

/// `shown` is the transfer that the form was drawn for, so that an old page cannot answer a newer offer.
/// `follow_up` says whether payouts are now held, which this then returns.
pub fn accept(scope: &Scope, shown: &str, follow_up: fn(&mut Change) -> Result<bool>) -> Result<bool> {
    scope.write(Action::AcceptTransfer, |change| {
        let (transfer, (user, _)) = (pending(change, shown)?, change.actor.as_member()?);
        if transfer.to != user {
            return Err(Error::Forbidden(t!("Only the person who was offered ownership can accept it.")));
        }
        let (former, new) = (members::owner(change)?, members::get(change, user)?);
        close(change, transfer)?;
        let alert = Alert {
            subject: t!("{name} now owns {workspace}", name = new.person.name, workspace = change.workspace.name),
            deed: deed!(
                "{actor} accepted the transfer and is now the Owner and billing contact. {name} stays on as an Admin.",
                name = former.name
            ),
            facts: Vec::new(),
            page: "/team".into(),
        };
        let entries = [
            Entry::new(
                "ownership.relinquished",
                former.id,
                deed!("{actor} took over from {name}, who is now an Admin.", name = former.name),
            ),
            Entry::new("ownership.accepted", user, deed!("{actor} became the Owner and billing contact.")),
        ];
        hand_over(change, &new, entries, alert)?;
        let is_held = follow_up(change)?;
        change.mail(new.person.recipient(), notices::ownership_received(change, is_held)).map(|()| is_held)
    })
}

/// The Owner becomes an Admin, and `new` the Owner, with no last day. There is an entry for each, in that order.
pub fn hand_over(change: &mut Change, new: &Member, [stepped_down, took_over]: [Entry; 2], alert: Alert) -> Result<()> {
    let former = members::owner(change)?;
    let former = members::get(change, former.id)?.seat;
    let seats =
        [Seat { role: Role::Admin, ..former.clone() }, Seat { role: Role::Owner, last_day: None, ..new.seat.clone() }];
    // In this order, since the database refuses a second Owner even for a moment.
    for ((seat, old), entry) in seats.iter().zip([&former, &new.seat]).zip([stepped_down, took_over]) {
        seat.save(change)?;
        change.audit(
            entry.before(json!({ "role": old.role, "access_until": old.last_day })).after(json!({ "role": seat.role })),
        )?;
    }
    last_day::schedule(change, &seats[1])?;
    invitations::follow_last_day(change, &seats[1])?;
    change.alert_all_but(new.person.id, alert)
}

pub fn cancel(withdrawal: &Withdrawal, shown: &str) -> Result<()> {
    withdrawal.write(Action::CancelTransfer, |change| {
        let (transfer, (user, role)) = (pending(change, shown)?, change.actor.as_member()?);
        let recipient = users::person(&change.platform, transfer.to)?;
        let other_side = match role {
            Role::Owner => recipient.clone(),
            _ if user == transfer.to => members::owner(change)?,
            _ => return Err(Error::Forbidden(t!("Only the Owner and the recipient can cancel a transfer."))),
        };
        close(change, transfer)?;
        change.audit(Entry::new(
            "transfer.cancelled",
            transfer.to,
            deed!("{actor} cancelled the transfer to {name}.", name = recipient.name),
        ))?;
        mail_ending(change, &other_side, notices::transfer_cancelled(change))
    })
}

pub fn lapse_if_to(change: &mut Change, user: UserId) -> Result<()> {
    let is_theirs = change.workspace.pending_transfer(change.now).is_some_and(|transfer| transfer.to == user);
    if is_theirs { lapse(change) } else { Ok(()) }
}

pub fn lapse(change: &mut Change) -> Result<()> {
    let Some(transfer) = change.workspace.pending_transfer(change.now) else { return Ok(()) };
    let recipient = users::person(&change.platform, transfer.to)?;
    close(change, transfer)?;
    mail_ending(change, &recipient, notices::transfer_lapsed(change))?;
    change.audit(Entry::new(
        "transfer.lapsed",
        transfer.to,
        deed!("{actor} caused the transfer to {name} to lapse.", name = recipient.name),
    ))
}

fn mail_ending(change: &mut Change, to: &Person, letter: Letter) -> Result<()> {
    change.schedule(&Job::SendMail { to: to.recipient(), letter }, &ending_for(to.id), change.now)
}

/// The mail can outlast its reader's membership, so like its sealed address, this does not hold their id.
fn ending_for(user: UserId) -> String {
    format!("end of a transfer, for {}", hash_token(user.as_str()))
}

fn pending(change: &Change, shown: &str) -> Result<Transfer> {
    let transfer = change.workspace.pending_transfer(change.now);
    let transfer = transfer.filter(|transfer| shown.is_empty() || shown == transfer.id.as_str());
    transfer.ok_or_else(|| {
        Error::conflict(t!("That transfer is no longer pending: it was cancelled or accepted, or it lapsed."))
    })
}

fn close(change: &mut Change, transfer: Transfer) -> Result<()> {
    change.workspace.set_transfer(None);
    change.cancel_jobs(transfer.id.as_str())
}
