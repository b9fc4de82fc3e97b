use crate::commerce::customers::Customer;
use crate::commerce::payments::invoices::{self, Invoice};
use crate::commerce::payments::payment;
use crate::commerce::payments::payment::Returned;
use crate::commerce::subscriptions::plans::{self, Plan, Price};
use crate::commerce::subscriptions::{self, Filter, NewSubscription, State, Status, Subscription};
use crate::types::values::{SubscriptionId, Timestamp, text_enum};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs::ListFilter;
use crate::web::dashboard::components::picker::{Picker, PickerForm};
use crate::web::dashboard::helpers::DateFilter;
use crate::web::prelude::*;

const MAX_PLANS_OFFERED: u16 = 200;

/// A page of subscriptions, each with the customer, plan and price that its table row shows.
pub type Rows = Page<Row>;

pub struct Row {
    pub subscription: Subscription,
    pub customer: Customer,
    pub plan: Plan,
    pub price: Price,
    /// The plan and price from the next period on, if they are to change.
    pub upcoming: Option<(Plan, Price)>,
}

impl Rows {
    pub fn load(view: &mut View, filter: &Filter, paging: Paging<SubscriptionId>) -> Result<Self> {
        let Page { rows, next } = subscriptions::list(view, filter, paging)?;
        Ok(Self { rows: to_rows(view, rows)?, next })
    }
}

fn to_rows(view: &mut View, subscriptions: Vec<Subscription>) -> Result<Vec<Row>> {
    let now = view.now;
    let customers = Customer::by_ids(view, subscriptions.iter().map(|subscription| subscription.customer_id))?;
    let price_ids = subscriptions
        .iter()
        .flat_map(|subscription| [Some(subscription.price_id), subscription.state(now).next_price_id()]);
    let prices = Price::by_ids(view, price_ids.flatten())?;
    let plans = Plan::by_ids(view, prices.values().map(|price| price.plan_id))?;
    let plan_and_price =
        |id| prices.get(&id).and_then(|price| Some((plans.get(&price.plan_id)?.clone(), price.clone())));
    let row = |subscription: Subscription| {
        let (plan, price) = plan_and_price(subscription.price_id)?;
        let upcoming = subscription.state(now).next_price_id().and_then(plan_and_price);
        Some(Row { customer: customers.get(&subscription.customer_id)?.clone(), plan, price, upcoming, subscription })
    };
    Ok(subscriptions.into_iter().filter_map(row).collect())
}

#[derive(Template)]
#[template(path = "dashboard/sales/subscriptions/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    now: Timestamp,
    subscriptions: Rows,
}

pub fn list(page: &Dashboard, query: Query<ListFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let customer_id = query.customer(view)?;
        let load = |view| {
            Rows::load(view, &Filter { status: parsed!(query.status)?, customer_id, plan_id: None }, page.paging())
        };
        let subscriptions = page.or_refuse(load(&mut *view))?;
        Ok(ListPage { page, now: view.now, subscriptions })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/sales/subscriptions/show.jinja")]
struct SubscriptionPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    now: Timestamp,
    row: Row,
    /// The id and label of each price that the subscription can change to.
    prices: Vec<(String, Phrase)>,
    invoices: Vec<Invoice>,
    returned: Returned,
    /// The cursor for the next page of invoices, if there is one.
    next: Option<String>,
}

pub fn show(page: &Dashboard, id: Path<SubscriptionId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let id = *id;
        let subscription = Subscription::get(view, id)?;
        let row = to_rows(view, vec![subscription])?.pop().ok_or(Error::NotFound)?;
        let prices = price_options(view)?;
        let Page { rows, next } =
            invoices::list(view, &invoices::Filter { subscription_id: Some(id), ..Default::default() }, page.paging())?;
        let history = History::of(page, view, id)?;
        let returned = payment::returned(view, rows.iter().map(|invoice| invoice.payment_id))?;
        Ok(SubscriptionPage { returned, page, history, now: view.now, row, prices, invoices: rows, next })
    })?;
    page.render(&content)
}

