//! The HTTP client for an OpenID Connect provider. Its metadata and keys are fetched at each step, so a rotated key or
//! an outage needs no restart.

use std::time::Duration;

use chrono::TimeDelta;
use openidconnect::core::{CoreClient, CoreClientAuthMethod, CoreProviderMetadata};
use openidconnect::{
    AuthType, ClientId, ClientSecret, EndpointMaybeSet, EndpointNotSet, EndpointSet, HttpRequest, HttpResponse,
    RedirectUrl,
};

use crate::identity::RequestContext;
use crate::identity::throttle::Throttle;
use crate::infra::config::{Config, Oidc};
use crate::infra::http_client::{self, Destination};
use crate::infra::platform::Platform;
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths;

const TIMEOUT: Duration = Duration::from_secs(5);
const MAX_RESPONSE_BYTES: u64 = 1 << 20;
const SIGN_INS_FROM_CLIENT: Throttle =
    Throttle::new("sign-ins from your network", 600, TimeDelta::minutes(15), |most| {
        t!("Too many sign-ins from your network: the limit is {most}.", most)
    });

/// The parameters say which endpoints are known, in this order: authorization, device authorization, introspection,
/// revocation, token and userinfo.
pub(super) type Client =
    CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;

pub struct RelyingParty {
    pub(super) oidc: Oidc,
    /// The redirect URI. Each provider has its own, to prevent mix-up attacks (RFC 9700, section 4.4).
    callback: String,
    /// Which network addresses a merchant's provider may be reached at. `None` for the operator's provider.
    merchant_destination: Option<Destination<'static>>,
}

impl RelyingParty {
    /// The client for the operator's provider, which users sign in with.
    pub fn of_operator(platform: &Platform) -> Result<Self> {
        let oidc = platform.config.oidc.clone().ok_or(Error::NotFound)?;
        Ok(Self { oidc, callback: platform.config.url(paths::PROVIDER_CALLBACK), merchant_destination: None })
    }

    /// The client for a workspace's own provider, for single sign-on. `callback` is the redirect URI.
    pub fn of_merchant(platform: &Platform, oidc: Oidc, callback: String) -> Self {
        Self {
            oidc,
            callback,
            merchant_destination: Some(Destination::for_merchants(platform.config.webhook_allow_private)),
        }
    }

    pub(super) fn is_operator_provider(&self) -> bool {
        self.merchant_destination.is_none()
    }

    pub fn is_google(&self) -> bool {
        self.oidc.issuer.url().host_str() == Some("accounts.google.com")
    }

    pub fn test_discovery(&self, context: &RequestContext) -> Result<()> {
        self.discover(context).map(drop)
    }

    /// Fetches the provider's metadata and keys, and builds a client from them. Each call counts against the throttle
    /// on sign-ins from the caller's IP address.
    pub(super) fn discover(&self, context: &RequestContext) -> Result<(CoreProviderMetadata, Client)> {
        context.count_client_attempt(&SIGN_INS_FROM_CLIENT)?;
        let metadata = CoreProviderMetadata::discover(&self.oidc.issuer, &|request| self.send(request))
            .map_err(|cause| self.unreachable_error(cause))?;
        if !matches!(metadata.authorization_endpoint().url().scheme(), "https" | "http") {
            return Err(self.unreachable_error(std::io::Error::other("its authorization endpoint is no web address")));
        }
        let supports_basic_auth = metadata
            .token_endpoint_auth_methods_supported()
            .is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
        let client = CoreClient::from_provider_metadata(
            metadata.clone(),
            ClientId::new(self.oidc.client_id.clone()),
            self.oidc.client_secret.clone().map(ClientSecret::new),
        );
        let client =
            client.set_auth_type(if supports_basic_auth { AuthType::BasicAuth } else { AuthType::RequestBody });
        Ok((metadata, client.set_redirect_uri(RedirectUrl::new(self.callback.clone()).map_err(Error::internal)?)))
    }

    pub(super) fn send(&self, request: HttpRequest) -> Result<HttpResponse, ureq::Error> {
        let agent = http_client::agent(
            self.merchant_destination.unwrap_or(Destination::Service(&request.uri().to_string())),
            TIMEOUT,
        );
        let reply = if request.body().is_empty() { agent.run(request.map(drop)) } else { agent.run(request) };
        let (head, mut body) = reply?.into_parts();
        Ok(HttpResponse::from_parts(head, body.with_config().limit(MAX_RESPONSE_BYTES).read_to_vec()?))
    }

    pub(super) fn sign_in_error(&self, why: Phrase) -> Error {
        Error::Forbidden(t!(
            "Signing in with {provider} did not work: {why}. Please start again.",
            provider = self.oidc.label,
            why
        ))
    }

    /// Turns an OAuth error code into a message. Only a few of the codes are caused by the user.
    pub(super) fn oauth_error(&self, code: &str, description: &str) -> Error {
        let provider = &self.oidc.label;
        let advice = match code {
            ""
            | "access_denied"
            | "login_required"
            | "consent_required"
            | "interaction_required"
            | "account_selection_required" => {
                return self.sign_in_error(t!("after “did not work:”" | "it was cancelled or declined there"));
            }
            "invalid_grant" => {
                return self.sign_in_error(t!("after “did not work:”" | "its answer was too old or used already"));
            }
            "server_error" | "temporarily_unavailable" => {
                t!("{provider} is having trouble. Try again in a moment.", provider)
            }
            _ if self.is_operator_provider() => {
                t!(
                    "{provider} does not accept how this server is set up. Tell the operator, whose log says why.",
                    provider
                )
            }
            _ => t!(
                "{provider} does not accept this workspace's client ID, secret or redirect URI. The Owner can correct them.",
                provider
            ),
        };
        if self.is_operator_provider() {
            let truncate = |text: &str| text.chars().take(300).collect::<String>();
            tracing::error!(
                code = truncate(code),
                description = truncate(description),
                "the identity provider refused a request"
            );
        }
        Error::Unavailable(advice)
    }

    pub(super) fn unreachable_error(&self, cause: impl std::error::Error + Send + Sync + 'static) -> Error {
        let cause = format!("{:#}", anyhow::Error::new(cause));
        if self.is_operator_provider() {
            tracing::error!(cause, "the identity provider failed");
        } else {
            tracing::info!(
                cause = cause.chars().take(300).collect::<String>(),
                "a workspace's identity provider failed"
            );
        }
        Error::Unavailable(t!(
            "{provider} cannot be reached right now, or its answer is not usable. Try again in a moment.",
            provider = self.oidc.label
        ))
    }
}

/// Checks the operator's provider by fetching its discovery document and keys.
pub fn check_issuer(config: &Config) -> anyhow::Result<()> {
    let Some(oidc) = config.oidc.clone() else { return Ok(()) };
    let party = RelyingParty { oidc, callback: config.url(paths::PROVIDER_CALLBACK), merchant_destination: None };
    Ok(CoreProviderMetadata::discover(&party.oidc.issuer, &|request| party.send(request)).map(drop)?)
}
