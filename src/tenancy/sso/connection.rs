//! A workspace's connection to its own OpenID Connect provider.

use diesel::prelude::*;
use openidconnect::IssuerUrl;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use url::Url;

use super::links::{self, Link};
use crate::identity::oidc::RelyingParty;
use crate::identity::{Reauthenticated, RequestContext};
use crate::infra::config::Oidc;
use crate::infra::db::schema::sso_connections;
use crate::infra::http_client::{PRIVATE_ADDRESS, is_private_ip_literal};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Alert, Change, Scope, View, scoped};
use crate::types::error::{Error, Parsed, Result, parse_fields};
use crate::types::paths;
use crate::types::values::{Json, SsoId, WorkspaceId, text};

/// The settings that members sign in with.
#[derive(Clone, Queryable, Selectable, Insertable)]
#[diesel(table_name = sso_connections)]
pub struct Connection {
    workspace_id: WorkspaceId,
    pub(super) id: SsoId,
    pub issuer: String,
    pub client_id: String,
    sealed_secret: String,
    /// The hashes of the Owner's unused recovery codes.
    pub recovery_hashes: Json<Vec<String>>,
    /// Encrypted new [`Settings`] that the Owner has saved but has not yet signed in with.
    sealed_pending: Option<String>,
    /// The Google Workspace domain of the Owner's account. Every member's account must have the same one.
    pub hosted_domain: Option<String>,
    /// Whether the Owner has signed in through the provider, which reveals the domain or that there is none.
    pub(super) is_domain_known: bool,
}

/// An identity provider's settings. They are stored as JSON, so the field names are part of the data format.
#[derive(Serialize, Deserialize)]
pub struct Settings {
    pub(super) id: SsoId,
    pub issuer: String,
    pub client_id: String,
    client_secret: String,
}

pub struct NewConnection<'a> {
    pub issuer: &'a str,
    pub client_id: &'a str,
    pub client_secret: &'a str,
}

impl Connection {
    pub fn of(view: &mut View) -> Result<Option<Self>> {
        Ok(scoped!(view, sso_connections).select(Self::as_select()).first(view.db()).optional()?)
    }

    pub fn require(view: &mut View) -> Result<Self> {
        Self::of(view)?.ok_or_else(|| Error::conflict(t!("This workspace has no identity provider connected.")))
    }

    pub fn host(&self) -> String {
        host_of(&self.issuer)
    }

    pub(super) fn settings(&self, platform: &Platform) -> Result<Settings> {
        Ok(Settings {
            id: self.id,
            issuer: self.issuer.clone(),
            client_id: self.client_id.clone(),
            client_secret: platform.key.decrypt(&self.sealed_secret)?,
        })
    }

    pub fn pending(&self, platform: &Platform) -> Result<Option<Settings>> {
        self.sealed_pending.as_ref().map(|encrypted| platform.key.decrypt(encrypted)).transpose()
    }

    pub(super) fn save_recovery_codes(self, change: &mut Change, hashes: Vec<String>) -> Result<()> {
        Self { recovery_hashes: Json::new(hashes)?, ..self }.save(change)
    }

    pub(super) fn save_domain(self, change: &mut Change, hosted_domain: Option<String>) -> Result<()> {
        Self { hosted_domain, is_domain_known: true, ..self }.save(change)
    }

    fn save(&self, change: &mut Change) -> Result<()> {
        diesel::delete(scoped!(change, sso_connections)).execute(change.db())?;
        Ok(diesel::insert_into(sso_connections::table).values(self).execute(change.db()).map(drop)?)
    }

    fn audit_values(&self) -> Value {
        json!({ "issuer": self.issuer, "client_id": self.client_id })
    }
}

impl Settings {
    pub fn host(&self) -> String {
        host_of(&self.issuer)
    }

    pub(super) fn relying_party(&self, platform: &Platform, workspace: WorkspaceId) -> Result<RelyingParty> {
        let oidc = Oidc {
            issuer: IssuerUrl::new(self.issuer.clone()).map_err(Error::internal)?,
            client_id: self.client_id.clone(),
            client_secret: Some(self.client_secret.clone()),
            label: self.host(),
        };
        Ok(RelyingParty::of_merchant(platform, oidc, platform.config.url(&callback_path(workspace))))
    }
}

/// The issuer's host name, which pages show as the provider's name.
fn host_of(issuer: &str) -> String {
    Url::parse(issuer).ok().and_then(|url| url.host_str().map(String::from)).unwrap_or_default()
}

/// The redirect path. It uses the workspace's id, so that it survives a change of slug or region.
pub fn callback_path(workspace: WorkspaceId) -> String {
    format!("/sso/{workspace}/callback")
}

/// Saves the settings. If members rely on the current ones, those stay in use until the Owner has signed in with the
/// new ones, so that a mistyped secret locks nobody out. Returns whether the new ones are waiting for that.
pub fn connect(
    scope: &Scope,
    context: &RequestContext,
    reauthenticated: &Reauthenticated,
    input: &NewConnection,
) -> Result<bool> {
    let new = validate(scope, context, input)?;
    let pending_id = scope.write_reauthenticated(Action::ManageSecurity, reauthenticated, |change| {
        let is_relied_on =
            change.workspace.requires_sso || Link::all(change)?.iter().any(|link| link.subject.is_some());
        let Some(current) = Connection::of(change)?.filter(|_| is_relied_on) else {
            return activate(change, &new).map(|()| None);
        };
        Connection { sealed_pending: Some(change.platform.key.encrypt(&new)?), ..current }.save(change)?;
        let message = audit_msg!(
            "{actor} saved new settings for single sign-on through {host}, which are not in use yet.",
            host = new.host()
        );
        let entry = Entry::new(AuditAction::SsoChangeSaved, change.workspace.id, message);
        change.audit(entry.after(json!({ "issuer": new.issuer, "client_id": new.client_id }))).map(|()| Some(new.id))
    })?;
    Ok(pending_id.is_some())
}

