use super::complete::complete;
use super::{Options, Session, Status, notices, options};
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::{invoices, require_accepting_payments, suspense};
use crate::tenancy::team::notify;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::{SessionId, text};

/// Pays through the test mode simulator. A failure leaves the checkout open, as a declined card would.
pub fn simulate(scope: &Scope, id: SessionId, succeeds: bool, email: &str) -> Result<()> {
    let begin = |change: &mut Change| begin_paying(change, id, email, |options| options.has_simulator.then_some(()));
    if succeeds {
        return scope.write(Action::Pay, |change| {
            let (session, ()) = begin(change)?;
            complete(change, session, Method::Simulator).map(drop)
        });
    }
    let declined =
        || Error::conflict(t!("The simulator declined this payment. Nothing was charged, and you can try again."));
    // Written without the idempotency key, so that the buyer can submit the same form again.
    scope.clone().with_idempotency_key(None).write(Action::Pay, |change| match begin(change)? {
        // Only an invoice has a failure event to commit. For any other checkout the write is rolled back.
        (session @ Session { invoice_id: Some(_), .. }, ()) => session.report_failed_payment(change),
        _ => Err(declined()),
    })?;
    Err(declined())
}

/// Records that the buyer says they have made the bank transfer.
pub fn report_transfer(scope: &Scope, id: SessionId, email: &str) -> Result<()> {
    scope.write(Action::Pay, |change| {
        let (mut session, _) = begin_paying(change, id, email, |options| options.bank_transfer)?;
        session.method = Some(Method::BankTransfer);
        session.set_status(change, Status::PendingReview)?;
        change.audit(Entry::in_mode(
            AuditAction::CheckoutSessionTransferReported,
            id,
            audit_msg!("{actor} reported a bank transfer of {amount}.", amount = session.money()),
        ))?;
        let mail = notices::transfer_reported(change, &session);
        notify::to_owner(change, id.as_str(), mail)
    })
}

/// The merchant confirms that a reported bank transfer has arrived.
pub fn confirm_transfer(scope: &Scope, id: SessionId) -> Result<Session> {
    scope.write(Action::ManageCommerce, |change| {
        let session = Session::get(change, id)?;
        if session.status != Status::PendingReview {
            return Err(session.status_error(change));
        }
        complete(change, session, Method::BankTransfer).map(|(session, _)| session)
    })
}

/// The merchant records a bank transfer that arrived late, or that the buyer never reported.
pub fn record_transfer(scope: &Scope, id: SessionId) -> Result<Session> {
    scope.write(Action::ManageCommerce, |change| {
        let session = Session::get(change, id)?;
        if session.status != Status::PendingReview {
            require_transfer_possible(change, &session)?;
        }
        complete(change, session, Method::BankTransfer).map(|(session, _)| session)
    })
}

/// Fails unless a bank transfer could have been made for this checkout, and its money is still owed.
pub fn require_transfer_possible(view: &mut View, session: &Session) -> Result<()> {
    if matches!(session.status, Status::Completed | Status::PendingReview) {
        return Err(session.status_error(view));
    } else if options(view, session)?.bank_transfer.is_none() {
        return Err(Error::conflict(t!("This checkout does not take bank transfers.")));
    }
    let Some(invoice) = session.invoice_id else { return Ok(()) };
    invoices::Invoice::get(view, invoice)?.require_payable()?;
    let reported = super::reported_transfer_for_invoice(view, invoice)?;
    reported.map_or(Ok(()), |_| {
        Err(Error::conflict(t!("The buyer has reported a transfer for its invoice. Confirm that one.")))
    })
}

/// Loads an open checkout, and returns it with the payment option that `choose` picks. Unless `email` is blank, it is
/// set as the buyer's address but not saved. Fails with `NotFound` if `choose` returns `None`.
pub fn begin_paying<T>(
    change: &mut Change,
    id: SessionId,
    email: &str,
    choose: impl FnOnce(Options) -> Option<T>,
) -> Result<(Session, T)> {
    require_accepting_payments(change)?;
    let session = Session::get(change, id)?;
    let chosen = choose(options(change, &session)?).ok_or(Error::NotFound)?;
    if session.status(change.now) != Status::Open {
        return Err(session.status_error(change));
    }
    if let Some(held) = suspense::held_for_checkout_or_invoice(change, Some(id), session.invoice_id)? {
        return Err(Error::conflict(t!(
            "{amount} has arrived for this already. Please do not pay again.",
            amount = held.money()
        )));
    }
    parse_fields!(email = text::optional(email, str::parse));
    Ok((Session { buyer_email: email.or(session.buyer_email), ..session }, chosen))
}
