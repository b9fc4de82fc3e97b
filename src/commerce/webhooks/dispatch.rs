//! Queues webhook deliveries: for a change, a test event or a retry.

use serde_json::json;

use super::deliveries::{self, Delivery, Status};
use super::endpoints::{self, Endpoint};
use super::events::Event;
use super::{EventKind, Resource};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Activity, Change, Scope, View};
use crate::types::error::{ConflictCode, Error, Result};
use crate::types::values::{DeliveryId, EndpointId};

impl Change {
    /// Records an event, and queues a delivery to each subscribed endpoint unless the workspace is archived.
    pub fn emit(&mut self, kind: EventKind, object: &impl Resource) -> Result<()> {
        let object = serde_json::to_value(object.public(self)?)?;
        let event = Event::record(self, kind, object)?;
        let endpoints_to_notify =
            if self.workspace.allows(Activity::QueueWebhooks) { endpoints::list(self)? } else { Vec::new() };
        endpoints_to_notify
            .iter()
            .filter(|endpoint| endpoint.is_subscribed_to(kind))
            .try_for_each(|endpoint| deliveries::queue(self, endpoint.id, &event).map(drop))
    }
}

/// Makes an attempt at a delivery now, whatever its status.
pub fn retry(scope: &Scope, id: DeliveryId) -> Result<Delivery> {
    scope.write(Action::ManageCommerce, |change| {
        let delivery = Delivery::get(change, id)?;
        let endpoint = active_endpoint(change, delivery.endpoint_id)?;
        // A pending delivery goes on being retried. For any other, `retry_until` is now, so this attempt is its only one.
        let retry_until = if delivery.status == Status::Pending { delivery.retry_until } else { change.now };
        let mut delivery = Delivery { retry_until, given_up_because: None, ..delivery };
        delivery.save_status(change, Status::Pending, Some(change.now))?;
        delivery.schedule_attempt_now(change)?;
        change.audit(Entry::in_mode(
            AuditAction::WebhookRetried,
            id,
            audit_msg!("{actor} sent an event to {endpoint} again.", endpoint = endpoint.url_without_query()),
        ))?;
        Ok(delivery)
    })
}

pub fn send_test(scope: &Scope, endpoint: EndpointId) -> Result<Delivery> {
    scope.write(Action::ManageCommerce, |change| {
        let endpoint = active_endpoint(change, endpoint)?;
        let event = Event::record(change, EventKind::Test, json!({ "endpointId": endpoint.id }))?;
        change.audit(Entry::in_mode(
            AuditAction::WebhookTested,
            endpoint.id,
            audit_msg!("{actor} sent a test event to {endpoint}.", endpoint = endpoint.url_without_query()),
        ))?;
        deliveries::queue(change, endpoint.id, &event)
    })
}

pub(super) fn active_endpoint(view: &mut View, id: EndpointId) -> Result<Endpoint> {
    let endpoint = Some(Endpoint::get(view, id)?).filter(|endpoint| endpoint.active);
    endpoint.ok_or_else(|| Error::Conflict {
        code: ConflictCode::EndpointDisabled,
        message: t!("This endpoint is turned off. Turn it on first."),
    })
}
