//! The rules that say which changes need a second person's approval. They apply only in live mode.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Approvable, Kind, NewRequest, State, close_request_about, notices, request_approval};
use crate::identity::Reauthenticated;
use crate::identity::users::{self, Person};
use crate::infra::db::schema::approval_rules;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Alert, Change, Scope, View, memberships, scoped};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::paths;
use crate::types::values::{Amount, Currency, Json, Mode, Money};

#[derive(Default)]
pub struct Rules {
    /// For each currency, the amount in minor units above which refunds need approval.
    refunds_over: BTreeMap<Currency, i64>,
    /// Whether changes to where money goes need approval: the payout account, and the payment methods and their order.
    pub covers_destinations: bool,
}

/// The new value of one rule.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Rule {
    // Refunds above `over`, in minor units, need approval. `None` removes the rule.
    Refunds { currency: Currency, over: Option<i64> },
    Destinations { required: bool },
}

impl Rules {
    pub fn of(view: &mut View) -> Result<Self> {
        let row =
            scoped!(view, approval_rules).select((approval_rules::refunds_over, approval_rules::covers_destinations));
        let row: Option<(Json<BTreeMap<Currency, i64>>, bool)> = row.first(view.db()).optional()?;
        Ok(row
            .map(|(limits, covers_destinations)| Self { refunds_over: (*limits).clone(), covers_destinations })
            .unwrap_or_default())
    }

    /// The rules that apply in the view's mode.
    pub fn in_force(view: &mut View) -> Result<Self> {
        if view.mode == Mode::Live { Self::of(view) } else { Ok(Self::default()) }
    }

    pub fn refund_limits(&self) -> Vec<Money> {
        self.refunds_over.iter().map(|(currency, minor)| currency.of(minor)).collect()
    }

    pub fn refund_limit(&self, currency: Currency) -> Option<Money> {
        self.refunds_over.get(&currency).map(|minor| currency.of(minor))
    }

    /// Whether refunds that add up to `total` need approval.
    pub fn requires_approval_for_refunds(&self, total: Money) -> bool {
        self.refund_limit(total.currency).is_some_and(|limit| total.minor > limit.minor)
    }

    pub fn is_empty(&self) -> bool {
        self.refunds_over.is_empty() && !self.covers_destinations
    }

    /// `Greater` if `rule` is stricter than the current one.
    fn compare_strictness(&self, rule: Rule) -> Ordering {
        match rule {
            Rule::Refunds { currency, over } => {
                self.refunds_over.get(&currency).unwrap_or(&i64::MAX).cmp(&over.unwrap_or(i64::MAX))
            }
            Rule::Destinations { required } => required.cmp(&self.covers_destinations),
        }
    }
}

impl Rule {
    /// Parses the refund rule from a form. A blank amount removes the rule.
    pub fn for_refunds(refunds_over: &str, currency: Currency) -> Result<Self> {
        parse_fields!(refunds_over = Amount::typed(refunds_over).map(|sum| sum.zero_or_more(currency)).transpose());
        Ok(Self::Refunds { currency, over: refunds_over })
    }

    /// The `about` value of a request to change this rule.
    fn request_topic(self) -> String {
        match self {
            Self::Refunds { currency, .. } => currency.to_string(),
            Self::Destinations { .. } => "destinations".into(),
        }
    }

    fn weakening_summary(self) -> Phrase {
        match self {
            Self::Refunds { currency, over: Some(minor) } => t!(
                "request" | "weaken a rule, so that it requires approval for live refunds over {amount}",
                amount = currency.of(minor)
            ),
            Self::Refunds { currency, over: None } => {
                t!(
                    "request" | "weaken a rule, so that it requires no approval for live refunds in {currency}",
                    currency
                )
            }
            Self::Destinations { .. } => {
                t!("request" | "weaken a rule, so that it requires no approval for changes to where live money goes")
            }
        }
    }

