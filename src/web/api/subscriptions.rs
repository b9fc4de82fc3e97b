use super::input::{self, parse_status, text};
use super::prelude::*;
use crate::commerce::customers::Customer;
use crate::commerce::subscriptions::plans::Plan;
use crate::commerce::subscriptions::{self, CancelReason, Filter, NewSubscription, Subscription};
use crate::types::values::SubscriptionId;

pub fn operations() -> Vec<Operation> {
    let area = Area::Subscriptions;
    vec![
        op("GET /subscriptions", area, "List subscriptions", list),
        op("POST /subscriptions", area, "Start a subscription", create),
        op("GET /subscriptions/{id}", area, "Get a subscription", |api: &Api, id: Path<SubscriptionId>| {
            Subscription::get(&mut api.view()?, *id)
        }),
        op("PATCH /subscriptions/{id}", area, "Change the price from the next period, or the metadata", update),
        op("POST /subscriptions/{id}/pause", area, "Pause a subscription", pause),
        op("POST /subscriptions/{id}/resume", area, "Resume a subscription", |api: &Api, id: Path<SubscriptionId>| {
            subscriptions::resume(&api.scope, *id)
        }),
        op(
            "POST /subscriptions/{id}/advance",
            area,
            "Move a subscription to its next period, in test mode",
            |api: &Api, id: Path<SubscriptionId>| subscriptions::simulate_period_end(&api.scope, *id),
        ),
        op("POST /subscriptions/{id}/cancel", area, "Cancel a subscription", cancel),
    ]
}

list_query!(Query { status: String, customer_id: String, plan_id: String });

fn list(api: &Api, Input(query): Input<Query>) -> Result<Page<Subscription>> {
    let customer_id = api.existing_id(&query.customer_id, Customer::get)?;
    let plan_id = api.existing_id(&query.plan_id, Plan::get)?;
    // The SDK knows these two statuses, which come from charging saved cards. No subscription here has them.
    if matches!(text(&query.status), "past_due" | "incomplete") {
        return Ok(Page::default());
    }
    subscriptions::list(
        &mut api.view()?,
        &Filter { status: parse_status(&query.status)?, customer_id, plan_id },
        query.paging(api)?,
    )
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct SubscriptionBody {
    customer_id: String,
    plan_id: Option<String>,
    price_id: String,
    trial_days: Option<i64>,
    /// A discount on the first invoice.
    initial_discount: Option<i64>,
    #[schemars(extend("enum" = ["send_invoice"]))]
    collection_method: Option<String>,
    metadata: Option<Metadata>,
    #[schemars(skip)]
    payment_token_id: Unsupported,
    #[schemars(skip)]
    coupon_id: Unsupported,
    #[schemars(skip)]
    start_at: Unsupported,
}

fn create(api: &Api, Input(body): Input<SubscriptionBody>) -> Result<Created<Subscription>> {
    refuse_unsupported! {
        "Charging a saved card (paymentTokenId, charge_automatically)" if body.payment_token_id.is_some() || text(&body.collection_method) == "charge_automatically",
        "A coupon (couponId)" if body.coupon_id.is_some(),
        "A later start (startAt)" if body.start_at.is_some(),
    }
    if !matches!(text(&body.collection_method), "" | "send_invoice") {
        return Err(Error::invalid("collection_method", english!("It must be send_invoice.")));
    }
    let subscription = NewSubscription {
        customer_id: &body.customer_id,
        price_id: &body.price_id,
        plan_id: text(&body.plan_id),
        trial_days: &input::number(body.trial_days),
        initial_discount: body.initial_discount.map(Amount::Minor),
        metadata: body.metadata.as_ref().map(MetadataInput::Pairs),
    };
    subscriptions::create(&api.scope, &subscription).map(Created)
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct SubscriptionPatch {
    price_id: Option<String>,
    #[serde(default)]
    metadata: MetadataPatch,
    #[schemars(skip)]
    default_payment_token_id: Unsupported,
}

fn update(api: &Api, id: Path<SubscriptionId>, Input(body): Input<SubscriptionPatch>) -> Result<Subscription> {
    refuse_unsupported!("A saved card (defaultPaymentTokenId)" if body.default_payment_token_id.is_some());
    subscriptions::update(&api.scope, *id, body.price_id.as_deref(), Some(body.metadata.input()))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct PauseBody {
    resume_at: Option<Timestamp>,
}

fn pause(api: &Api, id: Path<SubscriptionId>, Input(body): Input<PauseBody>) -> Result<Subscription> {
    subscriptions::pause(&api.scope, *id, &body.resume_at.map(String::from).unwrap_or_default())
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct CancelBody {
    #[schemars(extend("enum" = ["period_end", "now"]))]
    at: Option<String>,
    reason: Option<CancelReason>,
}

fn cancel(api: &Api, id: Path<SubscriptionId>, Input(body): Input<CancelBody>) -> Result<Subscription> {
    subscriptions::cancel(&api.scope, *id, text(&body.at), body.reason.map_or("", CancelReason::as_str))
}
