//! WebAuthn challenges and responses. A challenge is encrypted into the form, so rendering a page stores nothing.

use diesel::prelude::*;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use webauthn_rs::prelude::{CredentialID, Url, Uuid, Webauthn, WebauthnBuilder};

use crate::identity::User;
use crate::identity::directory::DirectoryChange;
use crate::infra::db::schema::spent_forms;
use crate::infra::db::unless_duplicate;
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::values::{Term, Timestamp, UserId, random_token, same_secret};

const LIFETIME: Term = Term::hours(1);

pub struct Challenge {
    /// JSON for the browser's `navigator.credentials`.
    pub options: String,
    pub sealed: String,
}

pub struct Answer<'a> {
    /// The browser's credential, as JSON.
    pub credential: &'a str,
    pub sealed_challenge: &'a str,
    /// A secret from the browser's session. It must match the one that the challenge was created for.
    pub session: &'a str,
}

#[derive(Serialize, Deserialize)]
struct Sealed<State> {
    state: State,
    id: String,
    session: String,
    expires_at: Timestamp,
}

/// The WebAuthn origin, or `None` if passkeys cannot work. Browsers require a host name, and HTTPS except on
/// `localhost`.
pub fn origin(platform: &Platform) -> Option<Url> {
    let mut url = Url::parse(&platform.config.url("")).ok()?;
    if matches!(url.host_str()?, "127.0.0.1" | "[::1]" | "0.0.0.0" | "[::]") {
        url.set_host(Some("localhost")).ok()?;
    }
    let is_local = url.domain()?.rsplit('.').next() == Some("localhost");
    (is_local || url.scheme() == "https").then_some(url)
}

pub(super) fn party(platform: &Platform) -> Result<Webauthn> {
    let origin =
        origin(platform).ok_or_else(|| Error::conflict(t!("Passkeys do not work at this server's address.")))?;
    let builder = WebauthnBuilder::new(origin.domain().unwrap_or_default(), &origin).map_err(Error::internal)?;
    builder.rp_name("Plugipay").build().map_err(Error::internal)
}

pub(super) fn handle_of(user: UserId) -> Result<Uuid> {
    Ok(Uuid::from_u128(user.without_prefix().parse::<ulid::Ulid>().map_err(Error::internal)?.into()))
}

impl Challenge {
    /// A challenge that any passkey of this server can answer. The response tells whose it is.
    pub fn to_prove(platform: &Platform, session: &str) -> Result<Self> {
        let (options, state) = party(platform)?.start_discoverable_authentication().map_err(Error::internal)?;
        Self::seal(platform, &serde_json::to_value(options.public_key)?, state, session)
    }

    pub(super) fn to_add(platform: &Platform, user: &User, held: Vec<CredentialID>, session: &str) -> Result<Self> {
        let started = party(platform)?.start_passkey_registration(
            handle_of(user.id)?,
            user.email.as_str(),
            &user.name,
            Some(held),
        );
        let (options, state) = started.map_err(Error::internal)?;
        let mut options = serde_json::to_value(options.public_key)?;
        // Requires a discoverable credential, so that the passkey alone is enough to sign in.
        options["authenticatorSelection"] =
            json!({ "residentKey": "required", "requireResidentKey": true, "userVerification": "required" });
        Self::seal(platform, &options, (user.id, state), session)
    }

    fn seal(platform: &Platform, options: &Value, state: impl Serialize, session: &str) -> Result<Self> {
        let sealed =
            Sealed { state, id: random_token(), session: session.into(), expires_at: platform.now() + LIFETIME };
        Ok(Self { options: options.to_string(), sealed: platform.key.encrypt(&sealed)? })
    }
}

impl Answer<'_> {
    /// Consumes the challenge, and returns its state with the credential to verify against it.
    pub(super) fn open<State: DeserializeOwned, Credential: DeserializeOwned>(
        &self,
        change: &mut DirectoryChange,
    ) -> Result<(State, Credential)> {
        let stale = || Error::invalid("_passkey", t!("That request has expired or was answered already. Try again."));
        let sealed: Sealed<State> = change.platform.key.decrypt(self.sealed_challenge).map_err(|_| stale())?;
        if sealed.expires_at <= change.now || !same_secret(&sealed.session, self.session) {
            return Err(stale());
        }
        let spent = (
            spent_forms::form_hash.eq(&sealed.id),
            spent_forms::outcome.eq(""),
            spent_forms::expires_at.eq(sealed.expires_at + LIFETIME),
        );
        unless_duplicate(diesel::insert_into(spent_forms::table).values(spent).execute(change.db()))?
            .ok_or_else(stale)?;
        Ok((sealed.state, serde_json::from_str(self.credential).map_err(refused)?))
    }
}

pub(super) fn refused(why: impl std::fmt::Display) -> Error {
    tracing::info!(%why, "a passkey's answer was refused");
    Error::invalid("_passkey", t!("That passkey's answer is not valid here. Try again, or use another way."))
}
