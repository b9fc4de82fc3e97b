use super::complete::complete;
use super::{Options, Session, Status, options};
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::{require_accepting_payments, suspense};
use crate::tenancy::workspaces::{Action, Change, Scope};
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
    require_nothing_in_suspense(change, &session)?;
    parse_fields!(email = text::optional(email, str::parse));
    Ok((Session { buyer_email: email.or(session.buyer_email), ..session }, chosen))
}

pub(super) fn require_nothing_in_suspense(change: &mut Change, session: &Session) -> Result<()> {
    match suspense::held_for_checkout_or_invoice(change, Some(session.id), session.invoice_id)? {
        Some(held) => Err(Error::conflict(t!(
            "{amount} has arrived for this already. Please do not pay again.",
            amount = held.money()
        ))),
        None => Ok(()),
    }
}
