use crate::commerce::webhooks::EventKind;
use crate::commerce::webhooks::deliveries::{self, Delivery};
use crate::commerce::webhooks::endpoints::{self, Endpoint};
use crate::commerce::webhooks::events::{self, Event};
use crate::types::values::{EventId, text};
use crate::web::dashboard::helpers::DateFilter;
use crate::web::prelude::*;

form! {
    pub struct EventFilter {
        kind as "type": String = t!("Event"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/developers/events/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    events: Page<Event>,
}

pub fn list(page: &Dashboard, filter: Query<EventFilter>, days: Query<DateFilter>) -> Result<Response> {
    let load = |view: &mut View| {
        let kind = text::optional(&filter.kind, str::parse).map_err(|why| Error::invalid("type", why))?;
        events::list(view, kind, page.span(&days)?, page.paging())
    };
    page.render(&ListPage { page, events: page.or_refuse(page.scope.read(load))? })
}

#[derive(Template)]
#[template(path = "dashboard/developers/events/show.jinja")]
struct EventPage<'a> {
    page: &'a Dashboard,
    event: Event,
    /// The JSON that endpoints are sent, pretty-printed.
    body: String,
    deliveries: Vec<Delivery>,
    endpoints: Vec<Endpoint>,
}

pub fn show(page: &Dashboard, id: Path<EventId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let event = Event::get(view, *id)?;
        let body = format!("{:#}", event.body(view));
        Ok(EventPage {
            page,
            event,
            body,
            deliveries: deliveries::of_event(view, *id)?,
            endpoints: endpoints::list(view)?,
        })
    })?;
    page.render(&content)
}
