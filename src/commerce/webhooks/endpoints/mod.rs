//! Webhook endpoints: the URLs that a workspace's events are sent to.

mod edit;

use diesel::prelude::*;
pub use edit::{EndpointInput, create, delete, roll_secret, update};
use serde::{Deserialize, Serialize};

use super::{EventKind, deliveries, resource};
use crate::infra::db::schema::webhook_endpoints;
use crate::tenancy::workspaces::{Change, View, impl_row, in_either_mode, in_mode};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::{EndpointId, Json, Timestamp, UserId};

/// An endpoint is disabled after this many consecutive failed attempts, if they span at least a day.
pub(super) const FAILURES_TO_DISABLE: i64 = 20;

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = webhook_endpoints, treat_none_as_null = true)]
pub struct Endpoint {
    pub id: EndpointId,
    pub url: String,
    pub description: Option<String>,
    /// The subscribed events. Empty means all of them.
    pub events: Json<Vec<EventKind>>,
    /// The signing secret, encrypted.
    sealed_secret: String,
    pub active: bool,
    pub consecutive_failures: i64,
    /// When the current run of consecutive failures began.
    pub(super) failing_since: Option<Timestamp>,
    /// When the endpoint was disabled for failing.
    pub disabled_at: Option<Timestamp>,
    created_at: Timestamp,
    updated_at: Timestamp,
    /// Who last set the URL. Idempotent results stored by an earlier release lack this field.
    #[serde(default)]
    pub(super) creator_id: Option<UserId>,
    /// Whether the person who set the URL has left, and nobody has since rolled the secret or chosen to keep the
    /// endpoint.
    #[serde(default)]
    pub needs_review: bool,
    /// With the next field, the time in which events were not sent to it because the workspace was archived.
    #[serde(default)]
    pub(super) missed_from: Option<Timestamp>,
    #[serde(default)]
    pub(super) missed_until: Option<Timestamp>,
}

impl_row!(Endpoint, webhook_endpoints, EndpointId, editable);

resource!(PublicEndpoint for Endpoint, |endpoint, view| {
    id: EndpointId = endpoint.id,
    url: String = endpoint.url.clone(),
    description: Option<String> = endpoint.description.clone(),
    events: Vec<&'static str> = if endpoint.events.is_empty() { vec!["*"] } else { endpoint.events.iter().map(|kind| kind.as_str()).collect() },
    active: bool = endpoint.active,
    consecutive_failures: i64 = endpoint.consecutive_failures,
    failing_since: Option<Timestamp> = endpoint.failing_since,
    disabled_at: Option<Timestamp> = endpoint.disabled_at,
    disabled_reason: Option<String> = endpoint.disabled_at.map(|_| disabled_reason().to_string()),
    created_at: Timestamp = endpoint.created_at,
    updated_at: Timestamp = endpoint.updated_at,
});

impl Endpoint {
    pub(super) fn is_subscribed_to(&self, kind: EventKind) -> bool {
        self.active && (self.events.is_empty() || self.events.contains(&kind))
    }

    pub(super) fn secret(&self, view: &View) -> Result<String> {
        view.platform.key.decrypt(&self.sealed_secret)
    }

    /// Saves the endpoint. If it is disabled, its pending deliveries are failed.
    pub(super) fn save_and_fail_pending_if_disabled(&self, change: &mut Change) -> Result<()> {
        self.save(change)?;
        if self.active { Ok(()) } else { deliveries::fail_all_pending(change, self.id) }
    }

    /// The URL without its query string, which may contain one of the merchant's tokens.
    pub fn url_without_query(&self) -> &str {
        self.url.split('?').next().unwrap_or_default()
    }
}

pub fn disabled_reason() -> Phrase {
    t!("It failed {number} times in a row over a day or more.", number = FAILURES_TO_DISABLE)
}

pub fn list(view: &mut View) -> Result<Vec<Endpoint>> {
    Ok(in_mode!(view, webhook_endpoints).order(webhook_endpoints::id).select(Endpoint::as_select()).load(view.db())?)
}

pub fn count_in_both_modes(view: &mut View) -> Result<i64> {
    Ok(in_either_mode!(view, webhook_endpoints).count().get_result(view.db())?)
}
