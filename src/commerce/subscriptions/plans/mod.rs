//! Plans and their flat prices. A price never changes, so subscribers keep what they agreed to.

mod edit;
mod lookup_key;

use diesel::prelude::*;
pub use edit::{NewPlan, NewPrice, PlanDetails, add, archive, check, create, edit, update};
pub use lookup_key::give_lookup_keys;
use serde::{Deserialize, Serialize};

use crate::commerce::webhooks::resource;
use crate::infra::db::schema::{plans, prices};
use crate::infra::db::{Page, Paging, filter_by, load_page};
use crate::tenancy::workspaces::{View, impl_by_ids, impl_row, in_mode};
use crate::types::error::Result;
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::metadata::Metadata;
use crate::types::values::{Currency, Interval, IntervalUnit, Json, Money, PlanId, PriceId, Tax, Timestamp};

/// The allowed lengths of a trial, in days.
pub const TRIAL_DAYS: std::ops::RangeInclusive<i64> = 0..=730;

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = plans, treat_none_as_null = true)]
pub struct Plan {
    pub id: PlanId,
    pub name: String,
    pub description: Option<String>,
    interval_unit: IntervalUnit,
    interval_count: i64,
    pub trial_days: i64,
    /// Whether the plan accepts new subscribers.
    pub active: bool,
    pub metadata: Json<Metadata>,
    pub created_at: Timestamp,
    updated_at: Timestamp,
    /// A name for the plan that is the same in every workspace and mode. `None` only until the upgrade has given it one.
    #[serde(default)]
    pub lookup_key: Option<String>,
}

#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = prices)]
pub struct Price {
    pub id: PriceId,
    pub plan_id: PlanId,
    amount: i64,
    currency: Currency,
    tax_terms: Option<Json<Tax>>,
}

impl_row!(Plan, plans, PlanId, editable);
impl_by_ids!(Plan, plans, PlanId);
impl_by_ids!(Price, prices, PriceId);
impl_row!(Price, prices, PriceId);

resource!(PublicPlan for Plan, |plan, view| {
    id: PlanId = plan.id,
    lookup_key: String = plan.lookup_key.clone().unwrap_or_default(),
    name: String = plan.name.clone(),
    description: Option<String> = plan.description.clone(),
    interval: IntervalUnit = plan.interval_unit,
    interval_count: i64 = plan.interval_count,
    trial_days: i64 = plan.trial_days,
    active: bool = plan.active,
    prices: Vec<PublicPrice> = prices.iter().filter(|price| price.plan_id == plan.id).map(|price| price.public(view)).collect::<Result<_>>()?,
    metadata: Metadata = Metadata::clone(&plan.metadata),
    created_at: Timestamp = plan.created_at,
    updated_at: Timestamp = plan.updated_at,
} with prices = |all| prices_of(view, &Vec::from_iter(all.map(|plan| plan.id))));

resource!(PublicPrice for Price, |price, view| {
    id: PriceId = price.id,
    plan_id: PlanId = price.plan_id,
    model: &'static str = "flat",
    currency: Currency = price.currency,
    unit_amount: i64 = price.amount,
    tax_mode: &'static str = if price.tax_terms().is_some_and(|tax| !tax.inclusive) { "exclusive" } else { "inclusive" },
    tax_terms: Option<Tax> = price.tax_terms(),
    active: bool = true,
});

impl Plan {
    pub fn interval(&self) -> Interval {
        Interval { unit: self.interval_unit, count: self.interval_count }
    }
}

impl Price {
    pub fn tax_terms(&self) -> Option<Tax> {
        self.tax_terms.as_deref().cloned()
    }

    /// The amount with its tax, as in "Rp99.000 + PPN 11%".
    pub fn label(&self) -> Phrase {
        Tax::describe_price(self.tax_terms.as_deref(), self.money())
    }

    /// For a list, which has no room for the tax's name and rate.
    pub fn short_label(&self) -> Phrase {
        match self.tax_terms.as_deref() {
            Some(tax) if !tax.inclusive => t!("{price} + tax", price = self.money()),
            _ => self.money().to_phrase(),
        }
    }

    /// The amount before any tax that is added.
    pub fn money(&self) -> Money {
        Money::new(self.amount, self.currency)
    }
}

pub fn list(view: &mut View, active: Option<bool>, paging: Paging<PlanId>) -> Result<Page<Plan>> {
    Ok(load_page!(
        filter_by!(in_mode!(view, plans).into_boxed(), plans::active = active),
        plans,
        Plan,
        paging,
        view.db()
    ))
}

pub fn by_lookup_key(view: &mut View, key: &str) -> Result<Option<Plan>> {
    Ok(in_mode!(view, plans).filter(plans::lookup_key.eq(key)).select(Plan::as_select()).first(view.db()).optional()?)
}

pub fn prices_of(view: &mut View, plans: &[PlanId]) -> Result<Vec<Price>> {
    Ok(in_mode!(view, prices)
        .filter(prices::plan_id.eq_any(plans))
        .order((prices::plan_id, prices::id))
        .select(Price::as_select())
        .load(view.db())?)
}
