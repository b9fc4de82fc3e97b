//! Sends one JSON request to a payment provider, with helpers for reading the response.

use std::time::Duration;

use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::Value;

use super::{GatewayError, KeyProblem};
use crate::infra::http_client::{self, Destination};
use crate::types::i18n::Phrase;
use crate::types::values::{Currency, Money};

const TIMEOUT: Duration = Duration::from_secs(15);

/// The Authorization header. Both providers take the key as a Basic user name with no password.
pub fn basic_auth(key: &str) -> String {
    format!("Basic {}", STANDARD.encode(format!("{key}:")))
}

/// Sends a POST with `body`, or a GET if it is `None`. `Null` sends a POST with an empty body. Returns the HTTP status
/// and the JSON response, also for an error status.
pub fn call(
    authorization: &str,
    url: &str,
    headers: &[(&str, &str)],
    body: Option<Value>,
) -> Result<(u16, Value), GatewayError> {
    let common_headers =
        [("authorization", authorization), ("accept", "application/json"), ("content-type", "application/json")];
    let request = ureq::http::Request::builder().method(if body.is_some() { "POST" } else { "GET" }).uri(url);
    let request =
        common_headers.iter().chain(headers).fold(request, |request, (name, value)| request.header(*name, *value));
    let exchange = || -> anyhow::Result<(u16, Vec<u8>)> {
        let agent = http_client::agent(Destination::Service(url), TIMEOUT);
        let mut reply = match body {
            Some(Value::Null) => agent.run(request.body("")?),
            Some(body) => agent.run(request.body(body.to_string())?),
            None => agent.run(request.body(())?),
        }?;
        Ok((reply.status().as_u16(), reply.body_mut().read_to_vec()?))
    };
    let (status, body) = exchange().map_err(|cause| GatewayError::Other(Phrase::verbatim(cause)))?;
    match serde_json::from_slice(&body) {
        Ok(reply) => Ok((status, reply)),
        Err(_) if status == 401 => Err(GatewayError::Key(KeyProblem::Invalid)),
        Err(_) => Err(GatewayError::Other(t!("of a provider" | "it answered {status}: not in JSON", status))),
    }
}

/// A string field, or an empty string if it is missing or not a string.
pub fn text<'a>(reply: &'a Value, field: &str) -> &'a str {
    reply[field].as_str().unwrap_or_default()
}

/// The elements of an array field, or none if it is missing or not an array.
pub fn items<'a>(reply: &'a Value, field: &str) -> impl Iterator<Item = &'a Value> + Clone + use<'a> {
    reply[field].as_array().into_iter().flatten()
}

/// Reads one of the provider's ids, if it is safe to put in a URL.
pub fn id(reply: &Value, field: &str) -> Option<String> {
    let is_url_safe = |id: &&str| {
        (1..=100).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    reply[field].as_str().filter(is_url_safe).map(String::from)
}

/// Reads an amount in major units, which providers send as either a number or a string.
pub fn money(amount: &Value, currency: Currency) -> Option<Money> {
    let money = Money::from_decimal(&amount.as_str().map_or_else(|| amount.to_string(), String::from), currency)?;
    (1..=Money::MAX).contains(&money.minor).then_some(money)
}

/// Shortens and cleans a provider's message, so that it is safe to store and show.
pub fn sanitize(text: &str) -> String {
    text.chars().filter(|character| !character.is_control()).take(300).collect()
}

/// Validates the URL of a payment page that a provider returned.
pub fn web_url(text: &str) -> Result<String, GatewayError> {
    crate::types::values::text::web_url(text)
        .map_err(|_| GatewayError::Other(t!("of a provider" | "its reply has no payment page")))
}
