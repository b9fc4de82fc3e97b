//! Endpoints, deliveries and events.

use serde::Serialize;

use super::prelude::*;
use crate::commerce::webhooks::deliveries::{self, Delivery, Filter, Status};
use crate::commerce::webhooks::endpoints::{self, Endpoint, EndpointInput, PublicEndpoint};
use crate::commerce::webhooks::events::{self, Event};
use crate::commerce::webhooks::{EventKind, Resource, dispatch};
use crate::types::values::{DeliveryId, EndpointId, EventId};

pub fn operations() -> Vec<Operation> {
    let area = Area::Webhooks;
    vec![
        op("GET /webhooks", area, "List endpoints", list_endpoints),
        op("POST /webhooks", area, "Create an endpoint; only this reply has its secret", create),
        op("GET /webhooks/deliveries", area, "List deliveries", list_deliveries),
        op("GET /webhooks/deliveries/{id}", area, "Get a delivery", |api: &Api, id: Path<DeliveryId>| {
            Delivery::get(&mut api.view()?, *id)
        }),
        op(
            "POST /webhooks/deliveries/{id}/retry",
            area,
            "Make one more attempt now",
            |api: &Api, id: Path<DeliveryId>| dispatch::retry(&api.scope, *id),
        ),
        op("GET /webhooks/{id}", area, "Get an endpoint", |api: &Api, id: Path<EndpointId>| {
            Endpoint::get(&mut api.view()?, *id)
        }),
        op(
            "PATCH /webhooks/{id}",
            area,
            "Change an endpoint, or switch it on or off",
            |api: &Api, id: Path<EndpointId>, Input(body): Input<EndpointBody>| {
                endpoints::update(&api.scope, *id, &body.input())
            },
        ),
        op("DELETE /webhooks/{id}", area, "Delete an endpoint", delete),
        op("GET /events", Area::Events, "List events", list_events),
        op("GET /events/types", Area::Events, "List the types of event", |_: &Api| Ok(Plain(EventKind::ALL))),
        op("GET /events/{id}", Area::Events, "Get an event", |api: &Api, id: Path<EventId>| {
            Event::get(&mut api.view()?, *id)
        }),
    ]
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct EndpointQuery {
    /// Only what was created from this time on, or from this day in the workspace's timezone.
    from: Option<String>,
    /// Only what was created before this time, or up to the end of this day.
    to: Option<String>,
}

fn list_endpoints(api: &Api, Input(query): Input<EndpointQuery>) -> Result<Page<Endpoint>> {
    let created = api.time_range(query.from.as_deref(), query.to.as_deref())?;
    let all = endpoints::list(&mut api.view()?)?.into_iter();
    Ok(Vec::from_iter(all.filter(|endpoint| created.contains(endpoint.id.created_at()))).into())
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct EndpointBody {
    url: Option<String>,
    description: Patch,
    /// Event types. Empty, or `["*"]`, for all.
    events: Option<Vec<String>>,
    active: Option<bool>,
}

impl EndpointBody {
    fn input(&self) -> EndpointInput<'_> {
        let events = self.events.as_ref().map(|events| events.iter().map(String::as_str).collect());
        EndpointInput { url: self.url.as_deref(), description: self.description.get(), events, active: self.active }
    }
}

#[derive(Serialize, JsonSchema)]
struct NewEndpoint {
    #[serde(flatten)]
    endpoint: PublicEndpoint,
    secret: String,
}

fn create(api: &Api, Input(body): Input<EndpointBody>) -> Result<Created<Plain<NewEndpoint>>> {
    let (endpoint, secret) = endpoints::create(&api.scope, &body.input())?;
    Ok(Created(Plain(NewEndpoint { endpoint: endpoint.public(&mut api.view()?)?, secret })))
}

fn delete(api: &Api, id: Path<EndpointId>) -> Result<Plain<Deleted>> {
    let id = *id;
    endpoints::delete(&api.scope, id).map(|()| Deleted::of(id))
}

list_query!(DeliveryQuery { endpoint_id: String, status: Status, r#type: EventKind });

fn list_deliveries(api: &Api, Input(query): Input<DeliveryQuery>) -> Result<Page<Delivery>> {
    let filter = Filter {
        endpoint_id: api.existing_id(&query.endpoint_id, Endpoint::get)?,
        status: query.status,
        kind: query.r#type,
    };
    deliveries::list(&mut api.view()?, &filter, query.paging(api)?)
}

list_query!(EventQuery { r#type: EventKind, occurred_after: Timestamp, occurred_before: Timestamp });

fn list_events(api: &Api, Input(query): Input<EventQuery>) -> Result<Page<Event>> {
    events::list(
        &mut api.view()?,
        query.r#type,
        TimeRange::between(query.occurred_after, query.occurred_before),
        query.paging(api)?,
    )
}
