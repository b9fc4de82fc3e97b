//! The operator's updates to a payout's status.

use diesel::dsl::not;
use diesel::prelude::*;

use super::hold;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::ledger::{self, Cause, Sums};
use crate::commerce::payments::balance::{self, Payout, PayoutStatus as Status};
use crate::commerce::webhooks::EventKind;
use crate::infra::db::installation;
use crate::infra::db::schema::payouts;
use crate::infra::mail::Mail;
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::AuditAction;
use crate::tenancy::workspaces::{Action, Change, Scope, in_mode};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::paths::{self, PathPattern};
use crate::types::values::{BatchId, Money, PayoutId, text};

/// Marks a payout as sent. From now on its amount and its bank account cannot change.
pub fn mark_in_transit(scope: &Scope, id: PayoutId, reference: &str, batch: Option<BatchId>) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        parse_fields!(reference = text::optional(reference, |reference| text::line(reference, 100)));
        let mut payout = require_status(change, id, &[Status::Pending])?;
        if let Some(hold) = hold(change, payout.money().currency)? {
            return Err(Error::conflict(english!("Payouts are {hold}.")));
        }
        payout.bank_reference = reference;
        payout.batch_id = batch;
        book_as_in_transit(change, &mut payout)?;
        payout.save_and_emit(
            change,
            AuditAction::PayoutSent,
            audit_msg!("{actor} sent a payout of {amount}.", amount = payout.money()),
            EventKind::PayoutUpdated,
        )?;
        let subject = t!(
            "A payout of {amount} for {workspace} is on its way",
            amount = payout.money(),
            workspace = change.workspace.name
        );
        let mail = Mail::new(subject).paragraph(t!("The operator is sending it to your payout account."));
        notify_owner(change, payout, mail)
    })
}

pub fn mark_paid(scope: &Scope, id: PayoutId, reference: &str) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        parse_fields!(reference = text::line(reference, 100));
        let payout = require_status(change, id, &[Status::InTransit])?;
        book_as_paid(change, payout, reference)
    })
}

/// Records a bank transfer that the books lack: one that a backup restore lost, or one that was wrongly marked as failed.
/// It may exceed the balance, if the payments behind it were lost too.
pub fn record_sent(scope: &Scope, money: Money, reference: &str) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        parse_fields!(reference = text::line(reference, 100));
        let has_same_amount = |payout: &Payout| payout.money() == money;
        let paid = balance::live_payouts_with_status(change, &[Status::Paid])?;
        let is_same_transfer = |payout: &&Payout| {
            payout.money().currency == money.currency
                && payout.bank_reference.as_ref().is_some_and(|recorded| recorded.eq_ignore_ascii_case(&reference))
        };
        if let Some(earlier) = paid.iter().find(is_same_transfer) {
            return Err(Error::conflict(english!(
                "That transfer is booked already, as {} for {}. \
                 If that is wrong, undo it with `payouts mark-failed` first.",
                earlier.id,
                earlier.money()
            )));
        }
        let is_after_restore =
            change.workspace.backup_taken_at.is_some() || installation::are_payouts_held(change.db())?;
        if !rebook_failed_payout(change, money)? && !is_after_restore {
            return Err(Error::conflict(english!(
                "This is only for after a restore, or once for each payout of this amount that was wrongly marked as \
                 failed. Otherwise use `payouts mark-in-transit`, and then `mark-paid`."
            )));
        }
        let due = balance::live_payouts_with_status(change, &[Status::Pending])?.into_iter().find(has_same_amount);
        let may_be_this_transfer = |sent: &Payout| {
            has_same_amount(sent)
                && sent.bank_reference.as_ref().is_none_or(|recorded| recorded.eq_ignore_ascii_case(&reference))
        };
        // Prefer a payout in transit with this reference, then a pending one of this amount, then one in transit with
        // no reference. If there is none, create one.
        if let Some(sent) = balance::live_payouts_with_status(change, &[Status::InTransit])?
            .into_iter()
            .find(may_be_this_transfer)
            .filter(|sent| due.is_none() || sent.bank_reference.is_some())
        {
            return book_as_paid(change, sent, reference);
        }
        let mut payout = match due {
            Some(due) => due,
            None => {
                let account = BillingRecord::get(change)?.sealed_payout_account;
                let account = account
                    .ok_or_else(|| Error::conflict(english!("Ask its Owner to enter the payout account first.")))?;
                let sums = Sums::load(change)?;
                Payout::set_aside(change, &sums, money, account)?
            }
        };
        book_as_in_transit(change, &mut payout)?;
        let payout = book_as_paid(change, payout, reference)?;
        balance::after_decrease(change, money.currency, None).map(|()| payout)
    })
}

/// Marks a sent and failed payout of that amount as having arrived after all. Returns false if none is left to mark.
fn rebook_failed_payout(change: &mut Change, money: Money) -> Result<bool> {
    let failed = balance::live_payouts_with_status(change, &[Status::Failed])?;
    for payout in failed.iter().filter(|payout| payout.money() == money && payout.sent_at.is_some()) {
        let row = in_mode!(change, payouts).filter(payouts::id.eq(payout.id)).filter(not(payouts::is_rebooked));
        if diesel::update(row).set(payouts::is_rebooked.eq(true)).execute(change.db())? > 0 {
            return Ok(true);
        }
    }
    Ok(false)
}

