//! A buyer's money that the operator's account is returning from suspense. It stays set aside if the provider refuses,
//! since the balance would pay it out to the merchant.

use diesel::prelude::*;

use super::{Refund, Status, Wait, Way, asking::draft, ending, recount};
use crate::{
    error::Result,
    language::Phrase,
    ledger::{self, Cause},
    payments::payment::Payment,
    store::schema::refunds,
    workspaces::{Change, View, audit::Entry, in_mode},
};

/// Fails a refund that its provider will not make. A return is followed by one that is never sent, and waits for a person.
pub fn refused(change: &mut Change, refund: &mut Refund, why: Phrase) -> Result<()> {
    ending::fail(change, refund, why)?;
    let payment = Payment::get(change, refund.payment_id)?;
    if !payment.is_managed_return() {
        return Ok(());
    }
    let again = draft(change, &payment, refund.amount, refund.reason, &Way::Regardless);
    let again = Refund { waits_for: Some(Wait::Operator), ..again };
    again.insert(change)?;
    ledger::post(change, again.posting(Cause::RefundSetAside))?;
    let (amount, why) = (again.money(), Wait::Operator.label());
    change.audit(Entry::in_mode(
        "refund.waiting",
        again.id,
        deed!("{actor} is holding a refund of {amount}. {why}", amount, why),
    ))?;
    recount(change, payment.id).map(drop)
}

/// The oldest first.
pub fn stuck_returns(view: &mut View) -> Result<Vec<Refund>> {
    let pending = in_mode!(view, refunds).filter(refunds::status.eq(Status::Pending));
    let stuck = pending.filter(refunds::waits_for.eq(Wait::Operator)).order(refunds::id);
    Ok(stuck.select(Refund::as_select()).load(view.db())?)
}