    fn audit_message(self) -> AuditMessage {
        match self {
            Self::Refunds { currency, over: Some(minor) } => {
                audit_msg!(
                    "{actor} set the workspace to require approval for live refunds over {amount}.",
                    amount = currency.of(minor)
                )
            }
            Self::Refunds { currency, over: None } => {
                audit_msg!("{actor} set the workspace to require no approval for live refunds in {currency}.", currency)
            }
            Self::Destinations { required: true } => {
                audit_msg!("{actor} set the workspace to require approval for changes to where live money goes.")
            }
            Self::Destinations { required: false } => {
                audit_msg!("{actor} set the workspace to require no approval for changes to where live money goes.")
            }
        }
    }
}

/// Sets a rule. Making it stricter needs two approvers to exist. Weakening it needs approval, unless the Owner is the
/// only approver.
pub fn set(scope: &Scope, reauthenticated: &Reauthenticated, rule: Rule) -> Result<Approvable<()>> {
    scope.write_reauthenticated(Action::ManageSecurity, reauthenticated, |change| {
        let is_only_approver = memberships::owner_and_admins(change)?.len() < 2;
        match Rules::of(change)?.compare_strictness(rule) {
            Ordering::Greater if is_only_approver => {
                Err(Error::conflict(t!("A rule needs two people who can approve. Make someone an Admin first.")))
            }
            Ordering::Less if !is_only_approver => {
                let summary = rule.weakening_summary();
                request_approval(
                    change,
                    NewRequest {
                        kind: Kind::Rule,
                        about: &rule.request_topic(),
                        summary,
                        facts: Vec::new(),
                        action: rule,
                    },
                )
                .map(|request| Approvable::Waiting { request })
            }
            _ => {
                close_request_about(
                    change,
                    Kind::Rule,
                    &rule.request_topic(),
                    State::Lapsed,
                    &t!("The rule was set again."),
                )?;
                apply(change, rule).map(Approvable::Done)
            }
        }
    })
}

/// Stores the rule without asking for approval. Weakening a rule also rechecks the pending requests and sends an alert.
pub fn apply(change: &mut Change, rule: Rule) -> Result<()> {
    let mut rules = Rules::of(change)?;
    let strictness = rules.compare_strictness(rule);
    match rule {
        _ if strictness.is_eq() => return Ok(()),
        Rule::Refunds { currency, over: Some(minor) } => drop(rules.refunds_over.insert(currency, minor)),
        Rule::Refunds { currency, over: None } => drop(rules.refunds_over.remove(&currency)),
        Rule::Destinations { required } => rules.covers_destinations = required,
    }
    diesel::delete(scoped!(change, approval_rules)).execute(change.db())?;
    if !rules.is_empty() {
        let row = (
            approval_rules::workspace_id.eq(change.workspace.id),
            approval_rules::refunds_over.eq(Json::new(rules.refunds_over)?),
            approval_rules::covers_destinations.eq(rules.covers_destinations),
        );
        diesel::insert_into(approval_rules::table).values(row).execute(change.db())?;
    }
    let message = rule.audit_message();
    change.audit(Entry::new(AuditAction::ApprovalRuleChanged, change.workspace.id, message.clone()))?;
    if strictness.is_gt() {
        return Ok(());
    }
    change.recheck_approvals_soon()?;
    let subject = t!("An approval rule of {workspace} was weakened", workspace = change.workspace.name);
    change.alert(Alert { subject, message, facts: Vec::new(), page: paths::SECURITY.into() })
}

/// Warns the Owner and the former approver when only one approver is left. The Owner can then remove the rules alone,
/// so the only other person who could object must know.
pub fn on_approver_removed(change: &mut Change, former: &Person) -> Result<()> {
    if Rules::of(change)?.is_empty() || memberships::owner_and_admins(change)?.len() > 1 {
        return Ok(());
    }
    let message = audit_msg!(
        "{actor} left the Owner as the only one who can approve, since {name} no longer can.",
        name = former.label()
    );
    change.audit(Entry::new(AuditAction::ApprovalRuleUnbacked, change.workspace.id, message.clone()))?;
    let cause = message.by(change.actor_description()?);
    let mail = notices::owner_is_alone(change, cause);
    let mut recipients = memberships::owner_and_admins(change)?;
    recipients.extend(Some(former.id).filter(|id| change.actor.person_id() != Some(*id)));
    users::people(&change.platform, &recipients)?
        .into_values()
        .try_for_each(|person| change.mail(person.recipient(), mail.clone()))
}
