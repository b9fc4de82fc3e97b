//! Subscriptions. Each period is invoiced at its start.

mod cycle;
mod edit;
mod events;
mod on_archive;
pub mod plans;
pub mod restart;
mod state;

pub use cycle::advance;
use diesel::prelude::*;
pub use edit::{NewSubscription, cancel, create, pause, resume, simulate_period_end, undo_cancellation, update};
pub use on_archive::{cancel_all_at_period_end, count_ended_by_archive, count_running, undo_archive_cancellations};
use serde::{Deserialize, Serialize};
pub use state::State;

use crate::commerce::webhooks::resource;
use crate::infra::db::schema::subscriptions;
use crate::infra::db::{Page, Paging, filter_by, load_page};
use crate::tenancy::workspaces::{View, impl_row, in_mode};
use crate::types::error::Result;
use crate::types::values::metadata::Metadata;
use crate::types::values::{CustomerId, Json, PlanId, PriceId, SubscriptionId, Timestamp, Zone, text_enum};

text_enum! {
    pub enum Status {
        Trialing = "trialing" as "Trial",
        Active = "active" as "Active",
        Paused = "paused" as "Paused",
        Canceled = "canceled" as "Cancelled",
    }
}

text_enum! {
    pub enum CancelReason {
        Merchant = "merchant" as "By the merchant",
        UserRequest = "user_request" as "At the customer's request",
        CustomerPortal = "customer_portal" as "By the customer",
        FailedPayment = "failed_payment" as "For lack of payment",
        Archive = "workspace_archived" as "Because the workspace was archived",
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = subscriptions, treat_none_as_null = true)]
pub struct Subscription {
    pub id: SubscriptionId,
    pub customer_id: CustomerId,
    pub plan_id: PlanId,
    pub price_id: PriceId,
    status: Status,
    /// The local date and time from which periods are counted, stored as if it were UTC.
    anchor: Timestamp,
    periods_since_anchor: i64,
    pub period_start: Timestamp,
    pub period_end: Timestamp,
    pub trial_end: Option<Timestamp>,
    /// A discount on the next invoice, in minor units.
    pending_discount: i64,
    paused_at: Option<Timestamp>,
    resume_at: Option<Timestamp>,
    /// When the subscription ends, or ended.
    cancel_at: Option<Timestamp>,
    cancel_reason: Option<CancelReason>,
    pub metadata: Json<Metadata>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
    /// The price from the next period on.
    next_price_id: Option<PriceId>,
    /// The timezone of the anchor, kept so that changing the workspace's timezone does not shift the periods.
    timezone: Option<Zone>,
    /// Set while an archive ends or has ended the subscription, until it is restarted or left ended: `Active` or `Paused`,
    /// as it was at the archive.
    #[serde(default)]
    restart_as: Option<Status>,
    /// Whether it continues one that an archive ended.
    #[serde(default)]
    is_restart: bool,
}

impl_row!(Subscription, subscriptions, SubscriptionId, editable);

resource!(PublicSubscription for Subscription, |subscription, view| {
    id: SubscriptionId = subscription.id,
    customer_id: CustomerId = subscription.customer_id,
    plan_id: PlanId = subscription.plan_id,
    price_id: PriceId = subscription.price_id,
    next_price_id: Option<PriceId> = subscription.state(view.now).next_price_id(),
    status: Status = subscription.state(view.now).status(),
    current_period_start: Timestamp = subscription.period_start,
    current_period_end: Timestamp = subscription.period_end,
    trial_end: Option<Timestamp> = subscription.trial_end,
    cancel_at: Option<Timestamp> = subscription.cancel_at,
    canceled_at: Option<Timestamp> = subscription.cancel_at.filter(|at| *at <= view.now),
    canceled_reason: Option<CancelReason> = subscription.cancel_reason,
    paused_at: Option<Timestamp> = subscription.state(view.now).paused_at(),
    resume_at: Option<Timestamp> = subscription.state(view.now).resume_at(),
    default_payment_token_id: Option<String> = None,
    discount_coupon_id: Option<String> = None,
    collection_method: &'static str = "send_invoice",
    metadata: Metadata = Metadata::clone(&subscription.metadata),
    created_at: Timestamp = subscription.created_at,
    updated_at: Timestamp = subscription.updated_at,
});

#[derive(Default)]
pub struct Filter {
    pub status: Option<Status>,
    pub customer_id: Option<CustomerId>,
    pub plan_id: Option<PlanId>,
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<SubscriptionId>) -> Result<Page<Subscription>> {
    use subscriptions::{customer_id, plan_id, status};
    let query = filter_by!(
        in_mode!(view, subscriptions).into_boxed(),
        status = filter.status,
        customer_id = filter.customer_id,
        plan_id = filter.plan_id
    );
    Ok(load_page!(query, subscriptions, Subscription, paging, view.db()))
}
