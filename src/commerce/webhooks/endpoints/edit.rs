use diesel::prelude::*;
use serde_json::{Value, json};

use super::{Endpoint, list};
use crate::commerce::webhooks::{EventKind, deliveries};
use crate::infra::db::schema::webhook_endpoints;
use crate::infra::http_client::{PRIVATE_ADDRESS, is_private_ip_literal};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Actor, Change, Scope, View, in_mode};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::values::{EndpointId, Json, Mode, random_token, text};

const MAX_ENDPOINTS: usize = 16;

/// An endpoint form. `None` leaves a field as it is.
#[derive(Default)]
pub struct EndpointInput<'a> {
    pub url: Option<&'a str>,
    pub description: Option<&'a str>,
    pub events: Option<Vec<&'a str>>,
    pub active: Option<bool>,
}

/// Creates an endpoint, and returns it with its signing secret.
pub fn create(scope: &Scope, input: &EndpointInput) -> Result<(Endpoint, String)> {
    scope.write(Action::ManageCommerce, |change| {
        if list(change)?.len() >= MAX_ENDPOINTS {
            return Err(Error::conflict(t!(
                "A workspace can have {most} endpoints in each mode. Delete one first.",
                most = MAX_ENDPOINTS
            )));
        }
        let (secret, sealed_secret) = new_secret(change)?;
        let blank = Endpoint {
            id: change.new_id(),
            url: String::new(),
            description: None,
            events: Json::new(Vec::new())?,
            sealed_secret,
            active: true,
            consecutive_failures: 0,
            failing_since: None,
            missed_from: None,
            missed_until: None,
            disabled_at: None,
            creator_id: None,
            needs_review: false,
            created_at: change.now,
            updated_at: change.now,
        };
        let endpoint = blank.edited(change, input)?;
        endpoint.insert(change)?;
        change.audit(
            Entry::in_mode(
                AuditAction::WebhookCreated,
                endpoint.id,
                audit_msg!("{actor} created the webhook endpoint {endpoint}.", endpoint = endpoint.url_without_query()),
            )
            .after(endpoint.audit_values()),
        )?;
        Ok((endpoint, secret))
    })
}

pub fn update(scope: &Scope, id: EndpointId, input: &EndpointInput) -> Result<Endpoint> {
    scope.write(Action::ManageCommerce, |change| {
        let old = Endpoint::get(change, id)?;
        let endpoint = old.clone().edited(change, input)?;
        let entry = Entry::in_mode(
            AuditAction::WebhookUpdated,
            id,
            audit_msg!("{actor} edited the webhook {endpoint}.", endpoint = endpoint.url_without_query()),
        );
        // The audit values leave out the URL's query, which may hold a token, so only the fact of its change is logged.
        let mut after = endpoint.audit_values();
        if endpoint.url != old.url && endpoint.url_without_query() == old.url_without_query() {
            after["query_changed"] = true.into();
        }
        if !change.audit_edit(entry, old.audit_values(), after)? {
            return Ok(old);
        }
        endpoint.save_and_fail_pending_if_disabled(change).map(|()| endpoint)
    })
}

/// Replaces the signing secret, and returns the new one. It signs every attempt from now on.
pub fn roll_secret(scope: &Scope, id: EndpointId) -> Result<String> {
    scope.write(Action::ManageCommerce, |change| {
        let (secret, sealed_secret) = new_secret(change)?;
        let old = Endpoint::get(change, id)?;
        // Only a member who may manage keys clears the review flag.
        let may_review = matches!(change.actor, Actor::Member { role, .. } if role.may(Action::ManageKeys));
        let endpoint =
            Endpoint { sealed_secret, needs_review: old.needs_review && !may_review, updated_at: change.now, ..old };
        endpoint.save(change)?;
        change.audit(Entry::in_mode(
            AuditAction::WebhookSecretRolled,
            id,
            audit_msg!("{actor} rolled the secret of the webhook {endpoint}.", endpoint = endpoint.url_without_query()),
        ))?;
        Ok(secret)
    })
}

pub fn delete(scope: &Scope, id: EndpointId) -> Result<()> {
    scope.write(Action::ManageCommerce, |change| {
        let endpoint = Endpoint::get(change, id)?;
        deliveries::delete_all(change, id)?;
        diesel::delete(in_mode!(change, webhook_endpoints).filter(webhook_endpoints::id.eq(id)))
            .execute(change.db())?;
        change.audit(
            Entry::in_mode(
                AuditAction::WebhookDeleted,
                id,
                audit_msg!("{actor} deleted the webhook {endpoint}.", endpoint = endpoint.url_without_query()),
            )
            .before(endpoint.audit_values()),
        )
    })
}

impl Endpoint {
    /// Validates `input`, and returns the endpoint with those changes applied. Enabling an endpoint clears its record
    /// of failures. Nothing is saved.
    fn edited(self, change: &Change, input: &EndpointInput) -> Result<Self> {
        parse_fields! {
            url = parse_url(input.url.unwrap_or(&self.url), change),
            description = text::edited(input.description, self.description, |description| text::line(description, 200)),
            events = input.events.as_deref().map_or(Ok(self.events.to_vec()), parse_events),
        }
        // Whoever sets the URL becomes the creator. A key that is flagged for review passes its flag on to the
        // endpoint.
        let (creator_id, needs_review) = if url == self.url {
            (self.creator_id, self.needs_review)
        } else {
            (change.actor.person_id(), matches!(change.actor, Actor::Key { needs_review: true, .. }))
        };
        let endpoint = Self {
            creator_id,
            needs_review,
            url,
            description,
            events: Json::new(events)?,
            active: input.active.unwrap_or(self.active),
            updated_at: change.now,
            ..self
        };
        Ok(if input.active == Some(true) {
            Self { consecutive_failures: 0, failing_since: None, disabled_at: None, ..endpoint }
        } else {
            endpoint
        })
    }

    fn audit_values(&self) -> Value {
        json!({ "url": self.url_without_query(), "description": self.description, "events": *self.events, "active": self.active })
    }
}

/// A new signing secret, in plain text and then encrypted.
fn new_secret(view: &View) -> Result<(String, String)> {
    let secret = format!("whsec_{}", random_token());
    view.platform.key.encrypt(&secret).map(|encrypted| (secret, encrypted))
}

fn parse_url(input: &str, view: &View) -> Parsed<String> {
    let url = text::parsed_web_url(input)?;
    if view.mode == Mode::Live && url.scheme() != "https" {
        Err(t!("A live endpoint must use https."))
    } else if !url.username().is_empty() || url.password().is_some() {
        Err(t!("Leave the user name and password out. Check the signature instead."))
    } else if is_private_ip_literal(&url) && !view.platform.config.webhook_allow_private {
        Err(PRIVATE_ADDRESS)
    } else {
        Ok(url.into())
    }
}

/// Parses event names. `*` means all events, which is stored as an empty list.
fn parse_events(names: &[&str]) -> Parsed<Vec<EventKind>> {
    let kinds = names.iter().filter(|name| **name != "*").map(|name| name.parse()).collect::<Parsed<_>>()?;
    Ok(if names.contains(&"*") { Vec::new() } else { kinds })
}
