use std::rc::Rc;

use crate::identity::IdempotencyKey;
use crate::infra::db::Paging;
use crate::tenancy::workspaces::keys::{self, ApiKey, Credentials};
use crate::tenancy::workspaces::{Scope, View};
use crate::types::error::{Error, Rejection, Result};
use crate::types::values::{Id, IdKind, TimeRange, Zone, constant_time_eq, hash_token, text_enum};
use crate::web::http::request::Request;

const DEFAULT_PAGE_SIZE: u16 = 50;
const MAX_PAGE_SIZE: u16 = 100;
/// How many hex digits of its signature a cursor carries.
const CURSOR_SIGNATURE_LENGTH: usize = 20;
const MAX_IDEMPOTENCY_KEY_LENGTH: usize = 255;

text_enum! {
    pub enum Order { Oldest = "asc" as "Oldest first", Newest = "desc" as "Newest first" }
}

/// An API request that was authenticated with a valid key.
pub struct Api {
    pub request: Rc<Request>,
    pub scope: Scope,
    pub key: ApiKey,
    /// The idempotency key from the `Idempotency-Key` header. It is `None` on a read.
    pub idempotency_key: Option<IdempotencyKey>,
}

impl Api {
    /// Authenticates the request and reads its idempotency key.
    pub fn authenticate(request: &Rc<Request>) -> Result<Self> {
        let body_hash = hash_token(request.body.bytes()?);
        let (scope, key) = authenticate_with(request, &body_hash)?;
        if request.headers.contains_key("x-plugipay-on-behalf-of") {
            return Err(Error::Forbidden(english!(
                "A key acts for its own workspace alone, so X-Plugipay-On-Behalf-Of is not allowed."
            )));
        }
        // The SDK signs an upload as an empty body, so the idempotency hash uses the file's hash instead.
        let idempotency_key = idempotency_key(request, &scope, &request.body.file_hash().unwrap_or(body_hash))?;
        Ok(Self {
            request: Rc::clone(request),
            scope: scope.with_idempotency_key(idempotency_key.clone()),
            key,
            idempotency_key,
        })
    }

    pub fn view(&self) -> Result<View> {
        self.scope.view()
    }

    /// Parses the id in a list filter. It is a 404 unless the object is in this workspace and mode.
    pub fn existing_id<K: IdKind, T>(
        &self,
        id: &Option<String>,
        get: fn(&mut View, Id<K>) -> Result<T>,
    ) -> Result<Option<Id<K>>> {
        let Some(id) = id else { return Ok(None) };
        let id = id.parse().map_err(|_| Error::NotFound)?;
        get(&mut self.view()?, id).map(|_| Some(id))
    }

    /// The range of a `from` and a `to`. Each is a time, or a day in the workspace's timezone. A `to` day is included.
    pub fn time_range(&self, from: Option<&str>, to: Option<&str>) -> Result<TimeRange> {
        let zone = self.scope.workspace().timezone;
        let parse_bound = |field: &str, text: &str, days_to_add: i64| {
            let day = Zone::parse_day(text).map(|day| zone.start_of(day + chrono::TimeDelta::days(days_to_add)));
            day.or_else(|_| text.parse()).map_err(|_| {
                Error::invalid(field, english!("Give a day or a time, such as 2027-03-01 or 2027-03-01T09:30:00Z."))
            })
        };
        let start = from.map(|from| parse_bound("from", from, 0)).transpose()?;
        let end = to.map(|to| parse_bound("to", to, 1)).transpose()?;
        if start.zip(end).is_some_and(|(start, end)| end < start) {
            return Err(Error::invalid("to", english!("The end cannot be before the start.")));
        }
        Ok(TimeRange { start, end })
    }

