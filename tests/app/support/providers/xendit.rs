//! From docs.xendit.co (sessions, payments, refunds, their webhooks and error codes, "Delayed webhooks", "API keys",
//! "IP allowlist", "List all disputes", each channel's page) and the schemas of xendit-python 7.0.0 (invoices).

use super::{Order, State};
use crate::support::stand_in::Call;
use crate::support::{Value, json};

const SESSION_FIELDS: &str = "reference_id session_type mode amount currency country description expires_at success_return_url cancel_return_url allowed_payment_channels customer customer_id locale metadata items";
const REASONS: [&str; 5] = ["FRAUDULENT", "DUPLICATE", "REQUESTED_BY_CUSTOMER", "CANCELLATION", "OTHERS"];

fn error(status: u16, code: &str, message: &str) -> (u16, Value) {
    (status, json!({ "error_code": code, "message": message }))
}

pub fn answer(state: &mut State, call: &Call, key: &str, route: &[&str], body: &Value) -> (u16, Value) {
    let invalid = || error(400, "API_VALIDATION_ERROR", "There was an error with the format submitted to the server.");
    if state.blocks_our_ip {
        return error(403, "UNAUTHORIZED_SENDER_IP", "Your request is from an IP address that is not allowed");
    } else if route[0] == "POST " && state.read_only_keys.iter().any(|read_only| read_only == key) {
        return error(403, "REQUEST_FORBIDDEN_ERROR", "The API key is forbidden to perform this request");
    }
    let (prefix, named) = match route {
        ["GET ", "v3", "payments", id] if call.headers.contains_key("api-version") => ("py-", *id),
        ["POST ", "sessions"] | ["POST ", "v2", "invoices", ""] => {
            return start(state, key, route[1] == "sessions", body).unwrap_or_else(invalid);
        }
        ["GET ", "v2", "invoices", "external_id", id] => {
            let found = state.orders.get(*id).filter(|order| order.key == key && !order.is_session);
            return (200, json!(Vec::from_iter(found.map(|order| page(id, order)))));
        }
        [_, "sessions", id, ..] => ("ps-", *id),
        [_, "v2", "invoices", id] | [_, "invoices", id, "expire!"] | ["GET ", "refunds", "invoice_id", id, ..] => {
            ("x", *id)
        }
        ["GET ", "v3", "payment_requests", id] if call.headers.contains_key("api-version") => ("pr-", *id),
        ["GET ", "refunds", "payment_request_id", id, ..] => ("pr-", *id),
        ["GET ", "v1", "disputes", "payment_id", id, ..] => ("py-", *id),
        ["GET ", "v1", "disputes", "search", id, ..] => ("", *id),
        ["POST ", "refunds"] => body["invoice_id"]
            .as_str()
            .map_or(("pr-", body["payment_request_id"].as_str().unwrap_or_default()), |id| ("x", id)),
        _ => return invalid(),
    };
    let id = named.strip_prefix(prefix).unwrap_or_default();
    let fits = |order: &&mut Order| order.key == key && order.is_session != ["x", ""].contains(&prefix);
    let Some(order) = state.orders.get_mut(id).filter(fits) else { return error(404, "DATA_NOT_FOUND", "Not found") };
    match route[..2] {
        ["POST ", "refunds"] => {
            let is_valid =
                call.headers.contains_key("idempotency-key") && REASONS.iter().any(|reason| body["reason"] == *reason);
            match body["amount"].as_f64().filter(|_| is_valid) {
                None => invalid(),
                Some(_) if state.refund_error.is_some() => {
                    error(state.refund_error.unwrap().0, state.refund_error.unwrap().1, "Turned away")
                }
                Some(_) if !order.can_refund() => error(403, "REFUND_NOT_SUPPORTED", "This channel has no refunds"),
                Some(amount) if order.refunds_only_whole() && amount < order.amount => {
                    error(403, "PARTIAL_REFUND_NOT_SUPPORTED", "Only in full")
                }
                Some(_) if state.refuses_refunds => error(400, "INELIGIBLE_TRANSACTION", "Refund denied by the bank"),
                Some(amount) if amount > order.left() + 0.001 => {
                    error(400, "MAXIMUM_REFUND_AMOUNT_REACHED", "Too much")
                }
                Some(amount) => {
                    let refund = order.add_refund(&body["reference_id"], amount, state.bank_is_slow);
                    (200, json!({ "id": refund["id"], "status": "PENDING" }))
                }
            }
        }
        ["POST ", _] if order.state == "open" => {
            order.state = "expired";
            (200, page(id, order))
        }
        ["POST ", _] => error(422, "INVALID_SESSION_STATUS", "It is not active"),
        [_, "refunds"] => (200, json!({ "data": order.refunds, "has_more": false })),
        [_, "v1"] => (200, json!({ "data": Vec::from_iter(dispute(id, order)) })),
        [_, "v3"] if route[2] == "payment_requests" => {
            (200, json!({ "payment_request_id": named, "channel_code": payment(id, order)["channel_code"] }))
        }
        [_, "v3"] => (200, payment(id, order)),
        _ => (200, page(id, order)),
    }
}

