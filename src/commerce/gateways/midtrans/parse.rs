//! Parses Midtrans's transaction statuses and notifications.

use serde_json::Value;

use crate::commerce::gateways::call::{id, items, money, sanitize, text};
use crate::commerce::gateways::channels::{MIDTRANS, NO_REFUNDS, QRIS_OTHER_ISSUER, QRIS_SHOPEEPAY};
use crate::commerce::gateways::{Callback, GatewayError, OrderStatus, Paid, PaidBy, ProviderRefund, RefundStatus};
use crate::types::values::{Currency, Money};

pub fn callback(body: &Value) -> Callback {
    Callback {
        order_id: text(body, "order_id").into(),
        payment_refs: Vec::new(),
        transaction_id: id(body, "transaction_id"),
        says_paid: is_paid(body),
        page_ref: None,
        money_event: Some(sanitize(&status_of(body)))
            .filter(|status| !["", "pending", "expire"].contains(&status.as_str())),
        money: original_amount(body),
    }
}

/// The transaction status in lower case. DANA and ShopeePay report it in capitals.
pub fn status_of(transaction: &Value) -> String {
    text(transaction, "transaction_status").to_lowercase()
}

fn is_paid(transaction: &Value) -> bool {
    matches!(
        (status_of(transaction).as_str(), text(transaction, "fraud_status").to_lowercase().as_str()),
        ("capture", "accept" | "")
            | ("settlement" | "refund" | "partial_refund" | "chargeback" | "partial_chargeback", _)
    )
}

/// The amount that we asked for. A fee passed on to the buyer, or a promotion, changes the gross amount but not this.
pub fn original_amount(transaction: &Value) -> Option<Money> {
    let currency: Currency = transaction["currency"].as_str().unwrap_or("IDR").parse().ok()?;
    let containers = [&transaction["metadata"]["extra_info"], &transaction["extra_info"], transaction];
    let original = containers
        .into_iter()
        .find_map(|container| money(&container["gross_amount_info"]["original_amount"], currency));
    original.or_else(|| money(&transaction["gross_amount"], currency))
}

/// What can still be refunded after a promotion, where the buyer paid less than we asked. `None` without a promotion.
pub fn refundable_after_promotion(transaction: &Value) -> Option<i64> {
    let order_amount = original_amount(transaction)?;
    let gross =
        money(&transaction["gross_amount"], order_amount.currency).filter(|gross| gross.minor < order_amount.minor)?;
    Some((gross.minor - total_returned(transaction, order_amount.currency)).max(0))
}

/// The total returned to the buyer by refunds and chargebacks.
fn total_returned(transaction: &Value, currency: Currency) -> i64 {
    let minor = |object: &Value| money(&object["refund_amount"], currency).map_or(0, |money| money.minor);
    items(transaction, "refunds").map(minor).sum::<i64>().max(minor(transaction))
}

/// Maps a transaction to an order status. If `was_paid`, a cancellation or a denial is a reversal of that payment.
pub fn order_status(transaction: &Value, was_paid: bool) -> Result<OrderStatus, GatewayError> {
    let status = &*status_of(transaction);
    Ok(match status {
        _ if is_paid(transaction) || (was_paid && matches!(status, "cancel" | "deny")) => original_amount(transaction)
            .map_or(OrderStatus::Unreadable, |money| OrderStatus::Paid(Box::new(paid(transaction, status, money)))),
        "expire" | "cancel" => OrderStatus::Closed,
        // Snap lets the buyer try again after a denial. A capture is unpaid while it is under fraud review.
        "pending" | "authorize" | "capture" | "deny" | "failure" => OrderStatus::Unpaid,
        _ => return Err(GatewayError::unknown_status(status)),
    })
}

/// How the buyer paid. Midtrans refunds only the channels that its documentation lists, and its rules for QRIS depend
/// on the acquirer and the issuer.
fn paid_by(transaction: &Value) -> PaidBy {
    let channel = id(transaction, "payment_type").map(|name| name.to_lowercase());
    let issuer = text(transaction, "issuer").to_lowercase();
    let variant = match channel.as_deref() {
        Some("qris") if text(transaction, "acquirer").to_lowercase().contains("shopee") => Some(QRIS_SHOPEEPAY),
        Some("qris") if !["", "gopay"].contains(&issuer.as_str()) => Some(QRIS_OTHER_ISSUER),
        Some(name) if MIDTRANS.iter().all(|known| known.code != name) => Some(NO_REFUNDS),
        _ => None,
    };
    PaidBy { channel, variant: variant.map(String::from) }
}

/// Our refund id, without the number that `refund_key` appends. Any other key is returned unchanged.
fn refund_id_in(key: &str) -> String {
    key.split_once('-').filter(|_| key.starts_with("rf_")).map_or(key, |(id, _)| id).into()
}

/// Reads a paid transaction, and divides the money that went back to the buyer into refunds and reversals.
fn paid(transaction: &Value, status: &str, order_amount: Money) -> Paid {
    let minor = |amount: &Value| money(amount, order_amount.currency).map_or(0, |money| money.minor);
    // Chargebacks share the list and the total with refunds, but have no refund key. An entry without a key is left out
    // if the status is a chargeback, and otherwise Midtrans's id serves as its key.
    let refund = |entry: &Value| {
        let midtrans_id = || (!status.ends_with("chargeback")).then(|| entry["refund_chargeback_id"].to_string());
        let is_confirmed = !text(entry, "bank_confirmed_at").is_empty();
        Some(ProviderRefund {
            key: entry["refund_key"].as_str().filter(|key| !key.is_empty()).map(refund_id_in).or_else(midtrans_id)?,
            amount: minor(&entry["refund_amount"]),
            status: if is_confirmed { RefundStatus::Done } else { RefundStatus::Accepted },
        })
    };
    let refunds: Vec<_> = items(transaction, "refunds").filter_map(refund).collect();
    let listed_total: i64 = refunds.iter().map(|refund| refund.amount).sum();
    let not_yet_refunded = (order_amount.minor - listed_total).max(0);
    let unlisted_total = total_returned(transaction, order_amount.currency) - listed_total;
    // Once the buyer's own money is fully refunded, the promotion's part counts as refunded too.
    let is_fully_refunded = refundable_after_promotion(transaction) == Some(0)
        && refunds.iter().all(|refund| refund.status == RefundStatus::Done);
    let (unlisted_refunds, reversed) = match status {
        "cancel" | "deny" | "chargeback" => (0, not_yet_refunded),
        "partial_chargeback" => (0, unlisted_total),
        "refund" if listed_total + unlisted_total == 0 || is_fully_refunded => (not_yet_refunded, 0),
        _ => (unlisted_total, 0),
    };
    let warning = (status.starts_with("partial") && listed_total + unlisted_total == 0).then_some(t!(
        "Midtrans says that part of it has gone back to the buyer, but not how much. Look the order up there."
    ));
    Paid {
        refunds,
        unlisted_refunds,
        reversed,
        is_voided: status == "cancel",
        warning,
        ..Paid::new(order_amount, id(transaction, "transaction_id"), paid_by(transaction))
    }
}
