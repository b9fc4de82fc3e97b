//! One stand-in for both Midtrans and Xendit. It keeps its own account of the money, and refuses what their documents
//! forbid.

mod midtrans;
mod order;
mod xendit;

use std::sync::{Arc, Mutex, MutexGuard};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
pub use order::{Order, State};

use super::stand_in::{Call, StandIn};
use super::{App, Browser, MANAGED, Page, Value, json};

pub const MIDTRANS: [(&str, &str); 1] = [("server_key", "Mid-server-acme")];
pub const XENDIT: [(&str, &str); 2] = [("secret_key", "xnd_production_acme"), ("callback_token", "acme-token")];

pub struct Providers {
    pub app: App,
    state: Arc<Mutex<State>>,
}

impl Providers {
    pub fn start(extra_flags: &[&str]) -> Self {
        let is_set = extra_flags.iter().any(|flag| flag.starts_with("--managed-approval"));
        let approval: &[&str] = if is_set { &[] } else { &["--managed-approval=off"] };
        Self::serving(|flags| App::with(&[flags, approval, extra_flags].concat()))
    }

    /// `start` gets the flags that point an app at the stand-in.
    pub fn serving(start: impl FnOnce(&[&str]) -> App) -> Self {
        let state = Arc::new(Mutex::new(State::default()));
        let shared = Arc::clone(&state);
        let server = StandIn::start(move |call| {
            let mut state = shared.lock().unwrap();
            state.calls.push((call.route.clone(), serde_json::from_str(&call.body).unwrap_or_default()));
            if let Some((_, status, body)) = state.bad_reply.filter(|(route, ..)| call.route.contains(route)) {
                return (status, body.into());
            }
            let (status, reply) = answer(&mut state, call);
            if state.drop_answers_to.is_some_and(|route| call.route.contains(route)) {
                (0, String::new())
            } else {
                (status, reply.to_string())
            }
        });
        let urls = url_flags(&server.url);
        let managed = [MANAGED, "--rate-limits=off"];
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

    /// A live order that the app has no record of. Returns its id.
    pub fn add_paid_order(&self, workspace: &str, provider: &'static str, key: &str, amount: f64) -> String {
        let orders = &mut self.state().orders;
        let id = format!("{}-live-lost{}", workspace.trim_start_matches("ws_"), orders.len());
        let order =
            Order { provider, key: key.into(), amount, currency: "IDR".into(), state: "paid", ..Order::default() };
        orders.insert(id.clone(), order);
        id
    }

    /// The buyer pays a paid order again, in another way. Returns the key of that payment, which is also the id of the
    /// charge that the app gives it.
    pub fn pay_again(&self, id: &str) -> String {
        let orders = &mut self.state().orders;
        let first = orders[id].clone();
        let again = Order { state: "paid", extra_of: Some(id.into()), refunds: Vec::new(), charged_back: 0.0, ..first };
        orders.insert(format!("{id}-2"), again);
        format!("{id}-2")
    }

    pub fn count_calls(&self, route: &str) -> usize {
        self.state().calls.iter().filter(|(called, _)| called.starts_with(route)).count()
    }

    pub fn set(&self, order: &str, state: &'static str) {
        self.change(order, |order| order.state = state);
    }

    pub fn change<T>(&self, order: &str, act: impl FnOnce(&mut Order) -> T) -> T {
        act(self.state().orders.get_mut(order).unwrap())
    }

    /// A callback about how the order stands, signed with that server key or callback token.
    pub fn call_back(&self, id: &str, secret: &str) -> Page {
        let order = self.change(id, |order| order.clone());
        self.call_back_as(id, &order, secret)
    }

    /// Sends a callback that describes `order`, whatever the provider's own records say.
    pub fn call_back_as(&self, id: &str, order: &Order, secret: &str) -> Page {
        let body = if order.provider == "midtrans" {
            midtrans::notification(id, order, secret)
        } else {
            xendit::webhook(id, order)
        };
        self.app.visitor().request(
            "POST",
            &format!("/callbacks/{}", order.provider),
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
        buyer.get(&hosted).links("a[href^='/r/']")[0].rsplit('/').next().unwrap().into()
    }
}

fn answer(state: &mut State, call: &Call) -> (u16, Value) {
    let authorization = call.headers.get("authorization").map_or("", String::as_str);
    let basic =
        authorization.strip_prefix("Basic ").and_then(|encoded| String::from_utf8(STANDARD.decode(encoded).ok()?).ok());
    let key =
        basic.as_deref().map_or(Some(authorization), |credentials| credentials.strip_suffix(':')).unwrap_or_default();
    let route: Vec<&str> = call.route.split(['/', '?', '=', '&']).collect();
    let is_midtrans = route[1] == "snap" || (route[1] == "v2" && route[2] != "invoices");
    let body = serde_json::from_str(&call.body).unwrap_or_default();
    if state.is_down {
        (503, json!({ "status_code": "503", "error_code": "SERVER_ERROR" }))
    } else if key.is_empty() || state.revoked_keys.iter().any(|revoked| revoked == key) {
        (401, json!({ "status_code": "401", "error_code": "INVALID_API_KEY" }))
    } else if call.headers["content-type"] != "application/json" {
        (415, json!({}))
    } else if is_midtrans {
        midtrans::answer(state, call, key, &route, &body)
    } else {
        xendit::answer(state, call, key, &route, &body)
    }
}

pub fn url_flags(url: &str) -> [String; 5] {
    ["midtrans-snap", "midtrans-api", "midtrans-sandbox-snap", "midtrans-sandbox-api", "xendit"]
        .map(|name| format!("--{name}-url={url}"))
}
