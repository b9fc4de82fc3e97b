//! When the managed balance is paid out, and what the operator says has become of a payout.

use diesel::prelude::*;

use super::Hold;
use super::{record::BillingRecord, schedule::Schedule};
use crate::{
    error::{Error, Result, parse_fields},
    jobs::Job,
    language::{Phrase, ToPhrase},
    ledger::{self, Cause, Sums},
    mail::Letter,
    payments::balance::{self, PAYOUT_JOBS, Payout, PayoutStatus as Status},
    store::schema::payouts,
    team::mailing,
    values::{Currency, Instant, Mode, PayoutId, text},
    webhooks::EventKind,
    workspaces::{Action, Change, Scope, View, owned},
};

/// Returns when to look again if it is not yet time. It looks every midnight, since the schedule can change.
pub fn pay_out(scope: &Scope, waiting_since: Instant) -> Result<Option<Instant>> {
    scope.write(Action::RunJob, |change| {
        let (record, zone) = (BillingRecord::get(change)?, change.workspace.timezone);
        let (is_due, midnight) = (
            change.now >= record.schedule().next_after(waiting_since, zone),
            Schedule::Daily.next_after(change.now, zone),
        );
        let may_go = is_due && record.payout_hold(change).is_none();
        let Some(sealed_account) = record.sealed_payout_account.filter(|_| may_go) else { return Ok(Some(midnight)) };
        let (sums, kept) = (Sums::load(change)?, balance::kept_for_refunds(change)?);
        for money in balance::all(&sums).into_iter().filter(|money| money.minor > 0 && !kept.contains(&money.currency))
        {
            Payout::set_aside(change, &sums, money.currency, sealed_account.clone())?;
        }
        change.cancel_jobs(PAYOUT_JOBS)?;
        if kept.is_empty() {
            Ok(None)
        } else {
            change.schedule(&Job::PayOut { waiting_since: change.now }, PAYOUT_JOBS, midnight).map(|()| None)
        }
    })
}

pub fn follow_books(scope: &Scope) -> Result<()> {
    scope.write(Action::RunJob, catch_up)
}

pub(super) fn catch_up(change: &mut Change) -> Result<()> {
    let mut below_zero = balance::all(&Sums::load(change)?).into_iter().filter(|money| money.minor < 0);
    below_zero.try_for_each(|money| balance::fell(change, money.currency, None))
}

/// Why a payout that is due may not be sent just now.
pub fn hold(view: &mut View, currency: Currency) -> Result<Option<Hold>> {
    let is_kept = view.in_mode(Mode::Live, balance::kept_for_refunds)?.contains(&currency);
    Ok(BillingRecord::get(view)?.payout_hold(view).or(is_kept.then_some(Hold::Refund)))
}

/// The first release left a payout that was due with the account of its day.
pub fn follow_account(change: &mut Change) -> Result<()> {
    BillingRecord::get(change)?.sealed_payout_account.map_or(Ok(()), |account| redirect_pending(change, &account))
}

pub(super) fn redirect_pending(change: &mut Change, sealed_account: &str) -> Result<()> {
    let pending =
        owned!(change, payouts).filter(payouts::mode.eq(Mode::Live)).filter(payouts::status.eq(Status::Pending));
    Ok(diesel::update(pending).set(payouts::sealed_account.eq(sealed_account)).execute(change.db()).map(drop)?)
}

/// From here on its amount and its account are fixed.
pub fn mark_in_transit(scope: &Scope, id: PayoutId, reference: &str) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        parse_fields!(reference = text::optional(reference, |reference| text::line(reference, 100)));
        let mut payout = open(change, id, &[Status::Pending])?;
        payout.bank_reference = reference;
        send(change, &mut payout)?;
        payout.announce(
            change,
            "payout.sent",
            deed!("{actor} sent a payout of {amount}.", amount = payout.money()),
            EventKind::PayoutUpdated,
        )?;
        Ok(payout)
    })
}

pub fn mark_paid(scope: &Scope, id: PayoutId, reference: &str) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        parse_fields!(reference = text::line(reference, 100));
        let mut payout = open(change, id, &[Status::Pending, Status::InTransit])?;
        if payout.status == Status::Pending {
            send(change, &mut payout)?;
        }
        (payout.status, payout.bank_reference, payout.paid_at) =
            (Status::Paid, Some(reference.clone()), Some(change.now));
        ledger::post(change, Cause::PayoutPaid.of(payout.money(), id))?;
        payout.announce(
            change,
            "payout.paid",
            deed!("{actor} paid out {amount}.", amount = payout.money()),
            EventKind::PayoutPaid,
        )?;
        let letter = Letter::new(t!(
            "{amount} was paid out for {workspace}",
            amount = payout.money(),
            workspace = change.workspace.name
        ))
        .say(t!("It has been sent to your payout account."))
        .fact(t!("Bank reference"), reference);
        tell_owner(change, payout, letter)
    })
}

