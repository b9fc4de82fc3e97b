//! A delivery is one event for one endpoint, with every attempt to send it.

use chrono::TimeDelta;
use diesel::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::events::Event;
use super::{EventKind, resource};
use crate::infra::db::schema::webhook_deliveries as table;
use crate::infra::db::{OrNotFound, Page, Paging, filter_by, load_page};
use crate::infra::jobs::Job;
use crate::tenancy::workspaces::{Change, View, impl_row, in_mode};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::values::{DeliveryId, EndpointId, EventId, Json, Period, StoredPhrase, Timestamp, text_enum};

/// How long after it is queued a delivery is still retried.
pub(super) const RETRY_PERIOD: TimeDelta = TimeDelta::hours(72);
/// How long pending deliveries are still attempted after their workspace is archived.
pub(super) const GRACE_AFTER_ARCHIVE: Period = Period::hours(24);

text_enum! {
    pub enum Status { Pending = "pending" as "Pending", Succeeded = "succeeded" as "Delivered", Failed = "failed" as "Failed" }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "Attempt")]
pub struct Attempt<Why = Phrase> {
    pub attempted_at: Timestamp,
    pub response_code: Option<u16>,
    /// `None` if the attempt succeeded.
    pub error: Option<Why>,
}

impl Attempt {
    fn in_english(&self) -> Attempt<String> {
        Attempt {
            attempted_at: self.attempted_at,
            response_code: self.response_code,
            error: self.error.as_ref().map(Phrase::to_string),
        }
    }
}

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = table, treat_none_as_null = true)]
pub struct Delivery {
    pub id: DeliveryId,
    pub endpoint_id: EndpointId,
    pub event_id: EventId,
    pub kind: EventKind,
    pub status: Status,
    pub attempts: Json<Vec<Attempt>>,
    pub next_attempt_at: Option<Timestamp>,
    /// No retry is scheduled after this time.
    pub(super) retry_until: Timestamp,

    /// Why the delivery was failed without a last attempt: its endpoint was switched off, or its workspace archived.
    pub given_up_because: Option<StoredPhrase>,
    pub created_at: Timestamp,
}

impl_row!(Delivery, table, DeliveryId, editable);

resource!(PublicDelivery for Delivery, |delivery, view| {
    id: DeliveryId = delivery.id,
    endpoint_id: EndpointId = delivery.endpoint_id,
    event_id: EventId = delivery.event_id,
    r#type: EventKind = delivery.kind,
    body: String = events.get(&delivery.event_id).ok_or_else(|| Error::unexpected("a delivery has no event"))?.body(view).to_string(),
    status: Status = delivery.status,
    attempts: usize = delivery.attempts.len(),
    next_retry_at: Option<Timestamp> = delivery.next_attempt_at,
    last_attempt_at: Option<Timestamp> = delivery.attempts.last().map(|last| last.attempted_at),
    delivered_at: Option<Timestamp> = delivery.attempts.iter().rfind(|attempt| attempt.error.is_none()).map(|attempt| attempt.attempted_at),
    response_code: Option<u16> = delivery.attempts.last().and_then(|last| last.response_code),
    last_error: Option<String> = delivery.given_up_because.as_ref().map(StoredPhrase::to_string).or_else(|| delivery.attempts.last()?.in_english().error),
    attempt_log: Vec<Attempt<String>> = delivery.attempts.iter().map(Attempt::in_english).collect(),
    created_at: Timestamp = delivery.created_at,
} with events = |all| Event::by_ids(view, all.map(|delivery| delivery.event_id)));

#[derive(Default)]
pub struct Filter {
    pub endpoint_id: Option<EndpointId>,
    pub status: Option<Status>,
    pub kind: Option<EventKind>,
}

impl Delivery {
    /// Saves the delivery with `status`. `next` is the time of the next attempt, if the delivery is pending.
    pub(super) fn save_status(&mut self, change: &mut Change, status: Status, next: Option<Timestamp>) -> Result<()> {
        self.status = status;
        self.next_attempt_at = next;
        self.save(change)
    }

    pub(super) fn schedule_attempt_now(&self, change: &mut Change) -> Result<()> {
        let job = Job::Deliver { mode: change.mode, endpoint: self.endpoint_id, id: self.id };
        change.schedule(&job, self.endpoint_id.as_str(), change.now)
    }
}

pub fn list(view: &mut View, filter: &Filter, paging: Paging<DeliveryId>) -> Result<Page<Delivery>> {
    let query = in_mode!(view, table).into_boxed();
    let query = filter_by!(
        query,
        table::endpoint_id = filter.endpoint_id,
        table::status = filter.status,
        table::kind = filter.kind
    );
    Ok(load_page!(query, table, Delivery, paging, view.db()))
}

/// The deliveries of an event, which has at most one for each endpoint.
pub fn of_event(view: &mut View, event: EventId) -> Result<Vec<Delivery>> {
    Ok(in_mode!(view, table).filter(table::event_id.eq(event)).select(Delivery::as_select()).load(view.db())?)
}

pub fn first_of_event(view: &mut View, event: EventId) -> Result<DeliveryId> {
    in_mode!(view, table).filter(table::event_id.eq(event)).select(table::id).first(view.db()).or_not_found()
}

/// From this time on, an archived workspace's pending deliveries are dropped.
pub(super) fn archive_grace_end(view: &View) -> Option<Timestamp> {
    view.workspace.archived_at.map(|archived_at| archived_at + GRACE_AFTER_ARCHIVE)
}

pub(super) fn queue(change: &mut Change, endpoint_id: EndpointId, event: &Event) -> Result<Delivery> {
    let delivery = Delivery {
        id: change.new_id(),
        endpoint_id,
        event_id: event.id,
        kind: event.kind,
        status: Status::Pending,
        attempts: Json::new(Vec::new())?,
        next_attempt_at: Some(change.now),
        retry_until: change.now + RETRY_PERIOD,

        given_up_because: None,
        created_at: change.now,
    };
    delivery.insert(change)?;
    delivery.schedule_attempt_now(change).map(|()| delivery)
}

pub(super) fn fail_all_pending(change: &mut Change, endpoint: EndpointId) -> Result<()> {
    let pending =
        in_mode!(change, table).filter(table::status.eq(Status::Pending)).filter(table::endpoint_id.eq(endpoint));
    let failed = (
        table::status.eq(Status::Failed),
        table::next_attempt_at.eq(None::<Timestamp>),
        table::given_up_because.eq(StoredPhrase::from(t!("The endpoint was turned off."))),
    );
    diesel::update(pending).set(failed).execute(change.db())?;
    change.cancel_jobs(endpoint.as_str())
}

pub(super) fn delete_all(change: &mut Change, endpoint: EndpointId) -> Result<()> {
    diesel::delete(in_mode!(change, table).filter(table::endpoint_id.eq(endpoint))).execute(change.db())?;
    change.cancel_jobs(endpoint.as_str())
}
