use diesel::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{EventKind, deliveries, resource};
use crate::{
    error::{Error, Parsed, Result, parse_fields},
    language::Phrase,
    outbound::{PRIVATE_ADDRESS, is_plainly_private},
    store::schema::webhook_endpoints,
    values::{EndpointId, Instant, Json, Mode, UserId, random_token, text},
    workspaces::{Action, Actor, Change, Scope, View, audit::Entry, in_either_mode, in_mode, stored},
};

const MOST_ENDPOINTS: usize = 16;
pub(super) const FAILURES_TO_SWITCH_OFF: i64 = 20;

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, Serialize, Deserialize)]
#[diesel(table_name = webhook_endpoints, treat_none_as_null = true)]
pub struct Endpoint {
    pub id: EndpointId,
    pub url: String,
    pub description: Option<String>,
    /// Empty for all.
    pub events: Json<Vec<EventKind>>,
    sealed_secret: String,
    pub active: bool,
    pub consecutive_failures: i64,
    pub(super) failing_since: Option<Instant>,
    /// When it was switched off for failing.
    pub disabled_at: Option<Instant>,
    created_at: Instant,
    updated_at: Instant,
    /// Who last chose its URL. Outcomes that were stored before this field are read without it.
    #[serde(default)]
    pub(super) creator_id: Option<UserId>,
    /// Whether that person has gone, and nobody has yet rolled its secret or said to keep it.
    #[serde(default)]
    pub needs_review: bool,
}

stored!(Endpoint, webhook_endpoints, EndpointId, editable);

resource!(PublicEndpoint for Endpoint, |endpoint, view| {
    id: EndpointId = endpoint.id,
    url: String = endpoint.url.clone(),
    description: Option<String> = endpoint.description.clone(),
    events: Vec<&'static str> = if endpoint.events.is_empty() { vec!["*"] } else { endpoint.events.iter().map(|kind| kind.as_str()).collect() },
    active: bool = endpoint.active,
    consecutive_failures: i64 = endpoint.consecutive_failures,
    failing_since: Option<Instant> = endpoint.failing_since,
    disabled_at: Option<Instant> = endpoint.disabled_at,
    disabled_reason: Option<String> = endpoint.disabled_at.map(|_| disabled_reason().to_string()),
    created_at: Instant = endpoint.created_at,
    updated_at: Instant = endpoint.updated_at,
});

/// `None` leaves a field as it is.
#[derive(Default)]
pub struct EndpointInput<'a> {
    pub url: Option<&'a str>,
    pub description: Option<&'a str>,
    pub events: Option<Vec<&'a str>>,
    pub active: Option<bool>,
}

impl Endpoint {
    pub(super) fn wants(&self, kind: EventKind) -> bool {
        self.active && (self.events.is_empty() || self.events.contains(&kind))
    }

    pub(super) fn secret(&self, view: &View) -> Result<String> {
        view.platform.key.decrypt(&self.sealed_secret)
    }

    /// An endpoint that is off has nothing pending.
    pub(super) fn store(&self, change: &mut Change) -> Result<()> {
        self.save(change)?;
        if self.active { Ok(()) } else { deliveries::give_up_all(change, self.id) }
    }

    /// The URL without its query, which may hold a token of the merchant's.
    pub fn place(&self) -> &str {
        self.url.split('?').next().unwrap_or_default()
    }

