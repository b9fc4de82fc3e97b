use super::subscriptions::Rows;
use crate::commerce::payments::tax::{self, TaxInput};
use crate::commerce::subscriptions::Filter;
use crate::commerce::subscriptions::plans::{self, NewPlan, NewPrice, Plan, PlanDetails, Price};
use crate::types::values::{Amount, IntervalUnit, PlanId, Tax, Timestamp};
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;

form! {
    pub struct PlanFilter {
        active: String = t!("Status"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/sales/plans/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    plans: Page<Plan>,
    prices: Vec<Price>,
}

pub fn list(page: &Dashboard, query: Query<PlanFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let plans = plans::list(view, query.active.parse().ok(), page.paging())?;
        let prices = plans::prices_of(view, &plans.rows.iter().map(|plan| plan.id).collect::<Vec<_>>())?;
        Ok(ListPage { page, plans, prices })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/sales/plans/show.jinja")]
struct PlanPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    now: Timestamp,
    plan: Plan,
    prices: Vec<Price>,
    subscriptions: Rows,
}

pub fn show(page: &Dashboard, id: Path<PlanId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let plan = Plan::get(view, *id)?;
        let prices = plans::prices_of(view, &[plan.id])?;
        let subscriptions = Rows::load(view, &Filter { plan_id: Some(plan.id), ..Filter::default() }, page.paging())?;
        let history = History::of(page, view, plan.id)?;
        Ok(PlanPage { page, history, now: view.now, plan, prices, subscriptions })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/sales/plans/new.jinja")]
struct NewPage<'a> {
    default_tax: Option<Tax>,
    page: &'a Dashboard,
}

pub fn new(page: &Dashboard) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    page.render(&NewPage { page, default_tax: page.scope.read(tax::default_tax)? })
}

form! {
    /// What can be changed in a plan after it is created.
    pub struct PlanForm {
        name: Option<String> = t!("Name"),
        lookup_key: Option<String> = t!("Lookup key"),
        description: Option<String> = t!("Description"),
        trial_days: Option<String> = t!("Free trial, in days"),
    }
}

form! {
    pub struct PriceForm {
        amount: String = t!("Price"),
        currency: String = t!("Currency"),
        tax: String = t!("Tax"),
        tax_inclusive: Checkbox = t!("The price includes this tax"),
        interval_count: String = t!("Every"),
        interval: Selected<IntervalUnit> = t!("Period"),
    }
}

pub fn create(page: &Dashboard, form: Form<PlanForm>, price: Form<PriceForm>) -> Result<Response> {
    let input = NewPlan {
        details: form.to_input(),
        interval: &price.interval,
        interval_count: &price.interval_count,
        prices: vec![NewPrice {
            currency: &price.currency,
            amount: Amount::Typed(&price.amount),
            tax: TaxInput::typed(&price.tax, price.tax_inclusive.is_checked()),
        }],
    };
    page.done(t!("The plan is ready for subscribers."), paths::PLAN.with(plans::create(&page.scope, &input)?.id))
}

pub fn update(page: &Dashboard, id: Path<PlanId>, edit: Edit<PlanForm>) -> Result<Response> {
    let id = *id;
    let scope = edit.checking_conflicts(&page.scope, move |view| Ok(PlanForm::of(&Plan::get(view, id)?)));
    plans::update(&scope, id, &edit.changes()?.to_input())?;
    page.done(t!("The plan is saved."), paths::PLAN.with(id))
}

pub fn archive(page: &Dashboard, id: Path<PlanId>) -> Result<Response> {
    let plan = plans::archive(&page.scope, *id)?;
    page.done(t!("The plan takes no new subscribers. Its subscriptions continue."), paths::PLAN.with(plan.id))
}

pub fn reopen(page: &Dashboard, id: Path<PlanId>) -> Result<Response> {
    let plan = plans::update(&page.scope, *id, &PlanDetails { active: Some(true), ..PlanDetails::default() })?;
    page.done(t!("The plan takes new subscribers again."), paths::PLAN.with(plan.id))
}

impl PlanForm {
    fn of(plan: &Plan) -> Self {
        Self {
            name: Some(plan.name.clone()),
            lookup_key: plan.lookup_key.clone(),
            description: plan.description.clone(),
            trial_days: Some(plan.trial_days.to_string()),
        }
    }

    fn to_input(&self) -> PlanDetails<'_> {
        let [name, description, trial_days] = [&self.name, &self.description, &self.trial_days].map(Option::as_deref);
        PlanDetails { name, lookup_key: self.lookup_key.as_deref(), description, trial_days, ..PlanDetails::default() }
    }
}
