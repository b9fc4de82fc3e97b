use crate::commerce::customers::Customer;
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::subscriptions::plans::{self, Plan, Price};
use crate::commerce::subscriptions::{self, Filter, NewSubscription, Status, Subscription};
use crate::types::values::{Money, SubscriptionId};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs;
use crate::web::dashboard::components::picker::Picker;
use crate::web::prelude::*;

const SUBSCRIPTIONS: &str = "/dashboard/subscriptions";
const MAX_PLANS_OFFERED: u16 = 200;

/// A page of subscriptions, each with the customer, plan and price that its table row shows.
pub type Rows = Page<Row>;

pub struct Row {
    pub subscription: Subscription,
    pub customer: Customer,
    pub plan: Plan,
    pub price: Money,
}

impl Rows {
    pub fn load(view: &mut View, filter: &Filter, paging: Paging<SubscriptionId>) -> Result<Self> {
        let Page { rows, next } = subscriptions::list(view, filter, paging)?;
        Ok(Self { rows: to_rows(view, rows)?, next })
    }
}

fn to_rows(view: &mut View, subscriptions: Vec<Subscription>) -> Result<Vec<Row>> {
    let customers = Customer::by_ids(view, subscriptions.iter().map(|subscription| subscription.customer_id))?;
    let plan_ids: Vec<_> = subscriptions.iter().map(|subscription| subscription.plan_id).collect();
    let plans = Plan::by_ids(view, plan_ids.iter().copied())?;
    let prices = plans::prices_of(view, &plan_ids)?;
    let row = |subscription: Subscription| {
        Some(Row {
            customer: customers.get(&subscription.customer_id)?.clone(),
            plan: plans.get(&subscription.plan_id)?.clone(),
            price: prices.iter().find(|price| price.id == subscription.price_id)?.money(),
            subscription,
        })
    };
    Ok(subscriptions.into_iter().filter_map(row).collect())
}

#[derive(Template)]
#[template(path = "dashboard/sales/subscriptions/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    view: &'a View,
    subscriptions: Rows,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let customer_id = inputs::customer_filter(page, view)?;
    let load = |view| {
        Rows::load(view, &Filter { status: page.query.parsed("status")?, customer_id, plan_id: None }, page.paging())
    };
    let subscriptions = page.or_refuse(load(&mut *view))?;
    page.render(t!("Subscriptions"), &ListPage { page, view, subscriptions })
}

#[derive(Template)]
#[template(path = "dashboard/sales/subscriptions/show.jinja")]
struct SubscriptionPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    view: &'a View,
    row: Row,
    /// The plan and price that apply from the next period, if a change is scheduled.
    upcoming: Option<(Plan, Price)>,
    /// The id and label of each price that the subscription can change to.
    prices: Vec<(String, Phrase)>,
    invoices: Vec<Invoice>,
    /// The cursor for the next page of invoices, if there is one.
    next: Option<String>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let id = page.params.id("id")?;
    let subscription = Subscription::get(view, id)?;
    let price = subscription.upcoming_price_id().map(|id| Price::get(view, id)).transpose()?;
    let upcoming = price.map(|price| Plan::get(view, price.plan_id).map(|plan| (plan, price))).transpose()?;
    let row = to_rows(view, vec![subscription])?.pop().ok_or(Error::NotFound)?;
    let prices = price_options(view)?;
    let Page { rows, next } =
        invoices::list(view, &invoices::Filter { subscription_id: Some(id), ..Default::default() }, page.paging())?;
    let history = History::of(page, view, id)?;
    page.render(
        t!("Subscription"),
        &SubscriptionPage { page, history, view, row, upcoming, prices, invoices: rows, next },
    )
}

#[derive(Template)]
#[template(path = "dashboard/sales/subscriptions/new.jinja")]
struct NewPage<'a> {
    page: &'a Dashboard,
    picker: Picker,
    prices: Vec<(String, Phrase)>,
}

pub fn new(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ManageCommerce)?;
    let view = &mut page.scope.view()?;
    page.render(
        t!("New subscription"),
        &NewPage { page, picker: Picker::new(page, view, None)?, prices: price_options(view)? },
    )
}

/// The id and label of each price of the active plans.
fn price_options(view: &mut View) -> Result<Vec<(String, Phrase)>> {
    let active = Some(true);
    let plans = plans::list(view, active, Paging::newest(MAX_PLANS_OFFERED))?.rows;
    let prices = plans::prices_of(view, &plans.iter().map(|plan| plan.id).collect::<Vec<_>>())?;
    let pairs = plans
        .iter()
        .flat_map(|plan| prices.iter().filter(|price| price.plan_id == plan.id).map(move |price| (plan, price)));
    Ok(pairs
        .map(|(plan, price)| {
            (
                price.id.to_string(),
                t!("{plan}: {price} {interval}", plan = plan.name, price = price.money(), interval = plan.interval()),
            )
        })
        .collect())
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    if Picker::is_searching(page) {
        return new(page);
    }
    let [customer_id, price_id, trial_days] =
        ["customer_id", "price_id", "trial_days"].map(|name| page.posted.get(name));
    redirect_to_subscription(
        page,
        t!("The subscription is started."),
        subscriptions::create(
            &page.scope,
            &NewSubscription { customer_id, price_id, trial_days, ..Default::default() },
        )?,
    )
}

pub fn change_plan(page: &Dashboard) -> Result<Reply> {
    redirect_to_subscription(
        page,
        t!("The subscription is changed from its next period."),
        subscriptions::update(&page.scope, page.params.id("id")?, Some(page.posted.get("price_id")), None)?,
    )
}

pub fn pause(page: &Dashboard) -> Result<Reply> {
    redirect_to_subscription(
        page,
        t!("The subscription is paused."),
        subscriptions::pause(&page.scope, page.params.id("id")?, page.posted.get("resume_at"))?,
    )
}

pub fn resume(page: &Dashboard) -> Result<Reply> {
    redirect_to_subscription(
        page,
        t!("The subscription is resumed."),
        subscriptions::resume(&page.scope, page.params.id("id")?)?,
    )
}

pub fn undo_cancellation(page: &Dashboard) -> Result<Reply> {
    redirect_to_subscription(
        page,
        t!("The subscription is going on."),
        subscriptions::undo_cancellation(&page.scope, page.params.id("id")?)?,
    )
}

pub fn cancel(page: &Dashboard) -> Result<Reply> {
    let at = page.posted.get("at");
    let notice = if at == "now" {
        t!("The subscription is cancelled.")
    } else {
        t!("The subscription is set to end with its period.")
    };
    let reason = "";
    redirect_to_subscription(page, notice, subscriptions::cancel(&page.scope, page.params.id("id")?, at, reason)?)
}

fn redirect_to_subscription(page: &Dashboard, notice: Phrase, subscription: Subscription) -> Result<Reply> {
    page.done(notice, &format!("{SUBSCRIPTIONS}/{}", subscription.id))
}