fn book_as_paid(change: &mut Change, mut payout: Payout, reference: String) -> Result<Payout> {
    payout.status = Status::Paid;
    payout.bank_reference = Some(reference.clone());
    payout.paid_at = Some(change.now);
    let amount = payout.money();
    ledger::post(change, Cause::PayoutPaid.posting(amount, payout.id))?;
    payout.save_and_emit(
        change,
        AuditAction::PayoutPaid,
        audit_msg!("{actor} paid out {amount}.", amount),
        EventKind::PayoutPaid,
    )?;
    let mail = Mail::new(t!("{amount} was paid out for {workspace}", amount, workspace = change.workspace.name))
        .paragraph(t!("It has been sent to your payout account."))
        .fact(t!("Bank reference"), reference);
    notify_owner(change, payout, mail)
}

pub fn mark_failed(scope: &Scope, id: PayoutId, reason: &str) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        if Payout::get(change, id)?.status == Status::Paid && reason.trim().is_empty() {
            return Err(Error::conflict(english!(
                "This payout is paid already. If the money has come back, say why with --reason."
            )));
        }
        let payout =
            return_to_balance(change, id, &[Status::Pending, Status::InTransit, Status::Paid], Status::Failed, reason)?;
        payout.save_and_emit(
            change,
            AuditAction::PayoutFailed,
            audit_msg!("{actor} said that a payout of {amount} failed.", amount = payout.money()),
            EventKind::PayoutFailed,
        )?;
        let subject = t!(
            "A payout of {amount} for {workspace} failed",
            amount = payout.money(),
            workspace = change.workspace.name
        );
        let mail = back_in_balance_mail(subject, &payout).paragraph(t!("Check that the payout account is right."));
        notify_owner(change, payout, mail)
    })
}

pub fn cancel(scope: &Scope, id: PayoutId, reason: &str) -> Result<Payout> {
    scope.write(Action::RunJob, |change| {
        let payout = return_to_balance(change, id, &[Status::Pending], Status::Cancelled, reason)?;
        payout.save_and_emit(
            change,
            AuditAction::PayoutCancelled,
            audit_msg!("{actor} cancelled a payout of {amount}.", amount = payout.money()),
            EventKind::PayoutCancelled,
        )?;
        let subject = t!(
            "A payout of {amount} for {workspace} was cancelled",
            amount = payout.money(),
            workspace = change.workspace.name
        );
        let mail = back_in_balance_mail(subject, &payout);
        notify_owner(change, payout, mail)
    })
}

fn require_status(change: &mut Change, id: PayoutId, allowed: &[Status]) -> Result<Payout> {
    let payout = Payout::get(change, id)?;
    Err(Error::conflict(match (payout.status, &payout.bank_reference) {
        (status, _) if allowed.contains(&status) => return Ok(payout),
        (Status::Paid, Some(earlier)) => english!("This payout is paid already, with the reference {earlier}."),
        (Status::Pending, _) => english!(
            "This payout is not in transit, so its amount and its account can still change. \
             Run `payouts mark-in-transit {id}` first, and send exactly what that prints."
        ),
        (Status::InTransit, _) => english!("This payout is in transit. Mark it as paid or as failed."),
        (status, _) => {
            english!("This payout is marked as {status}.").then(payout.remark.as_ref().map(ToPhrase::to_phrase))
        }
    }))
}

/// Books the payout as in transit. The caller saves it, and the operator makes the transfer.
fn book_as_in_transit(change: &mut Change, payout: &mut Payout) -> Result<()> {
    payout.status = Status::InTransit;
    payout.sent_at = Some(change.now);
    ledger::post(change, Cause::PayoutSent.posting(payout.money(), payout.id))
}

/// Moves the amount of a payout in one of the `allowed` statuses back to the balance, and gives the payout the new
/// `status`. The caller saves it.
fn return_to_balance(
    change: &mut Change,
    id: PayoutId,
    allowed: &[Status],
    status: Status,
    reason: &str,
) -> Result<Payout> {
    parse_fields!(reason = text::optional(reason, |reason| text::line(reason, 300)));
    let mut payout = require_status(change, id, allowed)?;
    let cause = match payout.status {
        Status::Paid => Cause::PayoutReturned,
        Status::InTransit => Cause::PayoutFailed,
        _ => Cause::PayoutReduced,
    };
    ledger::post(change, cause.posting(payout.money(), id))?;
    (payout.status, payout.remark, payout.paid_at) =
        (status, reason.map(|reason| Phrase::Verbatim(reason).into()), None);
    balance::after_increase(change).map(|()| payout)
}

fn back_in_balance_mail(subject: Phrase, payout: &Payout) -> Mail {
    Mail::new(subject)
        .paragraph(t!("The money is back in your balance, and goes out with the next payout."))
        .fact(t!("Reason"), payout.remark.as_ref().map_or(t!("None given"), ToPhrase::to_phrase))
}

fn notify_owner(change: &mut Change, payout: Payout, mail: Mail) -> Result<Payout> {
    let mail = mail
        .fact(t!("at a bank" | "Account"), payout.account(change)?.masked())
        .button(t!("See the breakdown"), change.link_to(&paths::PAYOUT.with(payout.id).query("mode", "live")))
        .with_support_contact();
    notify::to_owner(change, payout.id.as_str(), mail).map(|()| payout)
}
