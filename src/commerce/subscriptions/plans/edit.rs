use serde_json::{Value, json};

use super::{Plan, Price, TRIAL_DAYS};
use crate::commerce::webhooks::EventKind;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::ToPhrase;
use crate::types::values::metadata::{self, Metadata, MetadataInput};
use crate::types::values::{Amount, Json, Money, PlanId, Timestamp, text};

const MAX_PRICES: usize = 20;

/// The editable fields of a plan. `None` leaves a field as it is.
#[derive(Default)]
pub struct PlanDetails<'a> {
    pub name: Option<&'a str>,
    pub description: Option<&'a str>,
    pub trial_days: Option<&'a str>,
    pub active: Option<bool>,
    pub metadata: Option<MetadataInput<'a>>,
}

pub struct NewPlan<'a> {
    pub details: PlanDetails<'a>,
    pub interval: &'a str,
    pub interval_count: &'a str,
    /// A currency and an amount for each price.
    pub prices: Vec<(&'a str, Amount<'a>)>,
}

pub fn create(scope: &Scope, input: &NewPlan) -> Result<Plan> {
    scope.write(Action::ManageCommerce, |change| {
        parse_fields! {
            interval = input.interval.parse(),
            interval_count = text::optional(input.interval_count, |count| text::number(count, 1..=365)),
        }
        let blank = Plan {
            id: change.new_id(),
            name: String::new(),
            description: None,
            interval_unit: interval,
            interval_count: interval_count.unwrap_or(1),
            trial_days: 0,
            active: true,
            metadata: Json::new(Metadata::new())?,
            created_at: change.now,
            updated_at: change.now,
        };
        let plan = blank.edited(&input.details, change.now)?;
        if !(1..=MAX_PRICES).contains(&input.prices.len()) {
            return Err(Error::invalid("prices", t!("Give 1 to {most} prices.", most = MAX_PRICES)));
        }
        plan.insert(change)?;
        let prices = input
            .prices
            .iter()
            .map(|(currency, amount)| add_price(change, plan.id, currency, *amount))
            .collect::<Result<Vec<_>>>()?;
        let price = prices
            .iter()
            .map(Money::to_phrase)
            .reduce(|one, other| t!("{one} or {other}", one, other))
            .unwrap_or_default();
        let message = audit_msg!(
            "{actor} added the plan {plan}, at {price} {interval}.",
            plan = plan.name,
            price,
            interval = plan.interval()
        );
        change.audit(Entry::in_mode(AuditAction::PlanCreated, plan.id, message).after(plan.audit_values()))?;
        change.emit(EventKind::PlanCreated, &plan)?;
        Ok(plan)
    })
}

fn add_price(change: &mut Change, plan_id: PlanId, currency: &str, amount: Amount) -> Result<Money> {
    parse_fields!(currency = text::or_default(currency, change.workspace.default_currency));
    parse_fields!(amount = amount.positive(currency));
    let price = Price { id: change.new_id(), plan_id, amount, currency };
    price.insert(change).map(|()| price.money())
}

/// Updates a plan. Setting `active` to false archives it, and its subscriptions continue.
pub fn update(scope: &Scope, id: PlanId, input: &PlanDetails) -> Result<Plan> {
    scope.write(Action::ManageCommerce, |change| {
        let old = Plan::get(change, id)?;
        let plan = old.clone().edited(input, change.now)?;
        let (action, message, event) = if old.active && !plan.active {
            (
                AuditAction::PlanArchived,
                audit_msg!("{actor} archived the plan {plan}.", plan = plan.name),
                EventKind::PlanArchived,
            )
        } else {
            (
                AuditAction::PlanUpdated,
                audit_msg!("{actor} edited the plan {plan}.", plan = plan.name),
                EventKind::PlanUpdated,
            )
        };
        if !change.audit_edit(Entry::in_mode(action, id, message), old.audit_values(), plan.audit_values())? {
            return Ok(old);
        }
        plan.save(change)?;
        change.emit(event, &plan)?;
        Ok(plan)
    })
}

pub fn archive(scope: &Scope, id: PlanId) -> Result<Plan> {
    update(scope, id, &PlanDetails { active: Some(false), ..PlanDetails::default() })
}

impl Plan {
    /// Validates `input`, and returns the plan with those changes applied. Nothing is saved.
    fn edited(self, input: &PlanDetails, now: Timestamp) -> Result<Self> {
        parse_fields! {
            name = text::name(input.name.unwrap_or(&self.name)),
            description = text::edited(input.description, self.description, |text| text::paragraphs(text, 500)),
            trial_days = text::edited(input.trial_days, Some(self.trial_days), |days| text::number(days, TRIAL_DAYS)),
            metadata = metadata::parse(input.metadata, Some(&self.metadata)),
        }
        Ok(Self {
            name,
            description,
            trial_days: trial_days.unwrap_or(0),
            active: input.active.unwrap_or(self.active),
            metadata,
            updated_at: now,
            ..self
        })
    }

    fn audit_values(&self) -> Value {
        let Self { name, description, trial_days, active, metadata, .. } = self;
        json!({ "name": name, "description": description, "trial_days": trial_days, "active": active, "metadata": **metadata })
    }
}
