//! The authorization code flow with PKCE.

use std::time::Duration;

use chrono::TimeDelta;
use openidconnect::{
    AuthorizationCode, CsrfToken, Nonce, OAuth2TokenResponse, PkceCodeChallenge, PkceCodeVerifier, RequestTokenError,
    Scope, TokenResponse,
    core::{CoreAuthPrompt, CoreAuthenticationFlow, CoreJwsSigningAlgorithm, CoreUserInfoClaims},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{Identity, RelyingParty, claims};
use crate::identity::RequestContext;
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::{Timestamp, constant_time_eq, text};

pub const AUTH_STATE_LIFETIME: TimeDelta = TimeDelta::minutes(15);
/// How far the provider's clock may be behind ours.
const CLOCK_SKEW: TimeDelta = TimeDelta::seconds(30);

/// The state that the browser keeps in a cookie while it is at the identity provider.
#[derive(Serialize, Deserialize)]
pub struct AuthState {
    pub state: String,
    nonce: String,
    /// The PKCE code verifier.
    verifier: String,
    started_at: Timestamp,
    /// Whether the provider was asked to authenticate the user again, even if they have a session there.
    must_be_fresh: bool,
}

/// The query parameters of the provider's redirect back to us.
pub struct Callback<'a> {
    pub state: &'a str,
    pub code: &'a str,
    pub error: &'a str,
    pub error_description: &'a str,
}

/// Starts the flow. Returns the provider's authorization URL, and the state to keep until the callback. `must_be_fresh`
/// makes the user sign in again even if they have a session at the provider.
pub fn authorization_url(
    context: &RequestContext,
    party: &RelyingParty,
    must_be_fresh: bool,
) -> Result<(String, AuthState)> {
    let (_, client) = party.discover(context)?;
    let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
    let request =
        client.authorize_url(CoreAuthenticationFlow::AuthorizationCode, CsrfToken::new_random, Nonce::new_random);
    // Google sends the `hd` (company domain) claim only with the `email` scope.
    let scopes =
        [("email", party.is_operator_provider() || party.is_google()), ("profile", party.is_operator_provider())];
    let scopes = scopes.into_iter().filter_map(|(scope, is_needed)| is_needed.then_some(scope));
    let request = request.add_scopes(scopes.map(|scope| Scope::new(scope.into()))).set_pkce_challenge(challenge);
    let (url, state, nonce) =
        if must_be_fresh { request.add_prompt(CoreAuthPrompt::Login).set_max_age(Duration::ZERO) } else { request }
            .url();
    let state = state.into_secret();
    let nonce = nonce.secret().clone();
    let verifier = verifier.into_secret();
    Ok((url.into(), AuthState { state, nonce, verifier, started_at: context.platform.now(), must_be_fresh }))
}

/// Completes the flow with the operator's provider, the only one that can authenticate an account.
pub fn complete_sign_in(context: &RequestContext, auth_state: AuthState, callback: &Callback) -> Result<Identity> {
    let party = RelyingParty::of_operator(&context.platform)?;
    let (subject, claims, is_fresh) = exchange(context, &party, auth_state, callback)?;
    Ok(Identity::new(&party.oidc, subject, &claims, is_fresh))
}

/// A user's identity at a merchant's provider. No other claim from that provider is trusted.
pub struct Subject {
    pub id: String,
    /// Google's `hd` claim. All Google accounts share one issuer, so only this shows which company one belongs to.
    pub hosted_domain: Option<String>,
}

/// Completes the flow with a workspace's own provider, for single sign-on.
pub fn complete_sso(
    context: &RequestContext,
    party: &RelyingParty,
    auth_state: AuthState,
    callback: &Callback,
) -> Result<Subject> {
    let (id, claims, _) = exchange(context, party, auth_state, callback)?;
    let hosted_domain = claims["hd"].as_str().and_then(|domain| text::line(domain, 255).ok());
    Ok(Subject { id, hosted_domain: hosted_domain.map(|domain| domain.to_lowercase()) })
}

