//! The events that an endpoint missed while its workspace was archived. They are sent as they were, when someone asks.

use diesel::prelude::*;

use super::deliveries::{self, Delivery, RETRY_PERIOD, Status};
use super::dispatch::active_endpoint;
use super::endpoints::{self, Endpoint};
use super::events::{self, Event};
use crate::infra::db::Paging;
use crate::infra::db::schema::{events as event_rows, webhook_deliveries, webhook_endpoints};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Scope, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{DeliveryId, EndpointId, EventId, TimeRange, Timestamp};

const BATCH_SIZE: u16 = 200;

/// At a restore, marks the endpoints that have missed something.
pub fn mark(change: &mut Change, archived_at: Timestamp) -> Result<()> {
    let since = in_mode!(change, event_rows).filter(event_rows::id.ge(EventId::first_at(archived_at)));
    let kinds = since.select(event_rows::kind).distinct().load(change.db())?;
    for endpoint in endpoints::list(change)?.into_iter().filter(|endpoint| endpoint.active) {
        if kinds.iter().any(|kind| endpoint.is_subscribed_to(*kind))
            || !dropped(change, endpoint.id, archived_at)?.is_empty()
        {
            set_missed(change, endpoint.id, Some((endpoint.missed_from.unwrap_or(archived_at), change.now)))?;
        }
    }
    Ok(())
}

pub fn endpoints_with_any(view: &mut View) -> Result<Vec<Endpoint>> {
    Ok(endpoints::list(view)?.into_iter().filter(|endpoint| endpoint.missed_from.is_some()).collect())
}

pub fn decline_all(change: &mut Change) -> Result<()> {
    endpoints_with_any(change)?.iter().try_for_each(|endpoint| set_missed(change, endpoint.id, None))
}

/// Queues a delivery of each missed event, and returns how many. If it is cut short, calling it again sends the rest.
pub fn send(scope: &Scope, id: EndpointId) -> Result<usize> {
    scope.require(Action::ManageCommerce)?;
    if scope.read(|view| Endpoint::get(view, id))?.missed_from.is_none() {
        return Ok(0);
    }
    let scope = scope.clone().with_idempotency_key(None);
    let mut count = 0;
    let mut next = Some(Paging { limit: BATCH_SIZE, ..Paging::from_start() });
    while let Some(paging) = next {
        let (queued, last_id): (usize, Option<EventId>) = scope.write(Action::ManageCommerce, |change| {
            let endpoint = active_endpoint(change, id)?;
            let Some(from) = endpoint.missed_from else { return Ok((0, None)) };
            let page = events::list(change, None, TimeRange { start: Some(from), end: endpoint.missed_until }, paging)?;
            let last_id = paging.next_after(&page).and_then(|next| next.after);
            let mut queued = queue_unsent(change, &endpoint, &page.rows)?;
            if last_id.is_none() {
                queued += finish(change, &endpoint, from, count + queued)?;
            }
            Ok((queued, last_id))
        })?;
        count += queued;
        next = last_id.map(|id| Paging { after: Some(id), ..paging });
    }
    Ok(count)
}

fn queue_unsent(change: &mut Change, endpoint: &Endpoint, events: &[Event]) -> Result<usize> {
    let of_events = in_mode!(change, webhook_deliveries)
        .filter(webhook_deliveries::event_id.eq_any(events.iter().map(|event| event.id)));
    let sent: Vec<(EventId, EndpointId)> =
        of_events.select((webhook_deliveries::event_id, webhook_deliveries::endpoint_id)).load(change.db())?;
    let is_missed = |event: &&Event| {
        event.kind != super::EventKind::Test
            && endpoint.is_subscribed_to(event.kind)
            && !sent.contains(&(event.id, endpoint.id))
    };
    events
        .iter()
        .filter(is_missed)
        .try_fold(0, |count, event| deliveries::queue(change, endpoint.id, event).map(|_| count + 1))
}

/// Takes up the deliveries that the archive dropped, and returns how many.
fn finish(change: &mut Change, endpoint: &Endpoint, archived_at: Timestamp, queued: usize) -> Result<usize> {
    let dropped = dropped(change, endpoint.id, archived_at)?;
    for delivery in &dropped {
        let mut delivery =
            Delivery { retry_until: change.now + RETRY_PERIOD, given_up_because: None, ..delivery.clone() };
        delivery.save_status(change, Status::Pending, Some(change.now))?;
        delivery.schedule_attempt_now(change)?;
    }
    set_missed(change, endpoint.id, None)?;
    let message = audit_msg!(
        "{actor} sent {count} missed event to {endpoint}." / "{actor} sent {count} missed events to {endpoint}.",
        count = queued + dropped.len(),
        endpoint = endpoint.url_without_query()
    );
    change.audit(Entry::in_mode(AuditAction::WebhookMissedEventsSent, endpoint.id, message)).map(|()| dropped.len())
}

/// The deliveries that were still being retried at the archive, and were given up.
fn dropped(view: &mut View, endpoint: EndpointId, archived_at: Timestamp) -> Result<Vec<Delivery>> {
    let recent = in_mode!(view, webhook_deliveries)
        .filter(webhook_deliveries::endpoint_id.eq(endpoint))
        .filter(webhook_deliveries::id.ge(DeliveryId::first_at(archived_at - RETRY_PERIOD)));
    Ok(recent
        .filter(webhook_deliveries::given_up_because.is_not_null())
        .select(Delivery::as_select())
        .load(view.db())?)
}

fn set_missed(change: &mut Change, id: EndpointId, range: Option<(Timestamp, Timestamp)>) -> Result<()> {
    let (from, until) = range.unzip();
    let columns = (webhook_endpoints::missed_from.eq(from), webhook_endpoints::missed_until.eq(until));
    Ok(diesel::update(in_mode!(change, webhook_endpoints).filter(webhook_endpoints::id.eq(id)))
        .set(columns)
        .execute(change.db())
        .map(drop)?)
}
