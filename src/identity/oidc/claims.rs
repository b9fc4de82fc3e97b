//! Reading a person from the claims of a verified token.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde_json::Value;

use crate::infra::config::Oidc;
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Zone, text};

/// What the provider has vouched for.
pub struct Identity {
    pub(super) issuer: String,
    pub(super) subject: String,
    pub(super) name: Option<String>,
    pub email: Option<Email>,
    pub email_verified: bool,
    pub(super) timezone: Option<Zone>,
    pub(super) has_second_factor: bool,
    /// Whether it was asked for a fresh sign-in, and showed one.
    pub(super) is_fresh: bool,
}

impl Identity {
    pub(super) fn new(oidc: &Oidc, subject: String, claims: &Value, is_fresh: bool) -> Self {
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
            email_verified: claims["email_verified"] == true || claim("email_verified") == "true",
            is_fresh,
            timezone: claim("zoneinfo").parse().ok().or(by_locale),
            has_second_factor: has_two || claims["mfaVerified"] == true,
        }
    }
}

/// All the claims of a token that has been verified, those outside the standard included.
pub(super) fn payload_of(token: &str) -> Result<Value> {
    Ok(serde_json::from_slice(
        &URL_SAFE_NO_PAD.decode(token.split('.').nth(1).unwrap_or_default()).map_err(Error::internal)?,
    )?)
}

/// Takes from the userinfo endpoint what the token lacks. Its word on an address counts only for that address.
pub(super) fn fill_in(claims: &mut Value, profile: &Value) {
    let address = |claims: &Value| claims["email"].as_str().map(str::to_lowercase);
    for name in ["name", "zoneinfo", "locale"] {
        if claims[name].is_null() {
            claims[name] = profile[name].clone();
        }
    }
    if address(claims).is_none() || address(claims) == address(profile) {
        claims["email"] = profile["email"].clone();
        claims["email_verified"] = profile["email_verified"].clone();
    }
}