/// Exchanges the code for a verified ID token. Returns its subject, all its claims, and whether it proves a fresh
/// sign-in.
fn exchange(
    context: &RequestContext,
    party: &RelyingParty,
    auth_state: AuthState,
    callback: &Callback,
) -> Result<(String, Value, bool)> {
    let client_id = party.oidc.client_id.as_str();
    let now = context.platform.now();
    if !constant_time_eq(&auth_state.state, callback.state) || now - auth_state.started_at > AUTH_STATE_LIFETIME {
        return Err(party.sign_in_error(t!("after “did not work:”" | "it took too long")));
    } else if callback.code.is_empty() {
        return Err(party.oauth_error(callback.error, callback.error_description));
    }
    let (metadata, client) = party.discover(context)?;
    let exchange = client
        .exchange_code(AuthorizationCode::new(callback.code.into()))
        .map_err(|why| party.sign_in_error(Phrase::verbatim(why)))?;
    let tokens = exchange
        .set_pkce_verifier(PkceCodeVerifier::new(auth_state.verifier))
        .request(&|request| party.send(request))
        .map_err(|cause| match cause {
            RequestTokenError::ServerResponse(answer) => {
                party.oauth_error(answer.error().as_ref(), answer.error_description().map_or("", String::as_str))
            }
            cause => party.unreachable_error(cause),
        })?;
    let token =
        tokens.id_token().ok_or_else(|| party.sign_in_error(t!("after “did not work:”" | "it gave no ID token")))?;
    let algorithms = [CoreJwsSigningAlgorithm::EcdsaP256Sha256, CoreJwsSigningAlgorithm::RsaSsaPkcs1V15Sha256];
    let verifier = client.id_token_verifier().set_allowed_algs(algorithms).set_time_fn(move || now.utc());
    let verified = token
        .claims(&verifier.set_other_audience_verifier_fn(|_| true), &Nonce::new(auth_state.nonce))
        .map_err(|why| {
            party
                .sign_in_error(t!("after “did not work:”" | "its ID token is not valid ({why})", why = why.to_string()))
        })?;
    // A token may list other audiences, as Zitadel's do, if its `azp` claim says that it was issued to us.
    if !verified.authorized_party().map_or(verified.audiences().len() == 1, |azp| **azp == client_id) {
        return Err(party.sign_in_error(t!("after “did not work:”" | "its ID token was issued to another client")));
    }
    let is_fresh = auth_state.must_be_fresh
        && verified.auth_time().is_some_and(|at| Timestamp::from(at) >= auth_state.started_at - CLOCK_SKEW);

    let mut claims = claims::decode_payload(&token.to_string())?;
    // Some providers, such as Okta, put the email address only in the userinfo response.
    let lacks_address = claims["email"].is_null() || claims["email_verified"].is_null();
    if party.is_operator_provider() && lacks_address && metadata.userinfo_endpoint().is_some() {
        let request = client.user_info(tokens.access_token().clone(), Some(verified.subject().clone()));
        let profile: Result<CoreUserInfoClaims, _> =
            request.map_err(|why| party.sign_in_error(Phrase::verbatim(why)))?.request(&|request| party.send(request));
        match profile.map_err(|cause| party.unreachable_error(cause)) {
            Ok(profile) => claims::merge_userinfo(&mut claims, &serde_json::to_value(profile)?),
            Err(error) if claims["email"].is_null() => return Err(error),
            // The token has an address, which we can verify by email instead.
            Err(_) => {}
        }
    }
    let subject = text::line(verified.subject(), 255).ok().filter(|subject| subject == verified.subject().as_str());
    Ok((
        subject.ok_or_else(|| party.sign_in_error(t!("after “did not work:”" | "its subject is not usable")))?,
        claims,
        is_fresh,
    ))
}
