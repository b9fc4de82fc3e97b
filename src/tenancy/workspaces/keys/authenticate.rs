//! Authenticates an API request by its bearer token or its signature.

use std::sync::Arc;

use chrono::TimeDelta;
use diesel::prelude::*;

use super::{ApiKey, Kind};
use crate::infra::db::OrNotFound;
use crate::infra::db::schema::api_keys;
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Actor, Scope, View, in_mode, slugs};
use crate::types::error::{Error, Rejection, Result};
use crate::types::values::{Mode, WorkspaceId, constant_time_eq, hash_token, hmac_hex};

/// How far a signed request's timestamp may be from the server's time.
const MAX_SKEW_SECONDS: u64 = 300;
/// A key's `last_used_at` is written at most this often.
const RECORD_USE_INTERVAL: TimeDelta = TimeDelta::minutes(1);

pub enum Credentials<'a> {
    Bearer(&'a str),
    // `message` is the text that was signed: the request's method, target, timestamp, body hash and any idempotency
    // key.
    Signed { key_id: &'a str, signature: &'a str, timestamp: &'a str, message: String },
}

pub fn authenticate(platform: &Arc<Platform>, credentials: &Credentials) -> Result<(Scope, ApiKey)> {
    let (presented, kind) = match credentials {
        Credentials::Bearer(token) => (*token, Kind::Bearer),
        Credentials::Signed { key_id, .. } => (*key_id, Kind::Signing),
    };
    let (mut scope, view, key) = find_key(platform, presented, kind).map_err(|error| match error {
        Error::NotFound | Error::Gone(_) => Rejection::InvalidKey.with_message("This is not a key of this server."),
        other => other,
    })?;
    if let Credentials::Signed { signature, timestamp, message, .. } = credentials {
        check_signature(&view, &key, signature, timestamp, message)?;
    }
    key.validity().require_valid(&view)?;
    record_use(view, &key);
    scope.actor = Actor::Key {
        id: key.id,
        name: [Actor::KEY_NAME_PREFIX, &key.name].concat(),
        creator: key.creator_id,
        needs_review: key.needs_review,
    };
    scope.actor.require_access_reviewed(&scope.workspace)?;
    Ok((scope, key))
}

fn find_key(platform: &Arc<Platform>, presented: &str, kind: Kind) -> Result<(Scope, View, ApiKey)> {
    // A key names its mode after the first underscore, and ends in its workspace's id.
    let mode: Mode = presented.split('_').nth(1).and_then(|mode| mode.parse().ok()).ok_or(Error::NotFound)?;
    let workspace = slugs::locate(platform, WorkspaceId::from_token_suffix(presented).ok_or(Error::NotFound)?)?;
    // `Buyer` is a placeholder, which `authenticate` replaces once the key has been checked.
    let scope = Scope::new(platform, workspace, mode, Actor::Buyer);
    let mut view = scope.view()?;
    let key = in_mode!(view, api_keys)
        .filter(api_keys::lookup_hash.eq(hash_token(presented)))
        .filter(api_keys::kind.eq(kind));
    let key = key.select(ApiKey::as_select()).first(view.db()).or_not_found()?;
    Ok((scope, view, key))
}

fn check_signature(view: &View, key: &ApiKey, signature: &str, timestamp: &str, message: &str) -> Result<()> {
    let now = view.now.millis() / 1000;
    if timestamp.parse().ok().is_none_or(|seconds: i64| seconds.abs_diff(now) > MAX_SKEW_SECONDS) {
        let advice = format!(
            "X-Plugipay-Timestamp must be within {MAX_SKEW_SECONDS} seconds of the server's time, which is {now}."
        );
        return Err(Rejection::TimestampSkew.with_message(advice));
    }
    let secret: String = view.platform.key.decrypt(key.sealed_secret.as_deref().unwrap_or_default())?;
    let signature_matches = constant_time_eq(&hmac_hex(&secret, message), &signature.to_ascii_lowercase());
    if signature_matches {
        Ok(())
    } else {
        Err(Rejection::InvalidSignature.with_message("The signature does not match this request."))
    }
}

fn record_use(view: View, key: &ApiKey) {
    if key.last_used_at.is_none_or(|used_at| view.now - used_at > RECORD_USE_INTERVAL) {
        let update = diesel::update(in_mode!(view, api_keys).filter(api_keys::id.eq(key.id)))
            .set(api_keys::last_used_at.eq(view.now));
        view.platform
            .store
            .region(view.workspace.region)
            .write_best_effort("a key as used", move |db| update.execute(db));
    }
}
