//! The code flow with PKCE. The provider's metadata and keys are fetched for each step, so a rotated key or a
//! provider that was down needs no restart.

use std::time::Duration;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use chrono::TimeDelta;
use openidconnect::{
    AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet, EndpointNotSet, EndpointSet,
    HttpRequest, HttpResponse, Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl,
    RequestTokenError, Scope, TokenResponse,
    core::{
        CoreAuthPrompt, CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreJwsSigningAlgorithm,
        CoreProviderMetadata, CoreUserInfoClaims,
    },
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    config::Oidc,
    error::{Error, Result},
    identity::{Attempt, throttle::Throttle},
    outbound::{self, Reach},
    platform::Platform,
    values::{Email, Instant, Zone, same_secret, text},
};

const TIMEOUT: Duration = Duration::from_secs(5);
const LONGEST_TRIP: TimeDelta = TimeDelta::minutes(15);
/// How far the provider's clock may be behind ours.
const CLOCK_SKEW: TimeDelta = TimeDelta::seconds(30);
const TRIPS_FROM_CLIENT: Throttle = Throttle::new("sign-ins from your network", 600, TimeDelta::minutes(15));

type Client =
    CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;

/// What the browser holds on to while it is at the provider.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Trip {
    state: String,
    nonce: String,
    verifier: String,
    started_at: Instant,
    must_be_fresh: bool,
}

/// What the provider has vouched for.
pub struct Identity {
    pub(super) issuer: String,
    pub(super) subject: String,
    pub(super) name: Option<String>,
    pub(super) email: Option<Email>,
    pub(super) email_verified: bool,
    pub(super) timezone: Option<Zone>,
    pub(super) has_second_factor: bool,
}

/// Returns where to send the browser.
pub fn depart(attempt: &Attempt, must_be_fresh: bool) -> Result<(String, Trip)> {
    let (_, client) = discover(attempt)?;
    let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
    let request =
        client.authorize_url(CoreAuthenticationFlow::AuthorizationCode, CsrfToken::new_random, Nonce::new_random);
    let request =
        request.add_scopes(["email", "profile"].map(|scope| Scope::new(scope.into()))).set_pkce_challenge(challenge);
    let (url, state, nonce) =
        if must_be_fresh { request.add_prompt(CoreAuthPrompt::Login).set_max_age(Duration::ZERO) } else { request }
            .url();
    let (state, nonce, verifier) = (state.into_secret(), nonce.secret().clone(), verifier.into_secret());
    Ok((url.into(), Trip { state, nonce, verifier, started_at: attempt.platform.now(), must_be_fresh }))
}

/// `code` is blank if the person turned back at the provider.
pub fn arrive(attempt: &Attempt, trip: Trip, state: &str, code: &str) -> Result<Identity> {
    let (oidc, now) = (settings(&attempt.platform)?, attempt.platform.now());
    let refused = |why: &dyn std::fmt::Display| {
        Error::Forbidden(format!("Signing in with {} did not work: {why}. Please start again.", oidc.label))
    };
    if !same_secret(&trip.state, state) || now - trip.started_at > LONGEST_TRIP {
        return Err(refused(&"this answer is not to the latest request from this browser"));
    } else if code.is_empty() {
        return Err(refused(&"it was cancelled or declined there"));
    }
    let (metadata, client) = discover(attempt)?;
    let exchange = client.exchange_code(AuthorizationCode::new(code.into())).map_err(|why| refused(&why))?;
    let tokens =
        exchange.set_pkce_verifier(PkceCodeVerifier::new(trip.verifier)).request(&send).map_err(
            |cause| match cause {
                RequestTokenError::ServerResponse(answer) => refused(answer.error()),
                cause => unreachable_provider(oidc, cause),
            },
        )?;
    let token = tokens.id_token().ok_or_else(|| refused(&"it gave no ID token"))?;
    let algorithms = [CoreJwsSigningAlgorithm::EcdsaP256Sha256, CoreJwsSigningAlgorithm::RsaSsaPkcs1V15Sha256];
    let verifier = client.id_token_verifier().set_allowed_algs(algorithms).set_time_fn(move || now.utc());
    let verified = token
        .claims(&verifier, &Nonce::new(trip.nonce))
        .map_err(|why| refused(&format!("its ID token is not valid ({why})")))?;
    if trip.must_be_fresh && verified.auth_time().is_none_or(|at| Instant::from(at) < trip.started_at - CLOCK_SKEW) {
        return Err(refused(&"it did not show that you signed in afresh"));
    }

    let mut claims = payload_of(&token.to_string())?;
    // A provider may keep the profile out of the token.
    if claims.get("email").is_none() && metadata.userinfo_endpoint().is_some() {
        let request = client
            .user_info(tokens.access_token().clone(), Some(verified.subject().clone()))
            .map_err(|why| refused(&why))?;
        let profile: CoreUserInfoClaims = request.request(&send).map_err(|cause| unreachable_provider(oidc, cause))?;
        let profile = serde_json::to_value(profile)?;
        ["email", "email_verified", "name", "zoneinfo", "locale"]
            .into_iter()
            .for_each(|name| claims[name] = profile[name].clone());
    }
    let subject = text::line(verified.subject(), 255).ok().filter(|subject| subject == verified.subject().as_str());
    Ok(Identity::new(oidc, subject.ok_or_else(|| refused(&"its subject is not usable"))?, &claims))
}

