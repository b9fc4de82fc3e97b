//! What an ownership transfer does to a workspace's money and security settings.

use super::{approval_decisions, notices};
use crate::commerce::billing::invoices::{self, FeeInvoice};
use crate::commerce::billing::payout_account;
use crate::commerce::billing::record::BillingRecord;
use crate::commerce::ledger::Sums;
use crate::commerce::payments::balance::{self, Payout, PayoutStatus};
use crate::commerce::payments::methods::{self, Edit, Method};
use crate::commerce::webhooks::endpoints;
use crate::identity::users::{self, Person};
use crate::tenancy::sso;
use crate::tenancy::team::handover_review::{self, Item};
use crate::tenancy::team::{members, transfers};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, ScimToken, Scope, View, keys};
use crate::types::error::{Error, FieldError, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{Mode, Money, text_enum};

/// The money that goes with the workspace, which both sides see before the transfer.
pub struct Finances {
    pub balances: Vec<Money>,
    pub unsent_payouts: Vec<Money>,
    pub open_invoices: Vec<FeeInvoice>,
}

/// An account that live buyers pay into directly, without Plugipay holding the money. It may be the former Owner's.
pub struct DirectAccount {
    pub method: Method,
    /// Enough details to tell whose account it is.
    pub facts: Vec<(Phrase, Phrase)>,
    /// A hash that changes whenever the account does.
    pub fingerprint: String,
}

text_enum! {
    pub enum Decision { Keep = "keep" as "Keep", TurnOff = "turn_off" as "Turn off" }
}

/// The choice that the transfer's recipient submitted for one direct account. `decision` is an unparsed [`Decision`].
pub struct Answer<'a> {
    pub decision: &'a str,
    /// The fingerprint of the account as the page showed it.
    pub fingerprint: &'a str,
}

/// Something that the new Owner has yet to review.
pub enum ToReview {
    LegalDetails,
    PaymentMethods,
    /// A mode, and how many of its keys were created before the transfer. `Endpoints` holds the same for webhook
    /// endpoints.
    ApiKeys(Mode, usize),
    Endpoints(Mode, usize),
    FormerOwner(Person),
}

impl Finances {
    pub fn of(view: &mut View) -> Result<Self> {
        let unsent = balance::live_payouts_with_status(view, &[PayoutStatus::Pending])?;
        Ok(Self {
            balances: balance::all(&view.in_mode(Mode::Live, Sums::load)?),
            unsent_payouts: Money::totals(unsent.iter().map(Payout::money)),
            open_invoices: invoices::list(view)?.into_iter().filter(|invoice| invoice.is_open).collect(),
        })
    }
}

pub fn direct_accounts(view: &mut View) -> Result<Vec<DirectAccount>> {
    let live = view.in_mode(Mode::Live, methods::list)?;
    let direct = live.iter().filter(|method| method.kind != Method::Managed).map(|method| {
        let fingerprint = view.platform.key.sign("payment method", &method.setup)?;
        Ok(DirectAccount { method: method.kind, facts: method.setup.identifying_details(), fingerprint })
    });
    direct.collect()
}

/// Accepts the transfer whose id the page showed. Returns whether payouts are paused until the new Owner confirms the
/// payout account.
pub fn accept<'a>(scope: &Scope, shown_transfer_id: &str, answer_for: impl Fn(Method) -> Answer<'a>) -> Result<bool> {
    let accept = |change: &mut Change| {
        let accounts = direct_accounts(change)?;
        transfers::accept(change, shown_transfer_id)?;
        let mut outcomes = Vec::new();
        for (method, decision) in decisions(&accounts, answer_for)? {
            change.in_live_mode(|change| apply_decision(change, method, decision))?;
            outcomes.push((method.label(), if decision == Decision::Keep { t!("Kept") } else { t!("Turned off") }));
        }
        handover_review::remove_item(change, Item::PaymentMethods)?;
        let payouts_paused = on_owner_changed(change)?;
        let owner = members::owner(change)?;
        change
            .mail(owner.recipient(), notices::ownership_received(change, outcomes, payouts_paused))
            .map(|()| payouts_paused)
    };
    scope.unless_member_is_suspended(|| scope.write(Action::AcceptTransfer, accept))
}

