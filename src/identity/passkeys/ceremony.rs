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
use crate::types::values::{Period, Timestamp, UserId, constant_time_eq, random_token};

/// How long a challenge can be answered.
const LIFETIME: Period = Period::hours(1);

pub struct Challenge {
    /// JSON for the browser's `navigator.credentials`.
    pub options: String,
    /// The challenge's state, which the form sends back with the response.
    pub encrypted: String,
}

pub struct Response<'a> {
    /// The browser's credential, as JSON.
    pub credential: &'a str,
    pub encrypted_challenge: &'a str,
    /// A secret from the browser's session. It must match the one that the challenge was created for.
    pub session: &'a str,
}

#[derive(Serialize, Deserialize)]
struct ChallengeState<State> {
    state: State,
    /// A random id that is stored when the challenge is answered, so that it cannot be answered twice.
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

pub(super) fn relying_party(platform: &Platform) -> Result<Webauthn> {
    let origin = origin(platform).ok_or_else(|| Error::conflict(t!("Passkeys do not work at this server's URL.")))?;
    let builder = WebauthnBuilder::new(origin.domain().unwrap_or_default(), &origin).map_err(Error::internal)?;
    builder.rp_name("Plugipay").build().map_err(Error::internal)
}

/// The WebAuthn user handle: the 128 bits of the user's id, as a UUID.
pub(super) fn user_handle(user: UserId) -> Result<Uuid> {
    Ok(Uuid::from_u128(user.without_prefix().parse::<ulid::Ulid>().map_err(Error::internal)?.into()))
}

impl Challenge {
    /// A challenge that any passkey of this server can answer. The response tells whose it is.
    pub fn for_authentication(platform: &Platform, session: &str) -> Result<Self> {
        let (options, state) = relying_party(platform)?.start_discoverable_authentication().map_err(Error::internal)?;
        Self::encrypt(platform, &serde_json::to_value(options.public_key)?, state, session)
    }

    pub(super) fn for_registration(
        platform: &Platform,
        user: &User,
        existing: Vec<CredentialID>,
        session: &str,
    ) -> Result<Self> {
        let started = relying_party(platform)?.start_passkey_registration(
            user_handle(user.id)?,
            user.email.as_str(),
            &user.name,
            Some(existing),
        );
        let (options, state) = started.map_err(Error::internal)?;
        let mut options = serde_json::to_value(options.public_key)?;
        // Requires a discoverable credential, so that the passkey alone is enough to sign in.
        options["authenticatorSelection"] =
            json!({ "residentKey": "required", "requireResidentKey": true, "userVerification": "required" });
        Self::encrypt(platform, &options, (user.id, state), session)
    }

    fn encrypt(platform: &Platform, options: &Value, state: impl Serialize, session: &str) -> Result<Self> {
        let challenge = ChallengeState {
            state,
            id: random_token(),
            session: session.into(),
            expires_at: platform.now() + LIFETIME,
        };
        Ok(Self { options: options.to_string(), encrypted: platform.key.encrypt(&challenge)? })
    }
}

impl Response<'_> {
    /// Consumes the challenge, and returns its state with the credential to verify against it.
    pub(super) fn consume<State: DeserializeOwned, Credential: DeserializeOwned>(
        &self,
        change: &mut DirectoryChange,
    ) -> Result<(State, Credential)> {
        let stale = || Error::invalid("_passkey", t!("That request has expired or was answered already. Try again."));
        let challenge: ChallengeState<State> =
            change.platform.key.decrypt(self.encrypted_challenge).map_err(|_| stale())?;
        if challenge.expires_at <= change.now || !constant_time_eq(&challenge.session, self.session) {
            return Err(stale());
        }
        let used_challenge = (
            spent_forms::form_hash.eq(&challenge.id),
            spent_forms::outcome.eq(""),
            spent_forms::expires_at.eq(challenge.expires_at + LIFETIME),
        );
        unless_duplicate(diesel::insert_into(spent_forms::table).values(used_challenge).execute(change.db()))?
            .ok_or_else(stale)?;
        Ok((challenge.state, serde_json::from_str(self.credential).map_err(invalid_response)?))
    }
}

pub(super) fn invalid_response(why: impl std::fmt::Display) -> Error {
    tracing::info!(%why, "a passkey's answer was refused");
    Error::invalid("_passkey", t!("That passkey's answer is not valid here. Try again, or use another way."))
}
