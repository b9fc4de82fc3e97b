//! A stand-in OpenID Connect provider that signs with ES256 and says whatever a test tells it to.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use base64::{
    Engine,
    engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD},
};
use p256::ecdsa::{Signature, SigningKey, signature::Signer};
use sha2::{Digest, Sha256};

use super::stand_in::{Call, StandIn};
use super::{App, Browser, Page, Value, json};

#[derive(Default)]
pub struct State {
    pub is_down: bool,
    /// The published key, and the one that signs, by number.
    pub keys: (u8, u8),
    /// What its userinfo endpoint says. Without it, it has none.
    pub profile: Value,
    pub token_error: Option<&'static str>,
    /// The client secret that it expects, if not `s`.
    pub secret: Option<&'static str>,
    claims: Value,
    challenge: String,
}

pub struct Huudis {
    pub app: App,
    pub state: Arc<Mutex<State>>,
    pub url: String,
}

fn key(number: u8) -> SigningKey {
    SigningKey::from_slice(&[number + 1; 32]).unwrap()
}

fn encode(bytes: impl AsRef<[u8]>) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}

fn fields(query: &str) -> HashMap<String, String> {
    url::form_urlencoded::parse(query.as_bytes()).into_owned().collect()
}

/// From HTTP Basic or from the form, which are the two ways of RFC 6749, section 2.3.1.
fn client_secret(call: &Call) -> String {
    let Some(basic) = call.headers.get("authorization").and_then(|header| header.strip_prefix("Basic ")) else {
        return fields(&call.body).remove("client_secret").unwrap_or_default();
    };
    String::from_utf8(STANDARD.decode(basic).unwrap()).unwrap().split_once(':').unwrap().1.into()
}

impl Huudis {
    pub fn start(extra_flags: &[&str]) -> Self {
        Self::serving(|flags| App::with(&[flags, extra_flags].concat()))
    }

    /// `start` gets the flags that point an app at the stand-in.
    pub fn serving(start: impl FnOnce(&[&str]) -> App) -> Self {
        let state = Arc::new(Mutex::new(State::default()));
        let shared = Arc::clone(&state);
        let server = StandIn::start(move |call| {
            let state = shared.lock().unwrap();
            let url = format!("http://{}", call.headers["host"]);
            let reply = match call.route.as_str() {
                _ if state.is_down => return (0, String::new()),
                "GET /jwks" => {
                    let point = key(state.keys.0).verifying_key().to_sec1_bytes();
                    json!({ "keys": [{ "kty": "EC", "crv": "P-256", "kid": state.keys.0.to_string(), "x": encode(&point[1..33]), "y": encode(&point[33..]) }] })
                }
                "GET /userinfo" => state.profile.clone(),
                "POST /token" if state.token_error.is_some() => {
                    return (400, json!({ "error": state.token_error }).to_string());
                }
                "POST /token" if client_secret(call) != state.secret.unwrap_or("s") => {
                    return (401, json!({ "error": "invalid_client" }).to_string());
                }
                "POST /token" if encode(Sha256::digest(&fields(&call.body)["code_verifier"])) == state.challenge => {
                    let signed = [json!({ "alg": "ES256", "kid": state.keys.0.to_string() }), state.claims.clone()]
                        .map(|part| encode(part.to_string()))
                        .join(".");
                    let signature: Signature = key(state.keys.1).sign(signed.as_bytes());
                    json!({ "access_token": "a", "token_type": "bearer", "id_token": format!("{signed}.{}", encode(signature.to_bytes())) })
                }
                "POST /token" => return (400, json!({ "error": "invalid_grant" }).to_string()),
                _ => json!({
                    "issuer": url, "authorization_endpoint": format!("{url}/authorize"), "token_endpoint": format!("{url}/token"), "jwks_uri": format!("{url}/jwks"),
                    "userinfo_endpoint": state.profile.as_object().map(|_| format!("{url}/userinfo")),
                    "response_types_supported": ["code"], "subject_types_supported": ["public"], "id_token_signing_alg_values_supported": ["ES256"],
                }),
            };
            (200, reply.to_string())
        });
        let issuer = format!("--oidc-issuer={}", server.url);
        Self { app: start(&[&issuer, "--oidc-client-id=plugipay", "--oidc-client-secret=s"]), state, url: server.url }
    }

    /// Plays the provider's part for a browser that was just sent there. `overrides` replace Dewi's claims, and a
    /// null removes one. Returns the callback's reply.
    pub fn answer(&self, browser: &Browser, departure: &Page, overrides: Value) -> Page {
        let request = fields(departure.header("location").split_once("/authorize?").unwrap().1);
        let now = self.app.now().timestamp();
        let mut claims = json!({
            "iss": self.url, "aud": "plugipay", "sub": "dewi", "iat": now, "exp": now + 300, "auth_time": now, "nonce": request["nonce"],
            "name": "Dewi", "email": "dewi@example.com", "email_verified": true, "state": request["state"],
        });
        claims.as_object_mut().unwrap().extend(overrides.as_object().unwrap().clone());
        claims.as_object_mut().unwrap().retain(|_, value| !value.is_null());
        let path = url::Url::parse(&request["redirect_uri"]).unwrap().path().to_owned();
        let callback = format!("{path}?code=c&state={}", claims["state"].as_str().unwrap());
        let mut state = self.state.lock().unwrap();
        state.claims = claims;
        state.challenge = request["code_challenge"].clone();
        drop(state);
        browser.get(&callback)
    }

    /// Starts a provider for a workspace's single sign-on, which the Owner then connects.
    pub fn beside(app: &App) -> Self {
        Self::serving(|_| app.clone())
    }

    pub fn connect(&self, owner: &Browser) {
        owner.secure("sso", &[("issuer", &self.url), ("client_id", "plugipay"), ("client_secret", "s")]);
    }

    /// Completes single sign-on for a member in their active workspace, and returns the callback's response.
    pub fn pass(&self, member: &Browser, subject: &str) -> Page {
        self.answer(member, &member.post("/dashboard/sso", &[]).is(303), json!({ "sub": subject }))
    }

    pub fn try_sign_in(&self, browser: &Browser, overrides: Value) -> Page {
        self.answer(browser, &browser.get("/signin/huudis").is(303), overrides)
    }

    pub fn sign_in(&self, overrides: Value) -> Browser {
        let browser = Browser::new(&self.app, overrides["email"].as_str().unwrap_or("dewi@example.com"));
        self.try_sign_in(&browser, overrides).is(303);
        browser
    }
}
