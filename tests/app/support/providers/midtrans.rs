//! From docs.midtrans.com: Snap's request body, "Expire a Snap Session", "Cancel a Snap Session", "Get Transaction
//! Status", "Transaction Status Cycle", "Refund Transactions", "Cancel API", "DANA" and "GoPay".

use sha2::{Digest, Sha512};

use super::{Order, State};
use crate::support::stand_in::Call;
use crate::support::{Value, json};

const PAYMENT_TYPES: &str = "credit_card bca_va bni_va bri_va cimb_va permata_va echannel other_va gopay shopeepay dana ovo other_qris indomaret alfamart akulaku kredivo";

pub fn answer(state: &mut State, call: &Call, key: &str, route: &[&str], body: &Value) -> (u16, Value) {
    match route {
        ["POST ", "snap", "v1", "transactions"] => {
            start(state, key, body).unwrap_or((400, json!({ "error_messages": ["validation error"] })))
        }
        ["POST ", "snap", "v1", "transactions", token, "cancel"] => {
            let order = state
                .orders
                .get_mut(token.trim_start_matches("token-"))
                .filter(|order| order.key == call.headers["authorization"]);
            match order {
                Some(order) if matches!(order.state, "open" | "expired") => {
                    order.state = "expired";
                    (200, json!({ "canceled_at": "2026-01-01T00:00:00.000Z" }))
                }
                Some(_) => (409, json!({ "error_messages": ["Transaction is on progress"] })),
                None => (404, json!({ "error_messages": ["token not found"] })),
            }
        }
        // The Core API's status is in its body.
        [method, "v2", id, verb] => (200, core(state, call, key, id, (method, verb), body)),
        _ => (404, json!({})),
    }
}

fn start(state: &mut State, key: &str, body: &Value) -> Option<(u16, Value)> {
    let id = body["transaction_details"]["order_id"].as_str()?;
    let amount = body["transaction_details"]["gross_amount"].as_u64()?;
    let is_known = |name: &Value| PAYMENT_TYPES.split(' ').any(|known| name == known);
    let has_start = |time: &str| chrono::DateTime::parse_from_str(time, "%Y-%m-%d %H:%M:%S %z").is_ok();
    let offers_dana = body["enabled_payments"].as_array().is_none_or(|names| names.contains(&json!("dana")));
    let most_days = if offers_dana { 1 } else { 7 };
    let is_valid = amount > 0
        && id.len() <= 50
        && !state.orders.contains_key(id)
        && body["enabled_payments"].as_array().is_none_or(|names| names.iter().all(is_known))
        && body["expiry"]["start_time"].as_str().is_none_or(has_start)
        && body["page_expiry"]["duration"].as_u64().is_none_or(|minutes| (5..=most_days * 24 * 60).contains(&minutes));
    let order = Order {
        provider: "midtrans",
        key: key.into(),
        amount: amount as f64,
        currency: "IDR".into(),
        state: "open",
        request: body.clone(),
        ..Order::default()
    };
    is_valid.then(|| state.orders.insert(id.into(), order))?;
    Some((201, json!({ "token": format!("token-{id}"), "redirect_url": format!("https://pay.example/midtrans/{id}") })))
}

fn core(state: &mut State, call: &Call, key: &str, id: &str, asked: (&str, &str), body: &Value) -> Value {
    let say = |code: &str, message: &str| json!({ "status_code": code, "status_message": message });
    let order_id = id.trim_start_matches("tx-");
    let is_bi_snap = call.headers.get("transaction-source").is_some_and(|source| source == "SNAP_API");
    let is_found = |order: &&mut Order| {
        order.key == key
            && order.state != "open"
            && if order.channel == "dana" { is_bi_snap && id != order_id } else { !is_bi_snap }
    };
    let Some(order) = state.orders.get_mut(order_id).filter(is_found) else {
        return say("404", "Transaction doesn't exist.");
    };
    match (asked, order.state) {
        (("GET ", "status"), _) => {}
        (("POST ", "expire"), "pending") => order.state = "expired",
        (("POST ", "cancel"), "pending" | "capture") => order.state = "cancel",
        (("POST ", "refund"), "paid") if order.can_refund() => {
            let Some(amount) =
                body["amount"].as_u64().map(|amount| amount as f64).filter(|amount| *amount <= order.left())
            else {
                return say("414", "Refund request is rejected due to invalid amount");
            };
            if let Some((code, message)) = state.refund_error {
                return say(&code.to_string(), message);
            } else if order.refunds_only_whole() && amount < order.amount {
                return say("412", "Partial refund is not supported");
            } else if order.refunds.iter().any(|earlier| earlier["reference_id"] == body["refund_key"]) {
                return say("406", "Duplicate refund ID");
            } else if state.refuses_refunds {
                return say("202", "Refund denied by the bank");
            }
            order.add_refund(&body["refund_key"], amount, state.bank_is_slow);
        }
        _ => return say("412", "Merchant cannot modify the status of the transaction"),
    }
    transaction(order_id, order)
}

fn transaction(id: &str, order: &Order) -> Value {
    let (code, status) = match order.state {
        "paid" if order.charged_back > 0.0 => {
            ("200", if order.left() > 0.0 { "partial_chargeback" } else { "chargeback" })
        }
        "paid" if order.refunded() > 0.0 => ("200", if order.left() > 0.0 { "partial_refund" } else { "refund" }),
        "paid" => ("200", "settlement"),
        "pending" => ("201", "pending"),
        "deny" => ("202", "deny"),
        "expired" => ("407", "expire"),
        other => ("200", other),
    };
    let status = if order.is_in_capitals { status.to_uppercase() } else { status.into() };
    let rupiah = |amount: f64| format!("{amount:.2}");
    let mut transaction = json!({
        "status_code": code, "order_id": order.reference(id), "transaction_id": format!("tx-{id}"), "transaction_status": status, "issuer": order.issuer, "fraud_status": "accept",
        "gross_amount": rupiah(order.amount + order.buyers_fee), "currency": "IDR", "payment_type": if order.channel.is_empty() { "gopay" } else { order.channel },
    });
    if order.buyers_fee != 0.0 {
        transaction["metadata"] =
            json!({ "extra_info": { "gross_amount_info": { "original_amount": order.amount.to_string() } } });
    }
    let entry = |(number, refund): (usize, &Value)| {
        let key = refund["reference_id"].as_str().map_or(format!("made-up-{number}"), String::from);
        let confirmed = (refund["status"] == "SUCCEEDED").then_some("2026-01-01 07:00:00");
        json!({ "refund_chargeback_id": number, "refund_key": key, "refund_amount": rupiah(refund["amount"].as_f64().unwrap()), "bank_confirmed_at": confirmed })
    };
    if order.refunded() + order.charged_back > 0.0 {
        transaction["refund_amount"] = json!(rupiah(order.refunded() + order.charged_back));
    }
    // DANA's documented status has no list.
    if order.refunded() > 0.0 && order.channel != "dana" {
        transaction["refunds"] =
            order.refunds.iter().enumerate().filter(|(_, refund)| refund["status"] != "FAILED").map(entry).collect();
    }
    transaction
}

pub fn notification(id: &str, order: &Order, server_key: &str) -> Value {
    let mut body = transaction(id, order);
    let signed = ["order_id", "status_code", "gross_amount"].map(|field| body[field].as_str().unwrap()).concat();
    body["signature_key"] = json!(hex::encode(Sha512::digest(signed + server_key)));
    body
}
