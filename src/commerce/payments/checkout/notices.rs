//! The text of emails about a checkout.

use super::Session;
use crate::commerce::payments::new_mail;
use crate::infra::mail::Mail;
use crate::tenancy::workspaces::Change;
use crate::types::paths::{self, PathPattern};

pub fn transfer_reported(change: &Change, session: &Session) -> Mail {
    new_mail(
        change,
        t!(
            "Confirm a bank transfer of {amount} to {workspace}",
            amount = session.money(),
            workspace = change.workspace.name
        ),
    )
    .paragraph(t!(
        "A buyer says that they have paid. Look for the money in your bank account, and confirm it once it is there."
    ))
    .fact(t!("For"), session.title())
    .fact(t!("Reference"), &session.reference)
    .button(t!("Review the transfer"), change.link_to(&paths::CHECKOUT.with(session.id).query("mode", change.mode)))
}

pub fn transfer_not_confirmed(change: &Change, business: &str, session: &Session) -> Mail {
    new_mail(change, t!("{business} did not confirm your transfer", business))
        .paragraph(t!(
            "{business} has cancelled this checkout. If you did send the money, contact them and quote the reference.",
            business
        ))
        .fact(t!("Amount"), session.money())
        .fact(t!("Reference"), &session.reference)
        .button(t!("View the checkout"), session.url(change))
}
