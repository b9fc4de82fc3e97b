//! Events: the stored record of each change that webhook endpoints can subscribe to.

use diesel::prelude::*;
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Value, json};

use super::resource;
use crate::infra::db::schema::events;
use crate::infra::db::{Page, Paging, created_within, filter_by, load_page, manifest};
use crate::tenancy::workspaces::{Change, View, impl_by_ids, impl_row, in_mode};
use crate::types::error::Result;
use crate::types::values::{EventId, Json, TimeRange, Timestamp, text_enum};

text_enum! {
    pub enum EventKind {
        CustomerCreated = "plugipay.customer.created.v1" as "Customer created",
        CustomerUpdated = "plugipay.customer.updated.v1" as "Customer updated",
        CustomerDeleted = "plugipay.customer.deleted.v1" as "Customer deleted",
        CustomerErased = "plugipay.customer.erased.v1" as "Customer erased",
        SessionCompleted = "plugipay.checkout_session.completed.v1" as "Checkout completed",
        SessionExpired = "plugipay.checkout_session.expired.v1" as "Checkout expired",
        SessionCanceled = "plugipay.checkout_session.canceled.v1" as "Checkout cancelled",
        SessionPaymentFailed = "plugipay.checkout_session.payment_failed.v1" as "Payment of a checkout failed",
        SessionErased = "plugipay.checkout_session.erased.v1" as "Guest checkout erased",
        InvoiceCreated = "plugipay.invoice.created.v1" as "Invoice created",
        InvoiceFinalized = "plugipay.invoice.finalized.v1" as "Invoice finalized",
        InvoiceSent = "plugipay.invoice.sent.v1" as "Invoice sent",
        InvoicePaid = "plugipay.invoice.paid.v1" as "Invoice paid",
        InvoicePaymentFailed = "plugipay.invoice.payment_failed.v1" as "Payment of an invoice failed",
        InvoiceVoided = "plugipay.invoice.voided.v1" as "Invoice voided",
        InvoiceReopened = "plugipay.invoice.reopened.v1" as "Invoice open again",
        PaymentSucceeded = "plugipay.payment.succeeded.v1" as "Payment succeeded",
        PaymentReversed = "plugipay.payment.reversed.v1" as "Payment reversed",
        ChargebackWon = "plugipay.payment.chargeback_won.v1" as "Chargeback won",
        RefundIssued = "plugipay.refund.issued.v1" as "Refund issued",
        RefundFailed = "plugipay.refund.failed.v1" as "Refund failed",
        PlanCreated = "plugipay.plan.created.v1" as "Plan created",
        PlanUpdated = "plugipay.plan.updated.v1" as "Plan updated",
        PlanArchived = "plugipay.plan.archived.v1" as "Plan archived",
        SubscriptionCreated = "plugipay.subscription.created.v1" as "Subscription created",
        SubscriptionUpdated = "plugipay.subscription.updated.v1" as "Subscription updated",
        SubscriptionPaused = "plugipay.subscription.paused.v1" as "Subscription paused",
        SubscriptionResumed = "plugipay.subscription.resumed.v1" as "Subscription resumed",
        SubscriptionCanceled = "plugipay.subscription.canceled.v1" as "Subscription cancelled",
        SubscriptionRenewed = "plugipay.subscription.renewed.v1" as "Subscription renewed",
        PayoutCreated = "plugipay.payout.created.v1" as "Payout created",
        PayoutPaid = "plugipay.payout.paid.v1" as "Payout paid",
        PayoutUpdated = "plugipay.payout.updated.v1" as "Payout reduced or in transit",
        PayoutFailed = "plugipay.payout.failed.v1" as "Payout failed",
        PayoutCancelled = "plugipay.payout.cancelled.v1" as "Payout cancelled",
        Test = "plugipay.webhook.test.v1" as "Test event",
    }
}

#[derive(Queryable, Selectable, Insertable, serde::Serialize)]
#[diesel(table_name = events)]
pub struct Event {
    pub id: EventId,
    pub kind: EventKind,
    /// The object as it was when the event occurred. It is not parsed, since most readers only pass it on.
    object: Json<Box<RawValue>>,
    pub occurred_at: Timestamp,
    /// The id of `object`, by which an erasure finds the event.
    object_id: Option<String>,
}

impl_row!(Event, events, EventId);
impl_by_ids!(Event, events, EventId);

#[derive(serde::Serialize, schemars::JsonSchema)]
pub struct EventData {
    #[schemars(with = "Value")]
    object: Box<RawValue>,
}

resource!(PublicEvent for Event, |event, view| {
    id: EventId = event.id,
    r#type: EventKind = event.kind,
    occurred_at: Timestamp = event.occurred_at,
    data: EventData = EventData { object: Box::clone(&event.object) },
    metadata: Value = json!({}),
    created_at: Timestamp = event.occurred_at,
    published_at: Timestamp = event.occurred_at,
});

impl Event {
    pub(super) fn record(change: &mut Change, kind: EventKind, mut object: Value) -> Result<Self> {
        // An erased buyer's invoice or receipt still has their details, which must not be copied from it again.
        if object["erasedAt"].is_string() {
            let whole = object.clone();
            erase_personal_fields(&mut object);
            change.withholds_result |= object != whole;
        }
        let object_id = object["id"].as_str().map(String::from);
        let object = Json::new(to_raw_value(&object)?)?;
        let event = Self { id: change.new_id(), kind, object, occurred_at: change.now, object_id };
        event.insert(change).map(|()| event)
    }

    pub fn parse_object(&self) -> Result<Value> {
        Ok(serde_json::from_str(self.object.get())?)
    }

    /// The request body for an endpoint. It is the same on every attempt.
    pub fn body(&self, view: &View) -> Value {
        let data = json!({ "object": *self.object });
        json!({ "id": self.id, "type": self.kind, "accountId": view.workspace.id, "mode": view.mode, "occurredAt": self.occurred_at, "data": data })
    }
}

pub fn list(view: &mut View, kind: Option<EventKind>, span: TimeRange, paging: Paging<EventId>) -> Result<Page<Event>> {
    let query = created_within!(in_mode!(view, events).into_boxed(), events, EventId, span);
    Ok(load_page!(filter_by!(query, events::kind = kind), events, Event, paging, view.db()))
}

/// Every event of the objects with those ids.
pub fn about(view: &mut View, ids: &[String]) -> Result<Vec<Event>> {
    Ok(in_mode!(view, events).filter(events::object_id.eq_any(ids)).select(Event::as_select()).load(view.db())?)
}

/// Erases personal data from the events of the objects with those ids, and so from their deliveries.
pub fn erase_about(change: &mut Change, ids: &[String]) -> Result<()> {
    for event in about(change, ids)? {
        let mut object = event.parse_object()?;
        erase_personal_fields(&mut object);
        let row = in_mode!(change, events).filter(events::id.eq(event.id));
        diesel::update(row).set(events::object.eq(Json::new(object)?)).execute(change.db())?;
    }
    Ok(())
}

/// Nulls each personal text and empties metadata, at any depth. Lines keep their amounts.
fn erase_personal_fields(object: &mut Value) {
    for (name, value) in object.as_object_mut().into_iter().flatten() {
        match value {
            Value::String(_) if manifest::is_buyer_field(name) => *value = Value::Null,
            Value::Object(metadata) if manifest::is_buyer_field(name) => metadata.clear(),
            Value::Array(items) => items.iter_mut().for_each(erase_personal_fields),
            nested => erase_personal_fields(nested),
        }
    }
}