impl Identity {
    fn new(oidc: &Oidc, subject: String, claims: &Value) -> Self {
        let claim = |name: &str| claims[name].as_str().unwrap_or_default();
        let by_locale = claim("locale").to_lowercase().ends_with("sg").then_some(Zone::SINGAPORE);
        let methods: Vec<&str> = claims["amr"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        // By RFC 8176: said outright, or something held together with anything else.
        let has_two = methods.contains(&"mfa")
            || (methods.len() > 1
                && methods.iter().any(|method| ["otp", "totp", "hwk", "swk", "sms", "tel", "sc"].contains(method)));
        Self {
            issuer: oidc.issuer.to_string(),
            subject,
            name: text::name(claim("name")).ok(),
            email: claim("email").parse().ok(),
            email_verified: claims["email_verified"] == true,
            timezone: claim("zoneinfo").parse().ok().or(by_locale),
            has_second_factor: has_two || claims["mfaVerified"] == true,
        }
    }
}

/// All the claims of a token that has been verified, those outside the standard included.
fn payload_of(token: &str) -> Result<Value> {
    Ok(serde_json::from_slice(
        &URL_SAFE_NO_PAD.decode(token.split('.').nth(1).unwrap_or_default()).map_err(Error::internal)?,
    )?)
}

fn settings(platform: &Platform) -> Result<&Oidc> {
    platform.config.oidc.as_ref().ok_or(Error::NotFound)
}

fn discover(attempt: &Attempt) -> Result<(CoreProviderMetadata, Client)> {
    let (platform, oidc) = (&attempt.platform, settings(&attempt.platform)?);
    TRIPS_FROM_CLIENT.spend(platform, &attempt.client, 1)?;
    let metadata =
        CoreProviderMetadata::discover(&oidc.issuer, &send).map_err(|cause| unreachable_provider(oidc, cause))?;
    let takes_basic = metadata
        .token_endpoint_auth_methods_supported()
        .is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
    let client = CoreClient::from_provider_metadata(
        metadata.clone(),
        ClientId::new(oidc.client_id.clone()),
        oidc.client_secret.clone().map(ClientSecret::new),
    );
    let client = client.set_auth_type(if takes_basic { AuthType::BasicAuth } else { AuthType::RequestBody });
    Ok((
        metadata,
        client.set_redirect_uri(RedirectUrl::new(platform.config.url("/callback")).map_err(Error::internal)?),
    ))
}

fn send(request: HttpRequest) -> Result<HttpResponse, ureq::Error> {
    let agent = outbound::agent(Reach::Anywhere, TIMEOUT);
    let reply = if request.body().is_empty() { agent.run(request.map(drop)) } else { agent.run(request) };
    let (head, mut body) = reply?.into_parts();
    Ok(HttpResponse::from_parts(head, body.read_to_vec()?))
}

fn unreachable_provider(oidc: &Oidc, cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    tracing::error!(cause = format!("{:#}", anyhow::Error::new(cause)), "the identity provider failed");
    Error::Unavailable(format!(
        "{} cannot be reached just now, or its answer is not usable. Try again in a moment.",
        oidc.label
    ))
}