/// The decision for each account, or a validation error for every account that lacks one.
fn decisions<'a>(
    accounts: &[DirectAccount],
    answer_for: impl Fn(Method) -> Answer<'a>,
) -> Result<Vec<(Method, Decision)>> {
    let mut decided = Vec::new();
    let mut problems = Vec::new();
    for account in accounts {
        let answer = answer_for(account.method);
        let method = account.method.label();
        let message = match answer.decision.parse() {
            Ok(decision) if answer.fingerprint == account.fingerprint => {
                decided.push((account.method, decision));
                continue;
            }
            Ok(_) => t!("{method} has changed since you opened this page. Check it, and choose again.", method),
            Err(_) => t!("Choose whether to keep {method} or turn it off.", method),
        };
        problems.push(FieldError { field: account.method.to_string(), message });
    }
    if problems.is_empty() { Ok(decided) } else { Err(Error::Invalid(problems)) }
}

/// Applies a decision. Turning an account off needs no approval, since it sends money to nobody.
fn apply_decision(change: &mut Change, method: Method, decision: Decision) -> Result<()> {
    match decision {
        Decision::TurnOff => methods::apply(change, Edit::Remove(method)).map(drop),
        Decision::Keep => {
            let message =
                audit_msg!("{actor} kept the payment method {method} on becoming the Owner.", method = method.label());
            change.audit(Entry::in_mode(AuditAction::PaymentMethodKept, method, message))
        }
    }
}

/// Revokes what only the former Owner could hold or request. Returns whether payouts are paused, since the payout
/// account may be theirs.
pub(super) fn on_owner_changed(change: &mut Change) -> Result<bool> {
    sso::on_owner_changed(change)?;
    change.in_each_mode(methods::former::erase_details)?;
    approval_decisions::lapse_stale(change)?;
    let has_scim_token = ScimToken::valid(change)?.is_some();
    let lacks_recovery_codes = sso::lacks_recovery_codes(change)?;
    if has_scim_token || lacks_recovery_codes {
        let owner = members::owner(change)?;
        change.mail(owner.recipient(), notices::security_inherited(change, has_scim_token, lacks_recovery_codes))?;
    }
    payout_account::pause(change)
}

/// Emails the list of direct accounts to an Owner whom the operator named, and who therefore saw no form.
pub(super) fn notify_of_direct_accounts(change: &mut Change) -> Result<()> {
    let direct = Vec::from_iter(direct_accounts(change)?.iter().map(|account| account.method));
    if direct.is_empty() {
        return Ok(());
    }
    let owner = members::owner(change)?;
    change.mail(owner.recipient(), notices::methods_inherited(change, &direct))
}

/// The review checklist. An item is left out once nothing from before the transfer remains in it.
pub fn left_to_review(view: &mut View) -> Result<Vec<(Item, ToReview)>> {
    let mut remaining = Vec::new();
    for review in handover_review::list(view)? {
        let handed_over_at = review.handed_over_at;
        let found = match review.item {
            Item::LegalDetails => BillingRecord::get(view)?.legal_name.map(|_| ToReview::LegalDetails),
            Item::PaymentMethods => direct_accounts(view)?.first().map(|_| ToReview::PaymentMethods),
            Item::ApiKeys => {
                let count_older = |view: &mut View| {
                    Ok(keys::valid(view)?.iter().filter(|key| key.created_at < handed_over_at).count())
                };
                first_mode_with_any(view, count_older)?.map(|(mode, count)| ToReview::ApiKeys(mode, count))
            }
            Item::Endpoints => {
                let count_older = |view: &mut View| {
                    Ok(endpoints::list(view)?
                        .iter()
                        .filter(|endpoint| endpoint.id.created_at() < handed_over_at)
                        .count())
                };
                first_mode_with_any(view, count_older)?.map(|(mode, count)| ToReview::Endpoints(mode, count))
            }
            Item::FormerOwner => review
                .former_owner_id
                .map(|id| users::person(&view.platform, id))
                .transpose()?
                .map(ToReview::FormerOwner),
        };
        remaining.extend(found.map(|found| (review.item, found)));
    }
    Ok(remaining)
}

/// The first mode with a count above zero. Live mode is checked first, since it matters most.
fn first_mode_with_any(view: &mut View, count: impl Fn(&mut View) -> Result<usize>) -> Result<Option<(Mode, usize)>> {
    for mode in [Mode::Live, Mode::Test] {
        if let found @ 1.. = view.in_mode(mode, &count)? {
            return Ok(Some((mode, found)));
        }
    }
    Ok(None)
}