fn start(state: &mut State, key: &str, is_session: bool, body: &Value) -> Option<(u16, Value)> {
    let (id, channels) = if is_session {
        (&body["reference_id"], &body["allowed_payment_channels"])
    } else {
        (&body["external_id"], &body["payment_methods"])
    };
    let id = id.as_str().filter(|id| id.len() <= 64)?;
    let amount = body["amount"].as_f64().filter(|amount| *amount > 0.0)?;
    let is_valid_session = body["session_type"] == "PAY"
        && body["mode"] == "PAYMENT_LINK"
        && ["ID", "PH", "VN", "TH", "SG", "MY"].iter().any(|country| body["country"] == *country)
        && body["success_return_url"].as_str().is_none_or(|url| url.starts_with("https://"))
        && body.as_object()?.keys().all(|field| SESSION_FIELDS.split(' ').any(|known| known == field));
    (!is_session || is_valid_session).then_some(())?;
    let lacks = |code: &&str| channels.as_array().is_some_and(|codes| codes.contains(&json!(code)));
    let missing: Vec<_> = state.channels_not_activated.iter().copied().filter(lacks).collect();
    if !missing.is_empty() {
        let names = missing.join(", ");
        return Some(if is_session {
            error(400, "INVALID_PAYMENT_CHANNEL", &format!("Channel(s) {names} are not available for this business"))
        } else {
            error(400, "UNAVAILABLE_PAYMENT_METHOD_ERROR", "Some payment methods are not available for this business")
        });
    }
    let currency = body["currency"].as_str()?.into();
    let order = Order {
        provider: "xendit",
        key: key.into(),
        amount,
        currency,
        state: "open",
        is_session,
        request: body.clone(),
        ..Order::default()
    };
    let reply = page(id, &order);
    state.orders.insert(id.into(), order).is_none().then_some((if is_session { 201 } else { 200 }, reply))
}

fn page(id: &str, order: &Order) -> Value {
    let url = format!("https://pay.example/xendit/{id}");
    let state = if order.is_paid_late { "expired" } else { order.state };
    let is_paid = state == "paid";
    if order.is_session {
        let status = state.replace("open", "active").replace("paid", "completed").to_uppercase();
        json!({
            "payment_session_id": format!("ps-{id}"), "reference_id": id, "status": status, "amount": order.amount, "currency": order.currency,
            "payment_link_url": url, "payment_request_id": is_paid.then(|| format!("pr-{id}")), "payment_id": is_paid.then(|| format!("py-{id}")),
        })
    } else {
        json!({
            "id": format!("x{id}"), "external_id": id, "status": order.state.replace("open", "pending").to_uppercase(), "amount": order.amount,
            "currency": order.currency, "invoice_url": url, "payment_method": is_paid.then_some(if order.can_refund() { "EWALLET" } else { "BANK_TRANSFER" }),
        })
    }
}

fn payment(id: &str, order: &Order) -> Value {
    let is_paid = order.state == "paid";
    json!({
        "payment_id": format!("py-{id}"), "payment_request_id": format!("pr-{id}"), "reference_id": format!("{}_a1", order.reference(id)),
        "status": if is_paid { "SUCCEEDED" } else { "PENDING" }, "currency": order.currency, "request_amount": order.amount,
        "captures": Vec::from_iter(is_paid.then(|| json!({ "capture_id": "cap-1", "capture_amount": order.amount }))),
        "channel_code": if order.channel.is_empty() { "SHOPEEPAY" } else { order.channel },
        "payment_details": { "issuer_name": Some(order.issuer).filter(|issuer| !issuer.is_empty()) },
    })
}

fn dispute(id: &str, order: &Order) -> Option<Value> {
    let terminal = (order.charged_back > 0.0).then(|| format!("{:.2}", order.charged_back));
    let status = if terminal.is_some() {
        "LOST"
    } else if order.won_back > 0.0 {
        "WON"
    } else {
        "ACTION_REQUIRED"
    };
    let initial = if status == "WON" { order.won_back } else { order.amount };
    (order.is_disputed || status != "ACTION_REQUIRED").then(|| {
        json!({
            "id": "mi-dspt-1", "status": status, "currency": order.currency,
            "amount": { "initial": format!("{initial:.2}"), "terminal": terminal }, "payment_id": format!("py-{id}"), "reference_id": format!("{}_a1", order.reference(id)),
        })
    })
}

/// The webhook for the order's latest event. A refund's webhook has only Xendit's own ids.
pub fn webhook(id: &str, order: &Order) -> Value {
    let target =
        if order.is_session { ("payment_request_id", format!("pr-{id}")) } else { ("invoice_id", format!("x{id}")) };
    match (dispute(id, order), order.refunds.last()) {
        (Some(dispute), _) => dispute,
        (_, Some(refund)) => {
            json!({ "event": "refund.succeeded", "data": { "id": refund["id"], "reference_id": refund["reference_id"], target.0: target.1 } })
        }
        _ if order.is_paid_late || order.extra_of.is_some() => {
            json!({ "event": "payment.capture", "data": payment(id, order) })
        }
        _ if order.is_session => json!({ "event": "payment_session.completed", "data": page(id, order) }),
        _ => page(id, order),
    }
}
