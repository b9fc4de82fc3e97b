use std::collections::BTreeMap;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Access, ApiKey, Area, Kind, Level, valid};
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Alert, Change, Scope};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::i18n::Phrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{Json, KeyId, Mode, hash_token, random_token, text};

/// How many leading characters of a bearer token are stored in plain text, so that people can recognise it.
const SHOWN_PREFIX_LENGTH: usize = 14;
const MAX_OVERLAP_HOURS: i64 = 7 * 24;

pub struct NewKey<'a> {
    pub name: &'a str,
    pub kind: &'a str,
    pub access: &'a str,
    /// The access to each area. It must be empty unless `access` is restricted.
    pub grants: BTreeMap<Area, Level>,
}

/// A new key's credentials. This is the only time that the secret is available in plain text.
#[derive(Serialize, Deserialize)]
pub struct Issued {
    /// The public id (`ak_…`) of a signing key. A bearer token has none.
    pub key_id: Option<String>,
    pub secret: String,
}

impl Issued {
    /// Each credential with its label, to be shown once.
    pub fn labelled(self) -> Vec<(Phrase, String)> {
        self.key_id.map(|key_id| (t!("Key ID"), key_id)).into_iter().chain([(t!("Secret"), self.secret)]).collect()
    }
}

pub fn create(scope: &Scope, input: NewKey) -> Result<Issued> {
    scope.write(Action::ManageKeys, |change| {
        parse_fields! {
            name = text::name(input.name),
            kind = text::or_default(input.kind, Kind::Bearer),
            access = text::or_default(input.access, Access::Full),
        }
        match (access == Access::Restricted, input.grants.is_empty()) {
            (true, true) => Err(Error::invalid("access", t!("Choose at least one resource for a restricted key."))),
            (false, false) => Err(Error::invalid(
                "access",
                t!("Resources are chosen below, so choose Restricted here, or clear them."),
            )),
            _ => issue(change, name, kind, access, Json::new(input.grants)?),
        }
    })
}

/// Creates a replacement key with the same permissions. The old key keeps working for `overlap_hours`.
pub fn roll(scope: &Scope, id: KeyId, overlap_hours: &str) -> Result<Issued> {
    scope.write(Action::ManageKeys, |change| {
        let old = ApiKey::get(change, id)?;
        if old.ends_at.is_some() {
            return Err(Error::conflict(t!("This key has been rolled or revoked already.")));
        }
        parse_fields!(
            overlap_hours = text::optional(overlap_hours, |hours| text::number(hours, 0..=MAX_OVERLAP_HOURS))
        );
        let old = ApiKey { ends_at: Some(change.now + TimeDelta::hours(overlap_hours.unwrap_or(0))), ..old };
        old.save(change)?;
        change.recheck_approvals_soon()?;
        change.audit(
            Entry::in_mode(
                AuditAction::ApiKeyRolled,
                id,
                audit_msg!("{actor} rolled the API key {name}.", name = old.name),
            )
            .after(json!({ "ends_at": old.ends_at })),
        )?;
        issue(change, old.name, old.kind, old.access, old.grants)
    })
}

/// Creates a key with the name and access of one that an archive revoked.
pub fn replace(scope: &Scope, id: KeyId) -> Result<Issued> {
    scope.write(Action::ManageKeys, |change| {
        let old = ApiKey::get(change, id)?;
        if !old.awaits_replacement {
            return Err(Error::conflict(t!("This key does not need replacing.")));
        }
        let old = ApiKey { awaits_replacement: false, ..old };
        old.save(change)?;
        issue(change, old.name, old.kind, old.access, old.grants)
    })
}

/// Revokes a key, and returns its name.
pub fn revoke(scope: &Scope, id: KeyId) -> Result<String> {
    scope.write(Action::ManageKeys, |change| match ApiKey::get(change, id)? {
        key if key.is_valid(change) => revoke_and_audit(change, key, false),
        _ => Err(Error::conflict(t!("This key has been revoked already."))),
    })
}

/// Revokes every key of this mode, when the workspace is archived.
pub fn revoke_all(change: &mut Change) -> Result<()> {
    valid(change)?.into_iter().try_for_each(|key| revoke_and_audit(change, key, true).map(drop))
}

/// Revokes the key at once, and returns its name. `ended_by_archive` says that archiving the workspace is the cause.
pub(super) fn revoke_and_audit(change: &mut Change, key: ApiKey, ended_by_archive: bool) -> Result<String> {
    // A key that was already set to end has been rolled, so it has a successor.
    let awaits_replacement = ended_by_archive && key.ends_at.is_none();
    let key = ApiKey { ends_at: Some(change.now), ended_by_archive, awaits_replacement, needs_review: false, ..key };
    key.save(change)?;
    change.recheck_approvals_soon()?;
    change.audit(Entry::in_mode(
        AuditAction::ApiKeyRevoked,
        key.id,
        audit_msg!("{actor} revoked the API key {key}.", key = key.name),
    ))?;
    Ok(key.name)
}

/// Generates and stores a key. For a live key, it also sends a security alert.
fn issue(
    change: &mut Change,
    name: String,
    kind: Kind,
    access: Access,
    grants: Json<BTreeMap<Area, Level>>,
) -> Result<Issued> {
    // A key ends in its workspace's id, which tells the server where to look it up.
    let mode = change.mode;
    let workspace = change.workspace.id;
    let random = random_token();
    let issued = match kind {
        Kind::Bearer => Issued { key_id: None, secret: format!("pk_{mode}_{random}{}", workspace.without_prefix()) },
        Kind::Signing => Issued {
            key_id: Some(format!("ak_{mode}_{}{}", &random[..12], workspace.without_prefix())),
            secret: format!("sk_{mode}_{}", random_token()),
        },
    };
    let key = ApiKey {
        id: change.new_id(),
        name,
        kind,
        access,
        grants,
        prefix: issued.key_id.clone().unwrap_or_else(|| format!("{}…", &issued.secret[..SHOWN_PREFIX_LENGTH])),
        lookup_hash: hash_token(issued.key_id.as_ref().unwrap_or(&issued.secret)),
        sealed_secret: (kind == Kind::Signing).then(|| change.platform.key.encrypt(&issued.secret)).transpose()?,
        creator_id: change.actor.as_member()?.0,
        creator_name: change.actor.name().into(),
        created_at: change.now,
        last_used_at: None,
        ends_at: None,
        ended_by_archive: false,
        awaits_replacement: false,
        needs_review: false,
    };
    key.insert(change)?;
    let entry = Entry::in_mode(
        AuditAction::ApiKeyCreated,
        key.id,
        audit_msg!("{actor} created the API key {key}.", key = key.name),
    );
    change.audit(entry.after(json!({ "kind": kind, "access": access, "grants": *key.grants })))?;
    if mode == Mode::Live {
        change.alert(Alert {
            subject: t!("A live API key was created in {workspace}", workspace = change.workspace.name),
            message: audit_msg!("{actor} created an API key for live mode."),
            facts: vec![
                (t!("Key"), Phrase::Verbatim(format!("{} ({})", key.name, key.prefix))),
                (t!("Access"), access.label()),
            ],
            page: paths::API_KEYS.query("mode", Mode::Live),
        })?;
    }
    Ok(issued)
}