pub fn mark_failed(scope: &Scope, id: PayoutId, reason: &str) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        if Payout::get(change, id)?.status == Status::Paid && reason.trim().is_empty() {
            return Err(Error::conflict(english!(
                "This payout is paid already. If the money has come back, say why with --reason."
            )));
        }
        let payout =
            give_back(change, id, &[Status::Pending, Status::InTransit, Status::Paid], Status::Failed, reason)?;
        payout.announce(
            change,
            "payout.failed",
            deed!("{actor} said that a payout of {amount} failed.", amount = payout.money()),
            EventKind::PayoutFailed,
        )?;
        let subject = t!(
            "A payout of {amount} for {workspace} failed",
            amount = payout.money(),
            workspace = change.workspace.name
        );
        let letter = returned_letter(subject, &payout).say(t!("Check that the payout account is right."));
        tell_owner(change, payout, letter)
    })
}

pub fn cancel(scope: &Scope, id: PayoutId, reason: &str) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        let payout = give_back(change, id, &[Status::Pending], Status::Cancelled, reason)?;
        payout.announce(
            change,
            "payout.cancelled",
            deed!("{actor} cancelled a payout of {amount}.", amount = payout.money()),
            EventKind::PayoutCancelled,
        )?;
        let subject = t!(
            "A payout of {amount} for {workspace} was cancelled",
            amount = payout.money(),
            workspace = change.workspace.name
        );
        let letter = returned_letter(subject, &payout);
        tell_owner(change, payout, letter)
    })
}

fn open(change: &mut Change, id: PayoutId, allowed: &[Status]) -> Result<Payout> {
    catch_up(change)?;
    let payout = Payout::get(change, id)?;
    Err(Error::conflict(match (payout.status, &payout.bank_reference) {
        (status, _) if allowed.contains(&status) => return Ok(payout),
        (Status::Paid, Some(earlier)) => english!("This payout is paid already, with the reference {earlier}."),
        (Status::InTransit, _) => english!("This payout is in transit. Mark it as paid or as failed."),
        (status, _) => {
            english!("This payout is marked as {status}.").then(payout.remark.as_ref().map(ToPhrase::to_phrase))
        }
    }))
}

fn send(change: &mut Change, payout: &mut Payout) -> Result<()> {
    if let Some(hold) = hold(change, payout.money().currency)? {
        return Err(Error::conflict(hold.label()));
    }
    (payout.status, payout.sent_at) = (Status::InTransit, Some(change.now));
    ledger::post(change, Cause::PayoutSent.of(payout.money(), payout.id))
}

fn give_back(change: &mut Change, id: PayoutId, allowed: &[Status], status: Status, reason: &str) -> Result<Payout> {
    parse_fields!(reason = text::optional(reason, |reason| text::line(reason, 300)));
    let mut payout = open(change, id, allowed)?;
    let cause = match payout.status {
        Status::Paid => Cause::PayoutReturned,
        Status::InTransit => Cause::PayoutFailed,
        _ => Cause::PayoutReduced,
    };
    ledger::post(change, cause.of(payout.money(), id))?;
    (payout.status, payout.remark, payout.paid_at) =
        (status, reason.map(|reason| Phrase::Verbatim(reason).into()), None);
    balance::rose(change).map(|()| payout)
}

fn returned_letter(subject: Phrase, payout: &Payout) -> Letter {
    Letter::new(subject)
        .say(t!("The money is back in your balance, and goes out with the next payout."))
        .fact(t!("Reason"), payout.remark.as_ref().map_or(t!("None given"), ToPhrase::to_phrase))
}

fn tell_owner(change: &mut Change, payout: Payout, letter: Letter) -> Result<Payout> {
    let letter = letter
        .fact(t!("at a bank" | "Account"), payout.account(change)?.masked())
        .button(t!("See what it is made of"), change.link_to(&format!("/payouts/{}?mode=live", payout.id)));
    mailing::to_owner(change, payout.id.as_str(), letter).map(|()| payout)
}
