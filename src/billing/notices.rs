//! The wording of mails about billing.

use crate::{mail::Letter, payments::methods::BankAccount, workspaces::Change};

pub fn payout_account_changed(change: &Change, account: &BankAccount) -> Letter {
    let (owner, workspace) = (change.actor.name(), &change.workspace.name);
    Letter::new(format!("The payout account of {workspace} was changed"))
        .say(format!("{owner} changed where the payouts of {workspace} go."))
        .fact("New account", account.masked())
        .button("Open billing", change.link_to("/settings/billing"))
        .footnote("If you did not expect this, check with the Owner at once.")
}
