//! The code flow with PKCE. The provider's metadata and keys are fetched for each step, so a rotated key or a
//! provider that was down needs no restart.

use std::time::Duration;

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

use super::{Identity, claims};
use crate::{
    config::Oidc,
    error::{Error, Result},
    identity::{Attempt, throttle::Throttle},
    outbound,
    outbound::Reach,
    platform::Platform,
    values::{Instant, same_secret, text},
};

const TIMEOUT: Duration = Duration::from_secs(5);
pub const LONGEST_TRIP: TimeDelta = TimeDelta::minutes(15);
/// How far the provider's clock may be behind ours.
const CLOCK_SKEW: TimeDelta = TimeDelta::seconds(30);
const TRIPS_FROM_CLIENT: Throttle = Throttle::new("sign-ins from your network", 600, TimeDelta::minutes(15));

type Client =
    CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;

/// What the browser holds on to while it is at the provider.
#[derive(Serialize, Deserialize)]
pub struct Trip {
    pub state: String,
    nonce: String,
    verifier: String,
    started_at: Instant,
    must_be_fresh: bool,
}

/// The query with which the provider sends the browser back.
pub struct Callback<'a> {
    pub state: &'a str,
    pub code: &'a str,
    pub error: &'a str,
    pub error_description: &'a str,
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

pub fn arrive(attempt: &Attempt, trip: Trip, callback: &Callback) -> Result<Identity> {
    let (oidc, now) = (settings(&attempt.platform)?, attempt.platform.now());
    if !same_secret(&trip.state, callback.state) || now - trip.started_at > LONGEST_TRIP {
        return Err(refused(oidc, "it took too long"));
    } else if callback.code.is_empty() {
        return Err(turned_down(oidc, callback.error, callback.error_description));
    }
    let (metadata, client) = discover(attempt)?;
    let exchange =
        client.exchange_code(AuthorizationCode::new(callback.code.into())).map_err(|why| refused(oidc, why))?;
    let tokens =
        exchange.set_pkce_verifier(PkceCodeVerifier::new(trip.verifier)).request(&send).map_err(
            |cause| match cause {
                RequestTokenError::ServerResponse(answer) => {
                    turned_down(oidc, answer.error().as_ref(), answer.error_description().map_or("", String::as_str))
                }
                cause => unreachable_provider(oidc, cause),
            },
        )?;
    let token = tokens.id_token().ok_or_else(|| refused(oidc, "it gave no ID token"))?;
    let algorithms = [CoreJwsSigningAlgorithm::EcdsaP256Sha256, CoreJwsSigningAlgorithm::RsaSsaPkcs1V15Sha256];
    let verifier = client.id_token_verifier().set_allowed_algs(algorithms).set_time_fn(move || now.utc());
    let verified = token
        .claims(&verifier.set_other_audience_verifier_fn(|_| true), &Nonce::new(trip.nonce))
        .map_err(|why| refused(oidc, format!("its ID token is not valid ({why})")))?;
    // A token may have other audiences, as at Zitadel, if it says that it was issued to us.
    if !verified.authorized_party().map_or(verified.audiences().len() == 1, |party| **party == oidc.client_id) {
        return Err(refused(oidc, "its ID token was issued to another client"));
    }
    let is_fresh =
        trip.must_be_fresh && verified.auth_time().is_some_and(|at| Instant::from(at) >= trip.started_at - CLOCK_SKEW);

    let mut claims = claims::payload_of(&token.to_string())?;
    // Okta, for one, keeps part of the profile out of the token.
    if (claims["email"].is_null() || claims["email_verified"].is_null()) && metadata.userinfo_endpoint().is_some() {
        let request = client.user_info(tokens.access_token().clone(), Some(verified.subject().clone()));
        let profile: Result<CoreUserInfoClaims, _> = request.map_err(|why| refused(oidc, why))?.request(&send);
        match profile.map_err(|cause| unreachable_provider(oidc, cause)) {
            Ok(profile) => claims::fill_in(&mut claims, &serde_json::to_value(profile)?),
            Err(error) if claims["email"].is_null() => return Err(error),
            // We can verify the address ourselves.
            Err(_) => {}
        }
    }
    let subject = text::line(verified.subject(), 255).ok().filter(|subject| subject == verified.subject().as_str());
    Ok(Identity::new(oidc, subject.ok_or_else(|| refused(oidc, "its subject is not usable"))?, &claims, is_fresh))
}

fn refused(oidc: &Oidc, why: impl std::fmt::Display) -> Error {
    Error::Forbidden(format!("Signing in with {} did not work: {why}. Please start again.", oidc.label))
}

/// Of OAuth's error codes, only a few are the person's doing.
fn turned_down(oidc: &Oidc, code: &str, description: &str) -> Error {
    let advice = match code {
        ""
        | "access_denied"
        | "login_required"
        | "consent_required"
        | "interaction_required"
        | "account_selection_required" => {
            return refused(oidc, "it was cancelled or declined there");
        }
        "invalid_grant" => return refused(oidc, "its answer was too old or used already"),
        "server_error" | "temporarily_unavailable" => "is having trouble. Try again in a moment",
        _ => "does not accept how this server is set up. Tell the operator, whose log says why",
    };
    let short = |text: &str| text.chars().take(300).collect::<String>();
    tracing::error!(code = short(code), description = short(description), "the identity provider refused a request");
    Error::Unavailable(format!("{} {advice}.", oidc.label))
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
    let agent = outbound::agent(Reach::Service(&request.uri().to_string()), TIMEOUT);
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
