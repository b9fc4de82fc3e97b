use crate::commerce::webhooks::deliver::TIMEOUT;
use crate::commerce::webhooks::deliveries::{self, Delivery, Filter, Status};
use crate::commerce::webhooks::endpoints::{self, Endpoint, EndpointInput};
use crate::commerce::webhooks::events::Event;
use crate::commerce::webhooks::{EventKind, dispatch, review};
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;

const WEBHOOKS: &str = "/dashboard/webhooks";

#[derive(Template)]
#[template(path = "dashboard/developers/webhooks/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    endpoints: Vec<Endpoint>,
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    page.render(t!("Webhooks"), &ListPage { page, endpoints: endpoints::list(&mut page.scope.view()?)? })
}

#[derive(Template)]
#[template(path = "dashboard/developers/webhooks/show.jinja")]
struct EndpointPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    endpoint: Endpoint,
    deliveries: Page<Delivery>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let endpoint = Endpoint::get(view, page.params.id("id")?)?;
    let load = |view| {
        deliveries::list(
            view,
            &Filter { endpoint_id: Some(endpoint.id), status: page.query.parsed("status")?, kind: None },
            page.paging(),
        )
    };
    let deliveries = page.or_refuse(load(view))?;
    let history = History::of(page, view, endpoint.id)?;
    page.render(t!("Webhook"), &EndpointPage { page, history, endpoint, deliveries })
}

#[derive(Template)]
#[template(path = "dashboard/developers/webhooks/form.jinja")]
struct FormPage<'a> {
    page: &'a Dashboard,
    /// The URL that the form posts to.
    action: String,
    url: String,
    description: Option<String>,
    /// The event types whose boxes are ticked.
    chosen: Vec<EventKind>,
}

pub fn form(page: &Dashboard) -> Result<Reply> {
    page.scope.require(Action::ManageCommerce)?;
    let mut form =
        match page.params.optional_id("id")?.map(|id| Endpoint::get(&mut page.scope.view()?, id)).transpose()? {
            Some(Endpoint { id, url, description, events, .. }) => {
                FormPage { page, action: format!("{WEBHOOKS}/{id}"), url, description, chosen: events.to_vec() }
            }
            None => {
                FormPage { page, action: WEBHOOKS.into(), url: String::new(), description: None, chosen: Vec::new() }
            }
        };
    if page.is_post() {
        form.chosen = page.posted.all("events").filter_map(|kind| kind.parse().ok()).collect();
    }
    page.render(t!("Webhook endpoint"), &form)
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    let (endpoint, secret) = endpoints::create(&page.scope, &posted_endpoint(page))?;
    page.reveal(vec![(t!("Signing secret"), secret)], &format!("{WEBHOOKS}/{}", endpoint.id))
}

pub fn update(page: &Dashboard) -> Result<Reply> {
    endpoints::update(&page.scope, page.params.id("id")?, &posted_endpoint(page))?;
    page.done(t!("The endpoint is saved."), &page.path)
}

pub fn switch_on(page: &Dashboard) -> Result<Reply> {
    set_active(page, true, t!("The endpoint is on, and gets new events."))
}

pub fn switch_off(page: &Dashboard) -> Result<Reply> {
    set_active(page, false, t!("The endpoint is off. Its pending deliveries have been given up."))
}

fn set_active(page: &Dashboard, active: bool, notice: Phrase) -> Result<Reply> {
    let endpoint = endpoints::update(
        &page.scope,
        page.params.id("id")?,
        &EndpointInput { active: Some(active), ..Default::default() },
    )?;
    page.done(notice, &format!("{WEBHOOKS}/{}", endpoint.id))
}

pub fn roll_secret(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    page.reveal(vec![(t!("Signing secret"), endpoints::roll_secret(&page.scope, id)?)], &format!("{WEBHOOKS}/{id}"))
}

/// Keeps an endpoint whose creator has left, which clears its review flag.
pub fn keep(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    review::keep(&page.scope, id)?;
    page.done(t!("The endpoint is kept."), &format!("{WEBHOOKS}/{id}"))
}

pub fn send_test(page: &Dashboard) -> Result<Reply> {
    let delivery = dispatch::send_test(&page.scope, page.params.id("id")?)?;
    page.done(
        t!("A test event is on its way. Reload to see how it went."),
        &format!("{WEBHOOKS}/deliveries/{}", delivery.id),
    )
}

pub fn delete(page: &Dashboard) -> Result<Reply> {
    endpoints::delete(&page.scope, page.params.id("id")?)?;
    page.done(t!("The endpoint is deleted."), WEBHOOKS)
}

#[derive(Template)]
#[template(path = "dashboard/developers/webhooks/delivery.jinja")]
struct DeliveryPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    endpoint: Endpoint,
    delivery: Delivery,
    /// The event's JSON body, pretty-printed.
    body: String,
}

pub fn delivery(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let delivery = Delivery::get(view, page.params.id("id")?)?;
    let body: serde_json::Value = Event::get(view, delivery.event_id)?.body(view).parse()?;
    let history = History::of(page, view, delivery.id)?;
    page.render(
        t!("Delivery"),
        &DeliveryPage {
            page,
            history,
            endpoint: Endpoint::get(view, delivery.endpoint_id)?,
            delivery,
            body: format!("{body:#}"),
        },
    )
}

pub fn retry(page: &Dashboard) -> Result<Reply> {
    let delivery = dispatch::retry(&page.scope, page.params.id("id")?)?;
    page.done(
        t!("Another attempt is on its way. Reload to see how it went."),
        &format!("{WEBHOOKS}/deliveries/{}", delivery.id),
    )
}

fn posted_endpoint(page: &Dashboard) -> EndpointInput<'_> {
    let posted = &page.posted;
    EndpointInput {
        url: posted.find("url"),
        description: posted.find("description"),
        events: Some(posted.all("events").collect()),
        active: None,
    }
}