    fn edited(self, change: &Change, input: &EndpointInput) -> Result<Self> {
        parse_fields! {
            url = parse_url(input.url.unwrap_or(&self.url), change),
            description = text::edited(input.description, self.description, |description| text::line(description, 200)),
            events = input.events.as_deref().map_or(Ok(self.events.to_vec()), parse_events),
        }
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

    fn described(&self) -> Value {
        json!({ "url": self.place(), "description": self.description, "events": *self.events, "active": self.active })
    }
}

pub fn disabled_reason() -> Phrase {
    t!("It failed {number} times in a row over a day or more.", number = FAILURES_TO_SWITCH_OFF)
}

pub fn list(view: &mut View) -> Result<Vec<Endpoint>> {
    Ok(in_mode!(view, webhook_endpoints).order(webhook_endpoints::id).select(Endpoint::as_select()).load(view.db())?)
}

/// Returns it with its secret.
pub fn create(scope: &Scope, input: &EndpointInput) -> Result<(Endpoint, String)> {
    scope.write(Action::Trade, |change| {
        if list(change)?.len() >= MOST_ENDPOINTS {
            return Err(Error::conflict(t!(
                "A workspace can have {most} endpoints in each mode. Delete one first.",
                most = MOST_ENDPOINTS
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
                "webhook.created",
                endpoint.id,
                deed!("{actor} added the webhook {endpoint}.", endpoint = endpoint.place()),
            )
            .after(endpoint.described()),
        )?;
        Ok((endpoint, secret))
    })
}

pub fn update(scope: &Scope, id: EndpointId, input: &EndpointInput) -> Result<Endpoint> {
    scope.write(Action::Trade, |change| {
        let old = Endpoint::get(change, id)?;
        let endpoint = old.clone().edited(change, input)?;
        endpoint.store(change)?;
        let entry = Entry::in_mode(
            "webhook.updated",
            id,
            deed!("{actor} edited the webhook {endpoint}.", endpoint = endpoint.place()),
        );
        let with_query = |endpoint: &Endpoint| json!({ "query_changed": endpoint.url != old.url });
        if !change.audit_edit(entry.clone(), old.described(), endpoint.described())? {
            change.audit_edit(entry, with_query(&old), with_query(&endpoint))?;
        }
        Ok(endpoint)
    })
}

/// Returns the new secret, which signs every attempt from now on.
pub fn roll_secret(scope: &Scope, id: EndpointId) -> Result<String> {
    scope.write(Action::Trade, |change| {
        let (secret, sealed_secret) = new_secret(change)?;
        let old = Endpoint::get(change, id)?;
        // A review is for those who may manage keys.
        let may_review = matches!(change.actor, Actor::Member { role, .. } if role.may(Action::ManageKeys));
        let endpoint =
            Endpoint { sealed_secret, needs_review: old.needs_review && !may_review, updated_at: change.now, ..old };
        endpoint.save(change)?;
        change.audit(Entry::in_mode(
            "webhook.secret_rolled",
            id,
            deed!("{actor} rolled the secret of the webhook {endpoint}.", endpoint = endpoint.place()),
        ))?;
        Ok(secret)
    })
}

pub fn delete(scope: &Scope, id: EndpointId) -> Result<()> {
    scope.write(Action::Trade, |change| {
        let endpoint = Endpoint::get(change, id)?;
        deliveries::delete_all(change, id)?;
        diesel::delete(in_mode!(change, webhook_endpoints).filter(webhook_endpoints::id.eq(id)))
            .execute(change.db())?;
        change.audit(
            Entry::in_mode(
                "webhook.deleted",
                id,
                deed!("{actor} deleted the webhook {endpoint}.", endpoint = endpoint.place()),
            )
            .before(endpoint.described()),
        )
    })
}

fn new_secret(view: &View) -> Result<(String, String)> {
    let secret = format!("whsec_{}", random_token());
    view.platform.key.encrypt(&secret).map(|sealed| (secret, sealed))
}

fn parse_url(input: &str, view: &View) -> Parsed<String> {
    let url = text::parsed_web_url(input)?;
    if view.mode == Mode::Live && url.scheme() != "https" {
        Err(t!("A live endpoint must use https."))
    } else if !url.username().is_empty() || url.password().is_some() {
        Err(t!("Leave the user name and password out. Check the signature instead."))
    } else if is_plainly_private(&url) && !view.platform.config.webhook_allow_private {
        Err(PRIVATE_ADDRESS)
    } else {
        Ok(url.into())
    }
}

fn parse_events(names: &[&str]) -> Parsed<Vec<EventKind>> {
    let kinds = names.iter().filter(|name| **name != "*").map(|name| name.parse()).collect::<Parsed<_>>()?;
    Ok(if names.contains(&"*") { Vec::new() } else { kinds })
}

pub fn count_in_both_modes(view: &mut View) -> Result<i64> {
    Ok(in_either_mode!(view, webhook_endpoints).count().get_result(view.db())?)
}
