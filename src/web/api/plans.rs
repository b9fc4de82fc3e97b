use std::collections::BTreeMap;

use super::input::{self, text};
use super::prelude::*;
use super::tax::{TaxFields, TaxMode};
use crate::commerce::subscriptions::plans::{self, NewPlan, NewPrice, Plan, PlanDetails};
use crate::types::values::{Decimal, IntervalUnit, PlanId};

/// The portal features that the SDK turns on by default. They are ignored, since this server has no customer portal.
const SDK_PORTAL_DEFAULTS: [&str; 2] = ["selfServeCancel", "updatePaymentMethod"];

pub fn operations() -> Vec<Operation> {
    let area = Area::Plans;
    vec![
        op("GET /plans", area, "List plans", list),
        op("POST /plans", area, "Create a plan with flat prices", create),
        op("GET /plans/{id}", area, "Get a plan", |api: &Api, id: Path<PlanId>| Plan::get(&mut api.view()?, *id)),
        op("PATCH /plans/{id}", area, "Change a plan", update),
        op("POST /plans/{id}/archive", area, "Close a plan to new subscribers", |api: &Api, id: Path<PlanId>| {
            plans::archive(&api.scope, *id)
        }),
    ]
}

list_query!(Query { active: bool, lookup_key: String });

fn list(api: &Api, Input(query): Input<Query>) -> Result<Page<Plan>> {
    let paging = query.paging(api)?;
    let Some(key) = &query.lookup_key else { return plans::list(&mut api.view()?, query.active, paging) };
    let matches = |plan: &Plan| {
        query.active.is_none_or(|active| active == plan.active) && paging.created.contains(plan.created_at)
    };
    Ok(Vec::from_iter(plans::by_lookup_key(&mut api.view()?, key)?.filter(matches)).into())
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct PlanBody {
    name: String,
    /// By default, it is made from the name.
    lookup_key: Option<String>,
    description: Option<String>,
    interval: IntervalUnit,
    interval_count: Option<i64>,
    trial_days: Option<i64>,
    active: Option<bool>,
    prices: Vec<PriceBody>,
    metadata: Option<Metadata>,
    #[schemars(skip)]
    portal_features: Option<BTreeMap<String, bool>>,
    #[schemars(skip)]
    dunning_policy_id: Unsupported,
    #[schemars(skip)]
    usage_aggregate: Unsupported,
    #[schemars(skip)]
    metered_unit: Unsupported,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct PriceBody {
    currency: Currency,
    unit_amount: Option<i64>,
    #[schemars(extend("enum" = ["flat"]))]
    model: Option<String>,
    /// A percentage.
    tax_rate: Option<Decimal>,
    /// Such as PPN.
    tax_name: Option<String>,
    /// By default, exclusive: the tax is added.
    tax_mode: Option<TaxMode>,
    /// Applies the workspace's default tax, in place of the other tax fields.
    use_default_tax: Option<bool>,
    #[schemars(skip)]
    tiers: Unsupported,
}

fn create(api: &Api, Input(body): Input<PlanBody>) -> Result<Created<Plan>> {
    let mut portal_features = body.portal_features.iter().flatten();
    refuse_unsupported! {
        "The customer portal (portalFeatures)" if portal_features.any(|(name, is_on)| *is_on && !SDK_PORTAL_DEFAULTS.contains(&name.as_str())),
        "A dunning policy (dunningPolicyId)" if body.dunning_policy_id.is_some(),
        "A metered plan (usageAggregate, meteredUnit)" if body.usage_aggregate.is_some() || body.metered_unit.is_some(),
    }
    let details = PlanDetails {
        name: Some(&body.name),
        lookup_key: body.lookup_key.as_deref(),
        description: body.description.as_deref(),
        trial_days: Some(&input::number(body.trial_days)),
        active: body.active,
        metadata: body.metadata.as_ref().map(MetadataInput::Pairs),
    };
    let prices =
        body.prices.iter().enumerate().map(|(index, price)| {
            parse_flat_price(price).map_err(|error| error.nested_under(&format!("prices.{index}")))
        });
    let plan = NewPlan {
        details,
        interval: body.interval.as_str(),
        interval_count: &input::number(body.interval_count),
        prices: prices.collect::<Result<_>>()?,
    };
    plans::create(&api.scope, &plan).map(Created)
}

fn parse_flat_price(price: &PriceBody) -> Result<NewPrice<'_>> {
    refuse_unsupported! {
        "A tiered or metered price" if price.tiers.is_some() || matches!(text(&price.model), "tiered" | "volume" | "usage"),
    }
    if price.model.as_deref().is_some_and(|model| model != "flat") {
        return Err(Error::invalid("model", english!("It must be flat.")));
    }
    let amount = Amount::Minor(price.unit_amount.unwrap_or(0));
    amount.positive(price.currency).map_err(|why| Error::invalid("unit_amount", why))?;
    let tax = TaxFields {
        rate: price.tax_rate,
        name: &price.tax_name,
        mode: price.tax_mode,
        use_default: price.use_default_tax,
    }
    .input()?;
    Ok(NewPrice { currency: price.currency.as_str(), amount, tax })
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
struct PlanPatch {
    name: Patch,
    lookup_key: Option<String>,
    description: Patch,
    #[serde(deserialize_with = "super::input::null_clears")]
    trial_days: Option<i64>,
    active: Option<bool>,
    metadata: MetadataPatch,
}

fn update(api: &Api, id: Path<PlanId>, Input(body): Input<PlanPatch>) -> Result<Plan> {
    let trial_days = body.trial_days.map(|days| days.to_string());
    let details = PlanDetails {
        name: body.name.get(),
        lookup_key: body.lookup_key.as_deref(),
        description: body.description.get(),
        trial_days: trial_days.as_deref(),
        active: body.active,
        metadata: Some(body.metadata.input()),
    };
    plans::update(&api.scope, *id, &details)
}