/// Activates the settings. A different issuer or client has different subjects, so every member's link is removed.
pub(super) fn activate(change: &mut Change, settings: &Settings) -> Result<()> {
    let old = Connection::of(change)?;
    let new = Connection {
        workspace_id: change.workspace.id,
        id: settings.id,
        issuer: settings.issuer.clone(),
        client_id: settings.client_id.clone(),
        sealed_secret: change.platform.key.encrypt(&settings.client_secret)?,
        recovery_hashes: old.as_ref().map(|old| old.recovery_hashes.clone()).unwrap_or_default(),
        sealed_pending: None,
        hosted_domain: None,
        is_domain_known: false,
    };
    let before = old.as_ref().map(Connection::audit_values).unwrap_or_default();
    if let Some(same_provider) = old.filter(|_| before == new.audit_values()) {
        // The id is kept, so that a member who is at the provider right now can still finish signing in.
        Connection {
            id: same_provider.id,
            hosted_domain: same_provider.hosted_domain,
            is_domain_known: same_provider.is_domain_known,
            ..new
        }
        .save(change)?;
        let message = audit_msg!("{actor} changed the client secret for single sign-on.");
        return change.audit(Entry::new(AuditAction::SsoSecretChanged, change.workspace.id, message));
    }
    links::unlink_all(change)?;
    new.save(change)?;
    let message = audit_msg!("{actor} connected {host} for single sign-on.", host = new.host());
    change.audit(
        Entry::new(AuditAction::SsoConnected, change.workspace.id, message.clone())
            .before(before)
            .after(new.audit_values()),
    )?;
    if !change.workspace.requires_sso {
        return Ok(());
    }
    let subject = t!("Single sign-on at {workspace} has a new provider", workspace = change.workspace.name);
    change.alert(Alert { subject, message, facts: Vec::new(), page: paths::SECURITY.into() })
}

/// Discards the pending settings, and keeps the active ones.
pub fn discard(scope: &Scope) -> Result<()> {
    scope.write(Action::ManageSecurity, discard_pending)
}

pub(super) fn discard_pending(change: &mut Change) -> Result<()> {
    let Some(connection) = Connection::of(change)?.filter(|connection| connection.sealed_pending.is_some()) else {
        return Ok(());
    };
    Connection { sealed_pending: None, ..connection }.save(change)?;
    let message = audit_msg!("{actor} discarded the new settings for single sign-on.");
    change.audit(Entry::new(AuditAction::SsoChangeDiscarded, change.workspace.id, message))
}

pub fn disconnect(scope: &Scope, reauthenticated: &Reauthenticated) -> Result<()> {
    scope.write_reauthenticated(Action::ManageSecurity, reauthenticated, |change| {
        let old = Connection::require(change)?;
        if change.workspace.requires_sso {
            return Err(Error::conflict(t!("Stop requiring single sign-on first, or nobody could get in.")));
        }
        links::delete_all(change)?;
        diesel::delete(scoped!(change, sso_connections)).execute(change.db())?;
        let entry = Entry::new(
            AuditAction::SsoDisconnected,
            change.workspace.id,
            audit_msg!("{actor} disconnected {host}.", host = old.host()),
        );
        change.audit(entry.before(old.audit_values()))
    })
}

/// Validates the settings by running discovery. The issuer must match exactly, so it is tried with and without a
/// trailing slash.
fn validate(scope: &Scope, context: &RequestContext, input: &NewConnection) -> Result<Settings> {
    let platform = scope.platform();
    scope.require(Action::ManageSecurity)?;
    parse_fields! {
        issuer = parse_issuer(input.issuer, platform.config.webhook_allow_private),
        client_id = text::line(input.client_id, 255),
        client_secret = text::line(input.client_secret, 1000),
    }
    let other_spelling = issuer.strip_suffix('/').map_or_else(|| format!("{issuer}/"), String::from);
    for issuer in [issuer, other_spelling] {
        let settings = Settings {
            id: SsoId::new(platform.now()),
            issuer,
            client_id: client_id.clone(),
            client_secret: client_secret.clone(),
        };
        match settings.relying_party(platform, scope.workspace().id)?.test_discovery(context) {
            Err(Error::Unavailable(_)) => {}
            result => return result.map(|()| settings),
        }
    }
    Err(Error::invalid(
        "issuer",
        t!("No OpenID Connect provider on the open internet answers as this issuer. Copy it from the provider again."),
    ))
}

fn parse_issuer(input: &str, allow_private: bool) -> Parsed<String> {
    let issuer = input.trim().trim_end_matches("/.well-known/openid-configuration");
    let url = text::parsed_web_url(issuer)?;
    if !allow_private && is_private_ip_literal(&url) {
        Err(PRIVATE_ADDRESS)
    } else if !allow_private && url.scheme() != "https" {
        Err(t!("An issuer must use https."))
    } else if !url.username().is_empty() || url.password().or(url.query()).or(url.fragment()).is_some() {
        Err(t!("An issuer has only a host and a path."))
    } else {
        Ok(issuer.into())
    }
}
