use super::complete::complete;
use super::{Options, Session, Status, options};
use crate::commerce::payments::methods::Method;
use crate::commerce::payments::simulator::Simulator;
use crate::commerce::payments::{require_accepting_payments, suspense};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::{SessionId, text, text_enum};

text_enum! {
    pub enum Outcome { Succeed = "succeed" as "Succeed", Fail = "fail" as "Fail" }
}

/// A buyer pays through the simulator. A failure is an error, and leaves the checkout open as a declined card would.
pub fn simulate(scope: &Scope, id: SessionId, outcome: Outcome, email: &str) -> Result<()> {
    let pay = |change: &mut Change| {
        let (session, simulator) = begin_paying(change, id, email, |options| options.simulator)?;
        pretend(change, simulator, session, outcome).map(drop)
    };
    if outcome == Outcome::Succeed {
        return scope.write(Action::Pay, pay);
    }
    // Written without the idempotency key, so that the buyer can submit the same form again.
    scope.clone().with_idempotency_key(None).write(Action::Pay, pay)?;
    Err(Error::conflict(t!("The simulator declined this payment. Nothing was charged, and you can try again.")))
}

/// Like [`simulate`], for a merchant's automated test. Returns the checkout, whatever the outcome.
pub fn simulate_buyer(scope: &Scope, id: SessionId, outcome: Outcome) -> Result<Session> {
    scope.write(Action::ManageCommerce, |change| {
        Session::get(change, id)?;
        let simulator = Simulator::require(change)?;
        let (session, ()) = begin_paying(change, id, "", |_| Some(()))?;
        pretend(change, simulator, session, outcome)
    })
}

fn pretend(change: &mut Change, _: Simulator, session: Session, outcome: Outcome) -> Result<Session> {
    match outcome {
        Outcome::Succeed => complete(change, session, Method::Simulator).map(|(session, _)| session),
        Outcome::Fail => session.report_failed_payment(change).map(|()| session),
    }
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
