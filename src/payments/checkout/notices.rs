//! The wording of mails about a checkout.

use super::Session;
use crate::{mail::Letter, payments::letter, workspaces::Change};

pub fn transfer_reported(change: &Change, session: &Session) -> Letter {
    letter(change, format!("Confirm a bank transfer of {} to {}", session.money(), change.workspace.name))
        .say("A buyer says that they have paid. Look for the money in your bank account, and confirm it once it is there.")
        .fact("For", session.title())
        .fact("Reference", session.reference())
        .button("Review the transfer", change.link_to(&format!("/checkout-sessions/{}?mode={}", session.id, change.mode)))
}

pub fn transfer_not_confirmed(change: &Change, business: &str, session: &Session) -> Letter {
    letter(change, format!("{business} did not confirm your transfer"))
        .say(format!(
            "{business} has cancelled this checkout. If you did send the money, contact them and quote the reference."
        ))
        .fact("Amount", session.money())
        .fact("Reference", session.reference())
}
