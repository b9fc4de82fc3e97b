//! The workspace's own OpenID Connect provider.

use diesel::prelude::*;
use openidconnect::IssuerUrl;
use serde_json::{Value, json};
use url::Url;

use super::links;
use crate::{
    config::Oidc,
    error::{Error, Parsed, Result, parse_fields},
    identity::{Attempt, Confirmed, provider::Party},
    outbound::{PRIVATE_ADDRESS, is_plainly_private},
    platform::Platform,
    store::schema::sso_connections,
    values::{Json, SsoId, WorkspaceId, text},
    workspaces::{Action, Change, Scope, View, audit::Entry, owned},
};

#[derive(Queryable, Selectable, Insertable)]
#[diesel(table_name = sso_connections)]
pub struct Connection {
    workspace_id: WorkspaceId,
    pub(super) id: SsoId,
    pub issuer: String,
    pub client_id: String,
    sealed_secret: String,
    pub recovery_hashes: Json<Vec<String>>,
}

pub struct NewConnection<'a> {
    pub issuer: &'a str,
    pub client_id: &'a str,
    pub client_secret: &'a str,
}

impl Connection {
    pub fn of(view: &mut View) -> Result<Option<Self>> {
        Ok(owned!(view, sso_connections).select(Self::as_select()).first(view.db()).optional()?)
    }

    pub fn require(view: &mut View) -> Result<Self> {
        Self::of(view)?.ok_or_else(|| Error::conflict(t!("This workspace has no identity provider connected.")))
    }

    /// What people know the provider by.
    pub fn host(&self) -> String {
        Url::parse(&self.issuer).ok().and_then(|url| url.host_str().map(String::from)).unwrap_or_default()
    }

    pub(super) fn party(&self, platform: &Platform) -> Result<Party> {
        let oidc = Oidc {
            issuer: IssuerUrl::new(self.issuer.clone()).map_err(Error::internal)?,
            client_id: self.client_id.clone(),
            client_secret: Some(platform.key.decrypt(&self.sealed_secret)?),
            label: self.host(),
        };
        Ok(Party::of_merchant(platform, oidc, platform.config.url(&callback_path(self.workspace_id))))
    }

    pub(super) fn keep_codes(self, change: &mut Change, hashes: Vec<String>) -> Result<()> {
        Self { recovery_hashes: Json::new(hashes)?, ..self }.save(change)
    }

    fn save(&self, change: &mut Change) -> Result<()> {
        diesel::delete(owned!(change, sso_connections)).execute(change.db())?;
        Ok(diesel::insert_into(sso_connections::table).values(self).execute(change.db()).map(drop)?)
    }

    fn described(&self) -> Value {
        json!({ "issuer": self.issuer, "client_id": self.client_id })
    }
}

/// By id, so that it outlasts a change of slug and a move.
pub fn callback_path(workspace: WorkspaceId) -> String {
    format!("/sso/{workspace}/callback")
}

/// Another issuer or client has other subjects, so everyone's link to the last one is forgotten.
pub fn connect(scope: &Scope, attempt: &Attempt, confirmed: &Confirmed, input: &NewConnection) -> Result<()> {
    let new = tried_out(scope, attempt, input)?;
    scope.write_confirmed(Action::ManageSecurity, confirmed, |change| {
        let (old, workspace) = (Connection::of(change)?, change.workspace.id);
        let before = old.as_ref().map(Connection::described).unwrap_or_default();
        if let Some(same) = old.filter(|_| before == new.described()) {
            Connection { sealed_secret: new.sealed_secret, ..same }.save(change)?;
            return change.audit(Entry::new(
                "sso.secret_changed",
                workspace,
                deed!("{actor} changed the client secret for single sign-on."),
            ));
        }
        require_optional(change)?;
        links::untie_all(change)?;
        new.save(change)?;
        let entry = Entry::new(
            "sso.connected",
            workspace,
            deed!("{actor} connected {host} for single sign-on.", host = new.host()),
        );
        change.audit(entry.before(before).after(new.described()))
    })
}

pub fn disconnect(scope: &Scope, confirmed: &Confirmed) -> Result<()> {
    scope.write_confirmed(Action::ManageSecurity, confirmed, |change| {
        let old = Connection::require(change)?;
        require_optional(change)?;
        links::forget_all(change)?;
        diesel::delete(owned!(change, sso_connections)).execute(change.db())?;
        let entry = Entry::new(
            "sso.disconnected",
            change.workspace.id,
            deed!("{actor} disconnected {host}.", host = old.host()),
        );
        change.audit(entry.before(old.described()))
    })
}

fn require_optional(change: &Change) -> Result<()> {
    if change.workspace.requires_sso {
        return Err(Error::conflict(t!("Stop requiring single sign-on first, or nobody could get in.")));
    }
    Ok(())
}

/// An issuer must match its provider's to the letter, and people add or drop the last slash.
fn tried_out(scope: &Scope, attempt: &Attempt, input: &NewConnection) -> Result<Connection> {
    let platform = scope.platform();
    scope.require(Action::ManageSecurity)?;
    parse_fields! {
    issuer = parse_issuer(input.issuer, platform.config.webhook_allow_private),
    client_id = text::line(input.client_id, 255),
    client_secret = text::line(input.client_secret, 1000),
    }
    let other_spelling = issuer.strip_suffix('/').map_or_else(|| format!("{issuer}/"), String::from);
    for issuer in [issuer, other_spelling] {
        let connection = Connection {
            workspace_id: scope.workspace().id,
            id: SsoId::new(platform.now()),
            issuer,
            client_id: client_id.clone(),
            sealed_secret: platform.key.encrypt(&client_secret)?,
            recovery_hashes: Json::new(Vec::new())?,
        };
        match connection.party(platform)?.try_out(attempt) {
            Err(Error::Unavailable(_)) => {}
            answered => return answered.map(|()| connection),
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
    if !allow_private && is_plainly_private(&url) {
        Err(PRIVATE_ADDRESS)
    } else if !allow_private && url.scheme() != "https" {
        Err(t!("An issuer must use https."))
    } else if !url.username().is_empty() || url.password().or(url.query()).or(url.fragment()).is_some() {
        Err(t!("An issuer has only a host and a path."))
    } else {
        Ok(issuer.into())
    }
}
