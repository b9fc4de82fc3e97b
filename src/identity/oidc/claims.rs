//! Reads a user's identity from the claims of a verified ID token.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde_json::Value;

use crate::infra::config::Oidc;
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Zone, text};

/// What the identity provider asserts about a user.
pub struct Identity {
    pub(super) issuer: String,
    pub(super) subject: String,
    pub(super) name: Option<String>,
    pub email: Option<Email>,
    pub email_verified: bool,
    pub(super) timezone: Option<Zone>,
    /// Whether the provider reports that the user passed a second factor.
    pub(super) has_second_factor: bool,
    /// Whether the provider was asked to authenticate the user again, and the token proves that it did.
    pub(super) is_fresh: bool,
}

impl Identity {
    pub(super) fn new(oidc: &Oidc, subject: String, claims: &Value, is_fresh: bool) -> Self {
        let claim = |name: &str| claims[name].as_str().unwrap_or_default();
        let zone_from_locale = claim("locale").to_lowercase().ends_with("sg").then_some(Zone::SINGAPORE);
        let methods: Vec<&str> = claims["amr"].as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        // RFC 8176: either `mfa` itself, or a possession factor together with any other method.
        let amr_shows_mfa = methods.contains(&"mfa")
            || (methods.len() > 1
                && methods.iter().any(|method| ["otp", "totp", "hwk", "swk", "sms", "tel", "sc"].contains(method)));
        Self {
            issuer: oidc.issuer.to_string(),
            subject,
            name: text::name(claim("name")).ok(),
            email: claim("email").parse().ok(),
            email_verified: claims["email_verified"] == true || claim("email_verified") == "true",
            is_fresh,
            timezone: claim("zoneinfo").parse().ok().or(zone_from_locale),
            // `mfaVerified` is a non-standard claim that a provider may send in place of `amr`.
            has_second_factor: amr_shows_mfa || claims["mfaVerified"] == true,
        }
    }
}

/// All the claims of a verified token, including non-standard ones.
pub(super) fn decode_payload(token: &str) -> Result<Value> {
    Ok(serde_json::from_slice(
        &URL_SAFE_NO_PAD.decode(token.split('.').nth(1).unwrap_or_default()).map_err(Error::internal)?,
    )?)
}

/// Adds the claims that the token lacks from the userinfo response. Its `email_verified` counts only for the same
/// address.
pub(super) fn merge_userinfo(claims: &mut Value, userinfo: &Value) {
    let address = |claims: &Value| claims["email"].as_str().map(str::to_lowercase);
    for name in ["name", "zoneinfo", "locale"] {
        if claims[name].is_null() {
            claims[name] = userinfo[name].clone();
        }
    }
    if address(claims).is_none() || address(claims) == address(userinfo) {
        claims["email"] = userinfo["email"].clone();
        claims["email_verified"] = userinfo["email_verified"].clone();
    }
}
