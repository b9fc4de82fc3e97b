use serde_json::{Value, json};

use super::{Plan, Price, TRIAL_DAYS, lookup_key};
use crate::commerce::payments::tax::TaxInput;
use crate::commerce::webhooks::EventKind;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::metadata::{self, Metadata, MetadataInput};
use crate::types::values::{Amount, Currency, Json, Money, PlanId, Timestamp, text};

const MAX_PRICES: usize = 20;

/// The editable fields of a plan. `None` leaves a field as it is.
#[derive(Default)]
pub struct PlanDetails<'a> {
    pub name: Option<&'a str>,
    /// Blank gives a new plan a key made from its name, and leaves a stored plan's key as it is.
    pub lookup_key: Option<&'a str>,
    pub description: Option<&'a str>,
    pub trial_days: Option<&'a str>,
    pub active: Option<bool>,
    pub metadata: Option<MetadataInput<'a>>,
}

pub struct NewPlan<'a> {
    pub details: PlanDetails<'a>,
    pub interval: &'a str,
    pub interval_count: &'a str,
    pub prices: Vec<NewPrice<'a>>,
}

pub struct NewPrice<'a> {
    pub currency: &'a str,
    pub amount: Amount<'a>,
    pub tax: Option<TaxInput<'a>>,
}

pub fn create(scope: &Scope, input: &NewPlan) -> Result<Plan> {
    scope.write(Action::ManageCommerce, |change| add(change, input))
}

/// Fails if [`add`] would find a fault in the input itself. Each price must name its currency.
pub fn check(input: &NewPlan, now: Timestamp) -> Result<()> {
    parse(input, PlanId::new(now), now, None).map(drop)
}

pub fn add(change: &mut Change, input: &NewPlan) -> Result<Plan> {
    let (mut plan, prices) = parse(input, change.new_id(), change.now, Some(change.workspace.default_currency))?;
    require_unique_key(change, &plan)?;
    if plan.lookup_key.is_none() {
        plan.lookup_key = Some(lookup_key::derive(change, &plan.name)?);
    }
    plan.insert(change)?;
    let mut labels = Vec::new();
    for (Money { minor: amount, currency }, given) in prices.into_iter().zip(&input.prices) {
        let tax = given.tax.clone().map(|tax| tax.resolve(change, None)).transpose()?;
        let total = tax.as_ref().map_or(amount, |tax| tax.total_for(amount));
        Amount::Minor(total).positive(currency).map_err(|why| Error::invalid("amount", why))?;
        let tax_terms = tax.map(Json::new).transpose()?;
        let price = Price { id: change.new_id(), plan_id: plan.id, amount, currency, tax_terms };
        price.insert(change)?;
        labels.push(price.label());
    }
    let price = labels.into_iter().reduce(|one, other| t!("{one} or {other}", one, other)).unwrap_or_default();
    let message = audit_msg!(
        "{actor} created the plan {plan}, at {price} {interval}.",
        plan = plan.name,
        price,
        interval = plan.interval()
    );
    change.audit(Entry::in_mode(AuditAction::PlanCreated, plan.id, message).after(plan.audit_values()))?;
    change.emit(EventKind::PlanCreated, &plan)?;
    Ok(plan)
}

fn parse(
    input: &NewPlan,
    id: PlanId,
    now: Timestamp,
    default_currency: Option<Currency>,
) -> Result<(Plan, Vec<Money>)> {
    parse_fields! {
        interval = input.interval.parse(),
        interval_count = text::optional(input.interval_count, |count| text::number(count, 1..=365)),
    }
    let blank = Plan {
        id,
        name: String::new(),
        description: None,
        interval_unit: interval,
        interval_count: interval_count.unwrap_or(1),
        trial_days: 0,
        active: true,
        metadata: Json::new(Metadata::new())?,
        created_at: now,
        updated_at: now,
        lookup_key: None,
    };
    let plan = blank.edited(&input.details, now)?;
    if !(1..=MAX_PRICES).contains(&input.prices.len()) {
        return Err(Error::invalid("prices", t!("Enter 1 to {most} prices.", most = MAX_PRICES)));
    }
    let parse_price = |NewPrice { currency, amount, .. }: &NewPrice| {
        parse_fields!(
            currency = default_currency.map_or_else(|| currency.parse(), |default| text::or_default(currency, default))
        );
        parse_fields!(amount = amount.positive(currency));
        Ok(currency.of(amount))
    };
    Ok((plan, input.prices.iter().map(parse_price).collect::<Result<_>>()?))
}

fn require_unique_key(view: &mut View, plan: &Plan) -> Result<()> {
    let holder = plan.lookup_key.as_ref().map(|key| super::by_lookup_key(view, key)).transpose()?.flatten();
    match holder.filter(|holder| holder.id != plan.id) {
        Some(holder) => Err(Error::invalid("lookup_key", t!("The plan {plan} has this key.", plan = holder.name))),
        None => Ok(()),
    }
}

/// Updates a plan. Setting `active` to false archives it, and its subscriptions continue.
pub fn update(scope: &Scope, id: PlanId, input: &PlanDetails) -> Result<Plan> {
    scope.write(Action::ManageCommerce, |change| {
        let old = Plan::get(change, id)?;
        edit(change, old, input)
    })
}

pub fn edit(change: &mut Change, old: Plan, input: &PlanDetails) -> Result<Plan> {
    let plan = old.clone().edited(input, change.now)?;
    require_unique_key(change, &plan)?;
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
    if !change.audit_edit(Entry::in_mode(action, old.id, message), old.audit_values(), plan.audit_values())? {
        return Ok(old);
    }
    plan.save(change)?;
    change.emit(event, &plan)?;
    Ok(plan)
}

pub fn archive(scope: &Scope, id: PlanId) -> Result<Plan> {
    update(scope, id, &PlanDetails { active: Some(false), ..PlanDetails::default() })
}

impl Plan {
    /// Validates `input`, and returns the plan with those changes applied. Nothing is saved.
    fn edited(self, input: &PlanDetails, now: Timestamp) -> Result<Self> {
        parse_fields! {
            name = text::name(input.name.unwrap_or(&self.name)),
            lookup_key = text::optional(input.lookup_key.unwrap_or_default(), lookup_key::parse),
            description = text::edited(input.description, self.description, |text| text::paragraphs(text, 500)),
            trial_days = text::edited(input.trial_days, Some(self.trial_days), |days| text::number(days, TRIAL_DAYS)),
            metadata = metadata::parse(input.metadata, Some(&self.metadata)),
        }
        Ok(Self {
            name,
            lookup_key: lookup_key.or(self.lookup_key),
            description,
            trial_days: trial_days.unwrap_or(0),
            active: input.active.unwrap_or(self.active),
            metadata,
            updated_at: now,
            ..self
        })
    }

    fn audit_values(&self) -> Value {
        let Self { name, lookup_key, description, trial_days, active, metadata, .. } = self;
        json!({ "name": name, "lookup_key": lookup_key, "description": description, "trial_days": trial_days, "active": active, "metadata": **metadata })
    }
}
