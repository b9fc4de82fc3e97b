//! The bank account that payouts go to, and the pause on payouts after an ownership transfer.

use serde_json::json;

use super::flagged_accounts::{self, comparable_number};
use super::payouts;
use super::record::{self, BillingRecord};
use crate::commerce::payments::methods::{BankAccount, BankAccountInput};
use crate::identity::Reauthenticated;
use crate::infra::mail::Mail;
use crate::tenancy::approvals::rules::Rules;
use crate::tenancy::approvals::{self, Approvable, Kind, NewRequest, State};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Alert, Change, Scope};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::Slug;

/// Sets the payout account, or requests approval for it if the workspace's approval rules require that.
pub fn set(scope: &Scope, reauthenticated: &Reauthenticated, input: &BankAccountInput) -> Result<Approvable<()>> {
    scope.write_reauthenticated(Action::ManageBilling, reauthenticated, |change| {
        let account = BankAccount::parse(input)?;
        let old = BillingRecord::get(change)?.payout_account(change)?;
        if !Rules::of(change)?.covers_destinations || old.as_ref() == Some(&account) {
            return apply(change, &account).map(Approvable::Done);
        }
        let summary = t!("request" | "have payouts go to {account}", account = account.masked());
        let facts = [(t!("New account"), Some(account.unmasked())), (t!("In place of"), old.map(|old| old.masked()))];
        let facts = facts.into_iter().filter_map(|(label, value)| Some((label, Phrase::Verbatim(value?)))).collect();
        let request = approvals::request_approval(
            change,
            NewRequest { kind: Kind::PayoutAccount, about: "", summary, facts, action: account },
        )?;
        Ok(Approvable::Waiting { request })
    })
}

/// Saves the account, redirects pending payouts to it, and ends any pause.
pub fn apply(change: &mut Change, account: &BankAccount) -> Result<()> {
    approvals::close_request_about(
        change,
        Kind::PayoutAccount,
        "",
        State::Lapsed,
        &t!("The payout account was set again."),
    )?;
    let old = BillingRecord::get(change)?;
    let old_account = old.payout_account(change)?;
    if old_account.as_ref() == Some(account) && !old.payouts_paused {
        return Ok(());
    }
    let is_new_number = old_account.as_ref().map(comparable_number) != Some(comparable_number(account));
    let is_newly_held = is_new_number && !flagged_accounts::suspended_holders(change, account)?.is_empty();
    let was_account_flagged = if is_new_number { is_newly_held } else { old.was_account_flagged };
    let before = json!({ "payout_account": old_account.map(|old| old.masked()) });
    let encrypted = change.platform.key.encrypt(account)?;
    payouts::redirect_pending(change, &encrypted)?;
    BillingRecord { sealed_payout_account: Some(encrypted), payouts_paused: false, was_account_flagged, ..old }
        .save(change)?;
    record::flag_account_if_suspended(change)?;
    if is_newly_held {
        change.mail_operator(shared_account_mail(&change.workspace.slug))?;
    }

    let entry = Entry::new(
        AuditAction::BillingPayoutAccountChanged,
        change.workspace.id,
        audit_msg!("{actor} changed the payout account."),
    );
    change.audit(entry.before(before).after(json!({ "payout_account": account.masked() })))?;
    change.alert(Alert {
        subject: t!("The payout account of {workspace} was changed", workspace = change.workspace.name),
        message: audit_msg!("{actor} changed where the payouts of {workspace} go.", workspace = change.workspace.name),
        facts: vec![(t!("New account"), Phrase::Verbatim(account.masked()))],
        page: paths::BILLING.into(),
    })
}

fn shared_account_mail(slug: &Slug) -> Mail {
    Mail::new(english!("{slug} has saved the payout account of a suspended workspace")).paragraph(english!(
        "Its payouts are paused. Run `plugipay workspace show {slug}`, and then `workspace suspend` or `workspace trust-account`."
    ))
}

/// Pauses payouts, and returns whether it did. Without a payout account there is nothing to pause.
pub fn pause(change: &mut Change) -> Result<bool> {
    let record = BillingRecord::get(change)?;
    let payouts_paused = record.sealed_payout_account.is_some();
    BillingRecord { payouts_paused, ..record }.save(change).map(|()| payouts_paused)
}

/// Ends the pause after an ownership transfer, keeping the same account.
pub fn confirm(scope: &Scope, reauthenticated: &Reauthenticated) -> Result<()> {
    scope.write_reauthenticated(Action::ManageBilling, reauthenticated, |change| {
        let record = BillingRecord::get(change)?;
        let Some(encrypted) = record.sealed_payout_account.as_ref().filter(|_| record.payouts_paused) else {
            return Ok(());
        };
        payouts::redirect_pending(change, encrypted)?;
        let account = json!({ "payout_account": record.payout_account(change)?.map(|account| account.masked()) });
        BillingRecord { payouts_paused: false, ..record }.save(change)?;
        let message = audit_msg!("{actor} confirmed the payout account, so payouts resume.");
        change
            .audit(Entry::new(AuditAction::BillingPayoutAccountConfirmed, change.workspace.id, message).after(account))
    })
}
