use crate::commerce::webhooks::deliver::TIMEOUT;
use crate::commerce::webhooks::deliveries::{self, Delivery, Filter, Status};
use crate::commerce::webhooks::endpoints::{self, Endpoint, EndpointInput};
use crate::commerce::webhooks::events::Event;
use crate::commerce::webhooks::{EventKind, dispatch, review};
use crate::types::values::{DeliveryId, EndpointId};
use crate::web::dashboard::components::history::History;
use crate::web::dashboard::components::inputs::ListFilter;
use crate::web::dashboard::helpers::DateFilter;
use crate::web::forms::Checkboxes;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/developers/webhooks/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    endpoints: Vec<Endpoint>,
}

pub fn list(page: &Dashboard) -> Result<Response> {
    page.render(&ListPage { page, endpoints: endpoints::list(&mut page.scope.view()?)? })
}

#[derive(Template)]
#[template(path = "dashboard/developers/webhooks/show.jinja")]
struct EndpointPage<'a> {
    page: &'a Dashboard,
    history: History<'a>,
    endpoint: Endpoint,
    deliveries: Page<Delivery>,
}

pub fn show(page: &Dashboard, id: Path<EndpointId>, filter: Query<ListFilter>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let endpoint = Endpoint::get(view, *id)?;
        let load = |view| {
            deliveries::list(
                view,
                &Filter { endpoint_id: Some(endpoint.id), status: parsed!(filter.status)?, kind: None },
                page.paging(),
            )
        };
        let deliveries = page.or_refuse(load(view))?;
        let history = History::of(page, view, endpoint.id)?;
        Ok(EndpointPage { page, history, endpoint, deliveries })
    })?;
    page.render(&content)
}

form! {
    pub struct EndpointForm {
        url: Option<String> = t!("URL"),
        description: Option<String> = t!("Description"),
        events: Option<Checkboxes<EventKind>> = t!("Events"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/developers/webhooks/form.jinja")]
struct FormPage<'a> {
    page: &'a Dashboard,
    /// The URL that the form posts to.
    action: String,
    saved: Option<EndpointForm>,
}

pub fn new(page: &Dashboard) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    page.render(&FormPage { page, action: paths::WEBHOOKS.into(), saved: None })
}

pub fn edit(page: &Dashboard, id: Path<EndpointId>) -> Result<Response> {
    page.scope.require(Action::ManageCommerce)?;
    let saved = EndpointForm::load(&mut page.scope.view()?, *id)?;
    page.render(&FormPage { page, action: paths::WEBHOOK.with(*id), saved: Some(saved) })
}

pub fn create(page: &Dashboard, form: Form<EndpointForm>) -> Result<Response> {
    let (endpoint, secret) = endpoints::create(&page.scope, &form.to_input())?;
    page.reveal(vec![(t!("Signing secret"), secret)], &paths::WEBHOOK.with(endpoint.id))
}

pub fn update(page: &Dashboard, id: Path<EndpointId>, edit: Edit<EndpointForm>) -> Result<Response> {
    let id = *id;
    let scope = edit.checking_conflicts(&page.scope, move |view| EndpointForm::load(view, id));
    endpoints::update(&scope, id, &edit.changes()?.to_input())?;
    page.done(t!("The endpoint is saved."), paths::WEBHOOK.with(id))
}

pub fn switch_on(page: &Dashboard, id: Path<EndpointId>) -> Result<Response> {
    set_active(page, *id, true, t!("The endpoint is on, and gets new events."))
}

pub fn switch_off(page: &Dashboard, id: Path<EndpointId>) -> Result<Response> {
    set_active(page, *id, false, t!("The endpoint is off. Its pending deliveries have been cancelled."))
}

fn set_active(page: &Dashboard, id: EndpointId, active: bool, notice: Phrase) -> Result<Response> {
    let endpoint = endpoints::update(&page.scope, id, &EndpointInput { active: Some(active), ..Default::default() })?;
    page.done(notice, paths::WEBHOOK.with(endpoint.id))
}

pub fn roll_secret(page: &Dashboard, id: Path<EndpointId>) -> Result<Response> {
    let id = *id;
    page.reveal(vec![(t!("Signing secret"), endpoints::roll_secret(&page.scope, id)?)], &paths::WEBHOOK.with(id))
}

/// Keeps an endpoint whose creator has left, which clears its review flag.
pub fn keep(page: &Dashboard, id: Path<EndpointId>) -> Result<Response> {
    let id = *id;
    review::keep(&page.scope, id)?;
    page.done(t!("The endpoint is kept."), paths::WEBHOOK.with(id))
}

pub fn send_test(page: &Dashboard, id: Path<EndpointId>) -> Result<Response> {
    let delivery = dispatch::send_test(&page.scope, *id)?;
    page.done(t!("A test event is on its way. Reload to see how it went."), paths::DELIVERY.with(delivery.id))
}

pub fn delete(page: &Dashboard, id: Path<EndpointId>) -> Result<Response> {
    endpoints::delete(&page.scope, *id)?;
    page.done(t!("The endpoint is deleted."), paths::WEBHOOKS)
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

pub fn delivery(page: &Dashboard, id: Path<DeliveryId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let delivery = Delivery::get(view, *id)?;
        let body = Event::get(view, delivery.event_id)?.body(view);
        let history = History::of(page, view, delivery.id)?;
        Ok(DeliveryPage {
            page,
            history,
            endpoint: Endpoint::get(view, delivery.endpoint_id)?,
            delivery,
            body: format!("{body:#}"),
        })
    })?;
    page.render(&content)
}

pub fn retry(page: &Dashboard, id: Path<DeliveryId>) -> Result<Response> {
    let delivery = dispatch::retry(&page.scope, *id)?;
    page.done(t!("Another attempt is on its way. Reload to see how it went."), paths::DELIVERY.with(delivery.id))
}

impl EndpointForm {
    fn load(view: &mut View, id: EndpointId) -> Result<Self> {
        let Endpoint { url, description, events, .. } = Endpoint::get(view, id)?;
        Ok(Self { url: Some(url), description, events: Some(Checkboxes::new(Self::events(), &events)) })
    }

    fn to_input(&self) -> EndpointInput<'_> {
        let events = self.events.as_ref().map(Checkboxes::codes);
        EndpointInput { url: self.url.as_deref(), description: self.description.as_deref(), events, active: None }
    }
}

impl Dashboard {
    /// An endpoint's query may hold a token, so only those who may edit the endpoint see it.
    pub(super) fn shown_url(&self, endpoint: &Endpoint) -> String {
        if self.role.may(Action::ManageCommerce) {
            endpoint.url.clone()
        } else {
            endpoint.url_without_query().to_string()
        }
    }
}