    pub fn paging<K: IdKind>(
        &self,
        limit: Option<u16>,
        cursor: Option<&str>,
        order: Option<Order>,
        created: TimeRange,
    ) -> Result<Paging<Id<K>>> {
        let limit = Some(limit.unwrap_or(DEFAULT_PAGE_SIZE)).filter(|limit| (1..=MAX_PAGE_SIZE).contains(limit));
        let limit =
            limit.ok_or_else(|| Error::invalid("limit", english!("Give a whole number from 1 to {MAX_PAGE_SIZE}.")))?;
        Ok(Paging {
            after: cursor.map(|cursor| self.verify_cursor(cursor)).transpose()?.and_then(|after| after.parse().ok()),
            limit,
            oldest_first: order == Some(Order::Oldest),
            created,
        })
    }

    /// A pagination cursor: an id, signed for this workspace, mode and list.
    pub fn cursor(&self, after: &str) -> Result<String> {
        let signed = (self.scope.workspace().id, self.scope.mode(), &self.request.path, after);
        Ok(format!("{after}.{}", &self.request.platform.key.sign("cursor", &signed)?[..CURSOR_SIGNATURE_LENGTH]))
    }

    /// Verifies a cursor and returns its id.
    pub fn verify_cursor<'a>(&self, cursor: &'a str) -> Result<&'a str> {
        let after = cursor.split('.').next().unwrap_or_default();
        let is_authentic = constant_time_eq(&self.cursor(after)?, cursor);
        is_authentic
            .then_some(after)
            .ok_or_else(|| Error::invalid("cursor", english!("This cursor did not come from this list.")))
    }
}

/// Authenticates an upload before its body is read. The SDK signs an upload as an empty body.
pub fn authenticate_upload(request: &Request) -> Result<(Scope, ApiKey)> {
    authenticate_with(request, &hash_token(""))
}

fn authenticate_with(request: &Request, body_hash: &str) -> Result<(Scope, ApiKey)> {
    keys::authenticate(&request.platform, &credentials(request, body_hash)?)
}

/// Parses the `Authorization` header: a bearer token, or an HMAC signature together with the message that it must
/// cover.
fn credentials<'a>(request: &'a Request, body_hash: &str) -> Result<Credentials<'a>> {
    let (scheme, rest) = request.header("authorization").and_then(|header| header.split_once(' ')).unwrap_or_default();
    if scheme.eq_ignore_ascii_case("bearer") {
        return Ok(Credentials::Bearer(rest.trim()));
    } else if !scheme.eq_ignore_ascii_case("plugipay-hmac-sha256") {
        return Err(Rejection::InvalidKey
            .with_message("Send a key, as in `Authorization: Bearer pk_test_…`, or sign the request."));
    }
    let auth_param = |name: &str| {
        rest.split(',').find_map(|param| param.trim().strip_prefix(name)?.strip_prefix('=')).unwrap_or_default()
    };
    if !matches!(auth_param("scope"), "*" | "") {
        return Err(Rejection::InvalidSignature.with_message("The only scope is `*`."));
    }
    let timestamp = request.header("x-plugipay-timestamp").unwrap_or_default();
    let signed = [request.method.as_str(), &request.target, timestamp, body_hash]
        .into_iter()
        .chain(request.header("idempotency-key"));
    Ok(Credentials::Signed {
        key_id: auth_param("keyId"),
        signature: auth_param("signature"),
        timestamp,
        message: signed.collect::<Vec<_>>().join("\n"),
    })
}

/// Parses the `Idempotency-Key` header, which is ignored on a read.
fn idempotency_key(request: &Request, scope: &Scope, body_hash: &str) -> Result<Option<IdempotencyKey>> {
    if request.method.is_safe() || !request.headers.contains_key("idempotency-key") {
        return Ok(None);
    }
    let key = request.header("idempotency-key").filter(|key| (1..=MAX_IDEMPOTENCY_KEY_LENGTH).contains(&key.len()));
    let key = key.ok_or_else(|| {
        Rejection::InvalidRequest
            .with_message(format!("An Idempotency-Key has 1 to {MAX_IDEMPOTENCY_KEY_LENGTH} ASCII characters."))
    })?;
    Ok(Some(IdempotencyKey {
        key_hash: request.platform.key.sign("idempotency key", &(scope.mode(), key))?,
        request_hash: request
            .platform
            .key
            .sign("idempotent request", &(request.method.as_str(), &request.target, body_hash))?,
        request_id: request.id,
    }))
}
