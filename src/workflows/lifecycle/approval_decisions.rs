//! Approves, rejects and expires approval requests.

use crate::commerce::billing::payout_account;
use crate::commerce::payments::payment::Payment;
use crate::commerce::payments::refunds::{self, Refund};
use crate::commerce::payments::suspense::Suspense;
use crate::commerce::payments::{charges, methods};
use crate::infra::db::Paging;
use crate::infra::jobs::{self, Job};
use crate::tenancy::approvals::rules::{self, Rules};
use crate::tenancy::approvals::{self, Kind, Request, State};
use crate::tenancy::workspaces::{Action, Change, Scope, View, memberships};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::{ApprovalId, Mode, UserId, text};

const REQUESTER_LOST_PERMISSION: Phrase = t!("Whoever asked can no longer do this.");

/// Approves a request and makes its change in the requester's name, with the same function that would have made it
/// directly.
pub fn approve(scope: &Scope, id: ApprovalId) -> Result<()> {
    scope.in_mode(Mode::Live).write(Action::Approve, |change| {
        let request = require_pending(change, id)?;
        if change.actor.person_id() == Some(request.asker_id) {
            return Err(Error::Forbidden(t!(
                "You asked for this, yourself or by a key that you created, so someone else must approve it."
            )));
        }
        let requester = request
            .requester(change)?
            .ok_or_else(|| Error::conflict(t!("This request has expired.").then(REQUESTER_LOST_PERMISSION)))?;
        request.close(change, State::Approved, &t!("{name} approved it.", name = change.actor.name()))?;
        change
            .acting_as(requester, |change| match request.kind {
                Kind::Refund => refunds::start_approved(change, request.action(change)?),
                Kind::Suspense => charges::return_to_buyer(change, request.action(change)?).map(drop),
                Kind::RefusedReturn => refunds::take_over_refused_return(change, request.action(change)?),
                Kind::PaymentMethod => methods::apply(change, request.action(change)?).map(drop),
                Kind::PayoutAccount => payout_account::apply(change, &request.action(change)?),
                Kind::Rule => rules::apply(change, request.action(change)?),
            })
            .map_err(|error| match error {
                Error::NotFound => Error::conflict(t!("What this request is about is gone, so reject it.")),
                other => other,
            })
    })
}

/// Rejects a request, or withdraws it if the actor is its requester. Returns which of the two happened.
pub fn reject(scope: &Scope, id: ApprovalId, reason: &str) -> Result<State> {
    parse_fields!(reason = text::optional(reason, |reason| text::line(reason, 200)));
    scope.write(Action::ManageCommerce, |change| {
        let (user, role) = change.actor.as_member()?;
        let name = change.actor.label();
        let (state, note) = if Request::get(change, id)?.asker_id == user {
            (State::Withdrawn, t!("{name} withdrew it.", name))
        } else {
            (State::Rejected, t!("{name} rejected it.", name))
        };
        if state == State::Rejected && !role.may(Action::Approve) {
            return Err(Error::Forbidden(t!(
                "Only {who} can reject another's request.",
                who = Action::Approve.who_may()
            )));
        }
        let request = require_pending(change, id)?;
        let note = note.then(reason.map(|reason| t!("Reason: {reason}", reason)));
        close_unapproved(change, &request, state, &note).map(|()| state)
    })
}

/// The job that lapses stale requests. It deletes the queued review jobs, itself included, and schedules a new one for
/// the next lapse. Rescheduling itself instead could miss a change made while it runs.
pub fn review(scope: &Scope) -> Result<()> {
    scope.write(Action::RunJob, |change| {
        change.cancel_jobs(jobs::APPROVALS_SUBJECT)?;
        lapse_stale(change)?;
        let lapse_times: Vec<_> =
            all_waiting(change)?.iter().map(|request| request.lapses_at(change)).collect::<Result<_>>()?;
        lapse_times
            .into_iter()
            .min()
            .map_or(Ok(()), |at| change.schedule(&Job::ReviewApprovals, jobs::APPROVALS_SUBJECT, at))
    })
}

/// Lapses a request that has expired, or whose requester has lost permission. It also lapses a request that no rule
/// requires any more, if the requester is the only possible approver.
pub(super) fn lapse_stale(change: &mut Change) -> Result<()> {
    let waiting = all_waiting(change)?;
    let approvers = if waiting.is_empty() { Vec::new() } else { memberships::owner_and_admins(change)? };
    for request in waiting {
        if change.earliest_possible_now() >= request.expires_at() {
            close_unapproved(change, &request, State::Lapsed, &expiry_note())?;
        } else if request.requester(change)?.is_none() {
            close_unapproved(change, &request, State::Lapsed, &REQUESTER_LOST_PERMISSION)?;
        } else if approvers == [request.asker_id]
            && !change.in_mode(Mode::Live, |view| still_needs_approval(view, &request))?
        {
            let note = t!("No rule requires approval for it now, so it can simply be done again.");
            close_unapproved(change, &request, State::Lapsed, &note)?;
        }
    }
    Ok(())
}

fn still_needs_approval(view: &mut View, request: &Request) -> Result<bool> {
    let rules = Rules::of(view)?;
    Ok(match request.kind {
        Kind::Refund | Kind::RefusedReturn => {
            let refund = Refund::get(view, request.action(view)?)?;
            rules.requires_approval_for_refunds(Payment::get(view, refund.payment_id)?.refund_total_plus(0))
        }
        Kind::Suspense => rules.requires_approval_for_refunds(
            Suspense::get(view, request.about.parse().map_err(Error::internal)?)?.money(),
        ),
        Kind::PaymentMethod | Kind::PayoutAccount => rules.covers_destinations,
        Kind::Rule => false,
    })
}

/// Lapses a user's requests, including those made with their API keys.
pub(super) fn lapse_requests_by(change: &mut Change, user: UserId) -> Result<()> {
    let mut user_requests = all_waiting(change)?.into_iter().filter(|request| request.asker_id == user);
    user_requests
        .try_for_each(|request| close_unapproved(change, &request, State::Lapsed, &t!("Whoever asked has left.")))
}

pub(super) fn lapse_at_archive(change: &mut Change) -> Result<()> {
    all_waiting(change)?
        .iter()
        .try_for_each(|request| close_unapproved(change, request, State::Lapsed, &t!("The workspace was archived.")))
}

pub(super) fn all_waiting(view: &mut View) -> Result<Vec<Request>> {
    Ok(approvals::waiting(view, Paging::newest(u16::MAX))?.rows)
}

fn require_pending(change: &mut Change, id: ApprovalId) -> Result<Request> {
    let request = Request::get(change, id)?;
    let note = request
        .closing_note
        .as_ref()
        .map(ToPhrase::to_phrase)
        .or_else(|| (change.now >= request.expires_at()).then(expiry_note));
    note.map_or(Ok(request), |note| Err(Error::conflict(t!("This request is no longer waiting.").then(note))))
}

fn close_unapproved(change: &mut Change, request: &Request, state: State, note: &Phrase) -> Result<()> {
    request.close(change, state, note)?;
    match request.kind {
        Kind::Refund => {
            change.in_live_mode(|change| refunds::fail_unapproved(change, request.action(change)?, state, note))
        }
        // These kinds have nothing to undo.
        Kind::Suspense | Kind::RefusedReturn | Kind::PaymentMethod | Kind::PayoutAccount | Kind::Rule => Ok(()),
    }
}

fn expiry_note() -> Phrase {
    t!("Nobody answered within {term}.", term = approvals::LIFETIME)
}
