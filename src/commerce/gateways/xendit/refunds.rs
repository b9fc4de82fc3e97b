//! Refunds and disputes at Xendit.

use serde_json::{Value, json};

use super::api::{Api, number, require_success};
use crate::commerce::gateways::call::{id, items, money, sanitize, text};
use crate::commerce::gateways::{GatewayError, KeyProblem, Paid, ProviderRefund, RefundOrder, RefundStatus};
use crate::types::i18n::Phrase;

const OPEN_DISPUTE_WARNING: Phrase =
    t!("The buyer disputes it. Answer in Xendit's dashboard before the deadline there, or it will be reversed.");

/// Requests a refund of the payment whose id is `payment_ref`, sent in the field named `field`.
pub fn create(api: &Api, field: &str, payment_ref: &str, refund: &RefundOrder) -> Result<RefundStatus, GatewayError> {
    let reason = if refund.reason == "other" { "OTHERS".into() } else { refund.reason.to_uppercase() };
    let body = json!({
        field: payment_ref, "reference_id": refund.id, "amount": number(refund.money)?,
        "currency": refund.money.currency, "reason": reason,
    });
    let (status, reply) = api.call("/refunds", &[("idempotency-key", refund.id)], Some(body))?;
    let refused = || {
        Ok(RefundStatus::Refused(sanitize(
            reply["message"].as_str().filter(|message| !message.is_empty()).unwrap_or(text(&reply, "error_code")),
        )))
    };
    match (text(&reply, "error_code"), status) {
        ("", 200..300) => refund_status(&reply),
        ("REFUND_IN_PROGRESS" | "TEMPORARILY_UNAVAILABLE" | "CHANNEL_UNAVAILABLE" | "RATE_LIMIT_EXCEEDED", _) => {
            Ok(RefundStatus::RetryLater)
        }
        ("INSUFFICIENT_BALANCE", _) => Ok(RefundStatus::InsufficientFunds),
        (
            "REFUND_NOT_SUPPORTED"
            | "PARTIAL_REFUND_NOT_SUPPORTED"
            | "INELIGIBLE_TRANSACTION"
            | "MAXIMUM_REFUND_AMOUNT_REACHED",
            _,
        ) => refused(),
        // The refund may have been created. The next status request will show whether it was.
        (code @ ("" | "SERVER_ERROR" | "DUPLICATE_ERROR" | "IDEMPOTENCY_ERROR"), _)
        | (code, ..400 | 408 | 409 | 429 | 500..) => Err(GatewayError::unexpected_response(status, code)),
        _ => refused(),
    }
}

fn refund_status(refund: &Value) -> Result<RefundStatus, GatewayError> {
    match text(refund, "status") {
        "SUCCEEDED" => Ok(RefundStatus::Done),
        "PENDING" | "REQUIRES_ACTION" => Ok(RefundStatus::Accepted),
        status @ ("FAILED" | "CANCELLED") => {
            Ok(RefundStatus::Refused(sanitize(refund["failure_code"].as_str().unwrap_or(status))))
        }
        other => Err(GatewayError::unknown_status(other)),
    }
}

/// Adds the refunds that Xendit lists to `paid`. `field` is the query parameter that identifies the payment.
pub fn add_refunds(api: &Api, field: &str, paid: &mut Paid) -> Result<(), GatewayError> {
    let Some(payment_ref) = &paid.payment_ref else { return Ok(()) };
    let listed = match api.call(&format!("/refunds?{field}={payment_ref}&limit=100"), &[], None) {
        // A key that cannot read refunds cannot create them either.
        Err(GatewayError::Key(KeyProblem::MissingPermission)) => return Ok(()),
        reply => require_success(reply?)?,
    };
    let unreadable = || GatewayError::Other(t!("of a provider" | "its list of refunds cannot be read"));
    for refund in listed["data"].as_array().ok_or_else(unreadable)? {
        let our_id = id(refund, "reference_id").filter(|key| key.starts_with("rf_"));
        paid.refunds.push(ProviderRefund {
            key: our_id.or_else(|| id(refund, "id")).ok_or_else(unreadable)?,
            amount: money(&refund["amount"], paid.money.currency).ok_or_else(unreadable)?.minor,
            status: refund_status(refund)?,
        });
    }
    Ok(())
}

/// Adds the payment's disputes. Only a lost one moves money.
pub fn add_disputes(api: &Api, order_id: &str, paid: &mut Paid) -> Result<(), GatewayError> {
    let payment_id = paid.transaction_id.clone();
    let query = payment_id.as_ref().map_or(format!("search={order_id}"), |id| format!("payment_id={id}"));
    let listed = match api.call(&format!("/v1/disputes?{query}&limit=100"), &[], None) {
        // Not every account has access to the disputes API.
        Ok((400 | 403 | 404, _)) | Err(GatewayError::Key(KeyProblem::MissingPermission)) => return Ok(()),
        reply => require_success(reply?)?,
    };
    let is_ours = |dispute: &&Value| match (&payment_id, dispute["payment_id"].as_str()) {
        (Some(ours), Some(theirs)) => ours == theirs,
        _ => text(dispute, "reference_id").starts_with(order_id),
    };
    for dispute in items(&listed, "data").filter(is_ours) {
        let amount_at = |stage: &str| money(&dispute["amount"][stage], paid.money.currency);
        let initial = amount_at("initial").unwrap_or(paid.money);
        match text(dispute, "status") {
            "LOST" => paid.reversed += amount_at("terminal").unwrap_or(initial).minor,
            "WON" => paid.won_back += initial.minor,
            _ => paid.warning = Some(OPEN_DISPUTE_WARNING),
        }
    }
    Ok(())
}
