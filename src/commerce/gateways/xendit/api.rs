//! The HTTP client for Xendit. Errors are told apart by `error_code`, since one HTTP status has several meanings.

use serde_json::{Number, Value};

use crate::commerce::gateways::call::{basic_auth, call, id, text, web_url};
use crate::commerce::gateways::{GatewayError, KeyProblem, PaymentPage};
use crate::types::i18n::Phrase;
use crate::types::values::Money;

pub struct Api<'a> {
    pub url: &'a str,
    pub secret_key: &'a str,
}

impl Api<'_> {
    pub fn call(
        &self,
        path: &str,
        headers: &[(&str, &str)],
        body: Option<Value>,
    ) -> Result<(u16, Value), GatewayError> {
        let (status, reply) = call(&basic_auth(self.secret_key), &format!("{}{path}", self.url), headers, body)?;
        match (status, text(&reply, "error_code")) {
            (_, "REQUEST_FORBIDDEN_ERROR") => Err(GatewayError::Key(KeyProblem::MissingPermission)),
            (_, "UNAUTHORIZED_SENDER_IP") => Err(GatewayError::Key(KeyProblem::IpNotAllowed)),
            (401, _) | (_, "INVALID_API_KEY") => Err(GatewayError::Key(KeyProblem::Invalid)),
            _ => Ok((status, reply)),
        }
    }

    /// Fetches an object, or `None` if Xendit has no such object. A malformed id gets 400 and not 404.
    pub fn find(&self, path: &str, headers: &[(&str, &str)]) -> Result<Option<Value>, GatewayError> {
        match self.call(path, headers, None)? {
            (400 | 404, reply) if reply["error_code"].is_string() => Ok(None),
            reply => require_success(reply).map(Some),
        }
    }
}

pub fn require_success((status, reply): (u16, Value)) -> Result<Value, GatewayError> {
    if (200..300).contains(&status) {
        Ok(reply)
    } else {
        Err(GatewayError::unexpected_response(status, text(&reply, "error_code")))
    }
}

/// Reads the page's URL and id from the response to a request that creates one.
pub fn payment_page(reply: (u16, Value), url_field: &str, id_field: &str) -> Result<PaymentPage, GatewayError> {
    let page = require_success(reply)?;
    let reference =
        id(&page, id_field).ok_or_else(|| GatewayError::Other(t!("of a provider" | "its reply has no ID")))?;
    Ok(PaymentPage { pay_url: web_url(text(&page, url_field))?, reference })
}

/// Removes the channel codes that an error message names. `None` if that would remove none or all of them.
pub fn without_rejected_channels<'a>(codes: &[&'a str], error: &Value) -> Option<Vec<&'a str>> {
    let words: Vec<&str> = text(error, "message").split(|c: char| !c.is_ascii_alphanumeric() && c != '_').collect();
    let remaining: Vec<&str> = codes.iter().copied().filter(|code| !words.contains(code)).collect();
    (1..codes.len()).contains(&remaining.len()).then_some(remaining)
}

pub fn wrong_order_error() -> GatewayError {
    GatewayError::Other(t!("of a provider" | "it answered about another order"))
}

/// The amount as a JSON number. Our amounts have at most twelve digits, so it is exact.
pub fn number(money: Money) -> Result<Number, GatewayError> {
    money.decimal().parse().map_err(|cause: serde_json::Error| GatewayError::Other(Phrase::verbatim(cause)))
}