form! {
    /// Also the query of its page, with which a link preselects the customer or the plan.
    pub struct SubscriptionForm {
        customer_id: Reference = t!("Customer"),
        price_id: Reference = t!("Plan"),
        trial_days: String = t!("Free trial, in days"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/sales/subscriptions/new.jinja")]
struct NewPage<'a> {
    price_id: &'a str,
    page: &'a Dashboard,
    picker: Picker,
    prices: Vec<(String, Phrase)>,
}

pub fn new(page: &Dashboard, query: Query<SubscriptionForm>, picker: Form<PickerForm>) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    let content = page.scope.read(|view| {
        Ok(NewPage {
            page,
            picker: Picker::new(view, &picker, query.customer_id.id()?)?,
            price_id: &query.price_id,
            prices: price_options(view)?,
        })
    })?;
    page.render(&content)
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
                t!("{plan}: {price} {interval}", plan = plan.name, price = price.label(), interval = plan.interval()),
            )
        })
        .collect())
}

pub fn create(
    page: &Dashboard,
    query: Query<SubscriptionForm>,
    picker: Form<PickerForm>,
    form: Form<SubscriptionForm>,
) -> Result<Response> {
    if picker.is_searching() {
        return new(page, query, picker);
    }
    let [customer_id, price_id, trial_days] = [&*form.customer_id, &*form.price_id, &*form.trial_days];
    redirect_to_subscription(
        page,
        t!("The subscription is started."),
        subscriptions::create(
            &page.scope,
            &NewSubscription { customer_id, price_id, trial_days, ..Default::default() },
        )?,
    )
}

form! {
    pub struct ChangePlanForm {
        price_id: Reference = t!("Plan from the next period"),
    }
}

pub fn change_plan(page: &Dashboard, id: Path<SubscriptionId>, form: Form<ChangePlanForm>) -> Result<Response> {
    let subscription = subscriptions::update(&page.scope, *id, Some(&form.price_id), None)?;
    let plan = page.scope.read(|view| Plan::get(view, subscription.plan_id))?.name;
    let notice = match subscription.state(page.platform().now()).next_price_id() {
        Some(_) => t!("The subscription is changed from its next period."),
        None => t!("The subscription is on {plan}, and its next invoice is for that plan.", plan),
    };
    redirect_to_subscription(page, notice, subscription)
}

form! {
    pub struct PauseForm {
        resume_at: String = t!("Pause until"),
    }
}

pub fn pause(page: &Dashboard, id: Path<SubscriptionId>, form: Form<PauseForm>) -> Result<Response> {
    redirect_to_subscription(
        page,
        t!("The subscription is paused."),
        subscriptions::pause(&page.scope, *id, &form.resume_at)?,
    )
}

pub fn resume(page: &Dashboard, id: Path<SubscriptionId>) -> Result<Response> {
    redirect_to_subscription(page, t!("The subscription is resumed."), subscriptions::resume(&page.scope, *id)?)
}

text_enum! {
    pub enum CancelAt { PeriodEnd = "period_end" as "At the end of the period", Now = "now" as "Now" }
}

pub fn undo_cancellation(page: &Dashboard, id: Path<SubscriptionId>) -> Result<Response> {
    redirect_to_subscription(
        page,
        t!("The subscription is no longer set to end."),
        subscriptions::undo_cancellation(&page.scope, *id)?,
    )
}

form! {
    pub struct CancelForm {
        at: Selected<CancelAt> = t!("when to" | "Cancel"),
    }
}

pub fn cancel(page: &Dashboard, id: Path<SubscriptionId>, form: Form<CancelForm>) -> Result<Response> {
    let subscription = subscriptions::cancel(&page.scope, *id, &form.at, "")?;
    let notice = match subscription.state(subscription.updated_at) {
        State::Cancelled(_) => t!("The subscription is cancelled."),
        _ => t!("The subscription is set to end with its period."),
    };
    redirect_to_subscription(page, notice, subscription)
}

fn redirect_to_subscription(page: &Dashboard, notice: Phrase, subscription: Subscription) -> Result<Response> {
    page.done(notice, paths::SUBSCRIPTION.with(subscription.id))
}
