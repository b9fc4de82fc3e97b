//! One stand-in for both Midtrans and Xendit. It refuses what their documents forbid.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard},
};

use base64::{Engine, engine::general_purpose::STANDARD};
use sha2::{Digest, Sha512};

use super::{
    App, Browser, Page, Value, json,
    stand_in::{Call, StandIn},
};

pub const MIDTRANS: [(&str, &str); 1] = [("server_key", "Mid-server-acme")];
pub const XENDIT: [(&str, &str); 2] = [("secret_key", "xnd_production_acme"), ("callback_token", "acme-token")];

#[derive(Clone, Default)]
pub struct Order {
    pub provider: &'static str,
    pub key: String,
    pub amount: f64,
    pub currency: String,
    /// `open`, `paid` or `expired`.
    pub state: &'static str,
    pub refunds: Vec<Value>,
}

#[derive(Default)]
pub struct State {
    pub orders: BTreeMap<String, Order>,
    /// Calls whose route has this in it are carried out, and then the line goes dead.
    pub drop_answers_to: Option<&'static str>,
    pub refuses_refunds: bool,
}

pub struct Providers {
    pub app: App,
    state: Arc<Mutex<State>>,
}

impl Providers {
    pub fn start(extra_flags: &[&str]) -> Self {
        Self::serving(|flags| App::with(&[flags, extra_flags].concat()))
    }

