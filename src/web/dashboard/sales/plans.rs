use super::subscriptions::Rows;
use crate::commerce::subscriptions::Filter;
use crate::commerce::subscriptions::plans::{self, NewPlan, Plan, PlanDetails, Price};
use crate::types::values::{Amount, IntervalUnit};
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;

const PLANS: &str = "/dashboard/plans";

#[derive(Template)]
#[template(path = "dashboard/sales/plans/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    plans: Page<Plan>,
    prices: Vec<Price>,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let plans = plans::list(view, page.query.get("active").parse().ok(), page.paging())?;
    let prices = plans::prices_of(view, &plans.rows.iter().map(|plan| plan.id).collect::<Vec<_>>())?;
    page.render(t!("Plans"), &ListPage { page, plans, prices })
}

#[derive(Template)]
#[template(path = "dashboard/sales/plans/show.jinja")]
struct PlanPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    view: &'a View,
    plan: &'a Plan,
    prices: Vec<Price>,
    subscriptions: Rows,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let plan = &Plan::get(view, page.params.id("id")?)?;
    let prices = plans::prices_of(view, &[plan.id])?;
    let subscriptions = Rows::load(view, &Filter { plan_id: Some(plan.id), ..Filter::default() }, page.paging())?;
    let history = History::of(page, view, plan.id)?;
    page.render(plan.name.to_phrase(), &PlanPage { page, history, view, plan, prices, subscriptions })
}

#[derive(Template)]
#[template(path = "dashboard/sales/plans/new.jinja")]
struct NewPage<'a> {
    page: &'a Dashboard,
}

pub fn new(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ManageCommerce)?;
    page.render(t!("New plan"), &NewPage { page })
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    let field = |name| page.posted.get(name);
    let prices = vec![(field("currency"), Amount::Typed(field("amount")))];
    let input = NewPlan {
        details: posted_details(page),
        interval: field("interval"),
        interval_count: field("interval_count"),
        prices,
    };
    page.done(t!("The plan is ready for subscribers."), &format!("{PLANS}/{}", plans::create(&page.scope, &input)?.id))
}

pub fn update(page: &Dashboard) -> Result<Reply> {
    plans::update(&page.scope, page.params.id("id")?, &posted_details(page))?;
    page.done(t!("The plan is saved."), &page.path)
}

pub fn archive(page: &Dashboard) -> Result<Reply> {
    let plan = plans::archive(&page.scope, page.params.id("id")?)?;
    page.done(t!("The plan takes no new subscribers. Its subscriptions go on."), &format!("{PLANS}/{}", plan.id))
}

pub fn reopen(page: &Dashboard) -> Result<Reply> {
    let plan = plans::update(
        &page.scope,
        page.params.id("id")?,
        &PlanDetails { active: Some(true), ..PlanDetails::default() },
    )?;
    page.done(t!("The plan takes new subscribers again."), &format!("{PLANS}/{}", plan.id))
}

fn posted_details(page: &Dashboard) -> PlanDetails<'_> {
    let [name, description, trial_days] = ["name", "description", "trial_days"].map(|name| page.posted.edited(name));
    PlanDetails { name, description, trial_days, ..PlanDetails::default() }
}
