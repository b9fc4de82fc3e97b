use diesel::prelude::*;
use serde_json::Value;

use super::Resource;
use crate::{
    error::Result,
    store::schema::events,
    values::{EventId, Instant, Json, text_enum},
    workspaces::{Change, stored},
};

text_enum! {
    pub enum EventKind {
        CustomerCreated = "plugipay.customer.created.v1" as "Customer created",
        CustomerUpdated = "plugipay.customer.updated.v1" as "Customer updated",
        CustomerDeleted = "plugipay.customer.deleted.v1" as "Customer deleted",
        SessionCompleted = "plugipay.checkout_session.completed.v1" as "Checkout completed",
        SessionExpired = "plugipay.checkout_session.expired.v1" as "Checkout expired",
        InvoiceCreated = "plugipay.invoice.created.v1" as "Invoice created",
        InvoiceFinalized = "plugipay.invoice.finalized.v1" as "Invoice finalized",
        InvoiceSent = "plugipay.invoice.sent.v1" as "Invoice sent",
        InvoicePaid = "plugipay.invoice.paid.v1" as "Invoice paid",
        InvoiceVoided = "plugipay.invoice.voided.v1" as "Invoice voided",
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
    }
}

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = events)]
pub struct Event {
    pub id: EventId,
    pub kind: EventKind,
    /// As it was at the time.
    pub object: Json<Value>,
    pub occurred_at: Instant,
}

stored!(Event, events, EventId);

impl Change {
    pub fn emit(&mut self, kind: EventKind, object: &impl Resource) -> Result<()> {
        let object = Json::new(serde_json::to_value(object.public(self)?)?)?;
        Event { id: self.new_id(), kind, object, occurred_at: self.now }.insert(self)
    }
}