    /// `start` gets the flags that point an app at the stand-in.
    pub fn serving(start: impl FnOnce(&[&str]) -> App) -> Self {
        let state = Arc::new(Mutex::new(State::default()));
        let shared = Arc::clone(&state);
        let server = StandIn::start(move |call| {
            let mut state = shared.lock().unwrap();
            let (status, reply) =
                answer(&mut state, call).unwrap_or((400, json!({ "error_code": "API_VALIDATION_ERROR" })));
            if state.drop_answers_to.is_some_and(|route| call.route.contains(route)) {
                (0, String::new())
            } else {
                (status, reply.to_string())
            }
        });
        let urls = ["midtrans-snap", "midtrans-api", "midtrans-sandbox-snap", "midtrans-sandbox-api", "xendit"]
            .map(|name| format!("--{name}-url={}", server.url));
        let managed = ["--managed-id-jakarta=xendit:xnd_production_operator:operator-token", "--rate-limits=off"];
        Self { app: start(&[&urls.each_ref().map(String::as_str)[..], &managed].concat()), state }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// As a buyer, goes to pay a new checkout online. Returns its hosted path and the order id.
    pub fn open_order(&self, merchant: &Browser, amount: &str, currency: &str) -> (String, String) {
        let hosted = merchant.hosted(&merchant.add_checkout(amount, currency));
        let order =
            self.app.visitor().pay(&hosted, "online").is(303).header("location").rsplit('/').next().unwrap().into();
        (hosted, order)
    }

    pub fn set(&self, order: &str, state: &'static str) {
        self.state().orders.get_mut(order).unwrap().state = state;
    }

    /// A callback that says "paid", signed with that server key or callback token.
    pub fn call_back(&self, order: &str, secret: &str) -> Page {
        let Order { provider, amount, .. } = self.state().orders[order].clone();
        let gross = format!("{amount:.2}");
        let body = match provider {
            "midtrans" => {
                let signature = hex::encode(Sha512::digest(format!("{order}200{gross}{secret}")));
                json!({ "order_id": order, "status_code": "200", "gross_amount": gross, "transaction_status": "settlement", "signature_key": signature })
            }
            _ => json!({ "external_id": order, "status": "PAID", "paid_amount": amount }),
        };
        self.app.visitor().request(
            "POST",
            &format!("/callbacks/{provider}"),
            &[("x-callback-token", secret)],
            body.to_string(),
        )
    }

    /// A whole online payment. Returns its id.
    pub fn take_payment(&self, merchant: &Browser, amount: &str, currency: &str) -> String {
        let (hosted, order) = self.open_order(merchant, amount, currency);
        self.set(&order, "paid");
        let buyer = self.app.visitor();
        buyer.get(&format!("/return/{order}")).is(303);
        buyer.get(&hosted).attributes("a[href^='/r/']", "href")[0].rsplit('/').next().unwrap().into()
    }
}

/// `None` for a request that breaks the contract.
fn answer(state: &mut State, call: &Call) -> Option<(u16, Value)> {
    let credentials =
        String::from_utf8(STANDARD.decode(call.headers.get("authorization")?.strip_prefix("Basic ")?).ok()?).ok()?;
    let key = credentials.strip_suffix(':').filter(|_| call.headers["content-type"] == "application/json")?;
    let body: Value = serde_json::from_str(&call.body).unwrap_or_default();
    let mut open = |provider, id: &str, amount: f64, currency: &str| {
        let order =
            Order { provider, key: key.into(), amount, currency: currency.into(), state: "open", refunds: Vec::new() };
        (amount > 0.0 && id.len() <= 50 && state.orders.insert(id.into(), order).is_none())
            .then(|| format!("https://pay.example/{provider}/{id}"))
    };
    let route: Vec<&str> = call.route.split(['/', '?', '=', '&']).collect();
    let id = match route[..] {
        ["POST ", "snap", "v1", "transactions"] => {
            let details = &body["transaction_details"];
            let url = open(
                "midtrans",
                details["order_id"].as_str()?,
                details["gross_amount"].as_i64().and(details["gross_amount"].as_f64())?,
                "IDR",
            )?;
            return Some((201, json!({ "token": "token", "redirect_url": url })));
        }
        ["POST ", "v2", "invoices", ""] => {
            let id = body["external_id"].as_str()?;
            return Some((
                200,
                json!({ "id": format!("x{id}"), "invoice_url": open("xendit", id, body["amount"].as_f64()?, body["currency"].as_str()?)? }),
            ));
        }
        ["GET ", "v2", "invoices", id] | ["GET ", "refunds", "invoice_id", id, ..] => id.strip_prefix('x')?,
        ["POST ", "refunds"] => {
            call.headers.get("idempotency-key").and(body["invoice_id"].as_str())?.strip_prefix('x')?
        }
        [_, "v2", id, _] => id,
        _ => return None,
    };
    let order = state.orders.get_mut(id).filter(|order| order.key == key)?;
    let left = order.amount - order.refunds.iter().filter_map(|refund| refund["amount"].as_f64()).sum::<f64>();
    let can_refund = !state.refuses_refunds
        && order.state == "paid"
        && body["amount"].as_f64().is_some_and(|amount| amount <= left + 0.001);
    Some(match (&route[..2], order.provider) {
        (["GET ", "v2"], "midtrans") if order.state == "open" => {
            (200, json!({ "status_code": "404", "status_message": "Transaction doesn't exist." }))
        }
        (["GET ", "v2"], "midtrans") => {
            let (code, status) = if order.state == "paid" { ("200", "settlement") } else { ("407", "expire") };
            (
                200,
                json!({ "status_code": code, "transaction_status": status, "gross_amount": format!("{:.2}", order.amount), "currency": "IDR", "refunds": order.refunds }),
            )
        }
        (["GET ", "v2"], _) => {
            let status = order.state.replace("open", "pending").to_uppercase();
            (200, json!({ "external_id": id, "status": status, "amount": order.amount, "currency": order.currency }))
        }
        (["GET ", _], _) => (200, json!({ "data": order.refunds })),
        (_, "midtrans") if !can_refund => (
            200,
            json!({ "status_code": "412", "status_message": "Merchant cannot modify the status of the transaction" }),
        ),
        (_, _) if !can_refund => {
            (400, json!({ "error_code": "INELIGIBLE_TRANSACTION", "message": "Merchant cannot refund this" }))
        }
        (_, "midtrans") => {
            order
                .refunds
                .push(json!({ "refund_key": body["refund_key"].as_str()?, "amount": body["amount"].as_i64()? }));
            (200, json!({ "status_code": "200" }))
        }
        _ => {
            let reason = body["reason"]
                .as_str()
                .filter(|reason| ["FRAUDULENT", "DUPLICATE", "REQUESTED_BY_CUSTOMER", "OTHERS"].contains(reason))?;
            order.refunds.push(json!({ "reference_id": body["reference_id"], "amount": body["amount"], "reason": reason, "status": "SUCCEEDED" }));
            (200, json!({ "status": "PENDING" }))
        }
    })
}
