//! The ledger, and everything that moves money after a payment: refunds, chargebacks, suspense and payouts.

mod api;
mod approvals;
mod callbacks;
mod channels;
mod fees;
mod midtrans;
mod overview;
mod payouts;
mod refund_refusals;
mod refunds;
mod reversals;
mod simulation;
mod statements;
mod suspense;
mod tax;
mod verifying;
mod xendit;

use crate::support::providers::*;
use crate::support::*;
use crate::workflows::money::{listed, pass_days};

const METHODS: &str = "/dashboard/settings/payment-methods";
const BALANCE: &str = "/dashboard/balance";

/// A live merchant with one provider.
struct Shop {
    providers: Providers,
    app: App,
    owner: Browser,
    key: Key,
    /// The server key or callback token that signs the provider's callbacks.
    secret: &'static str,
}

impl Shop {
    /// `account` is `midtrans`, `xendit`, or one of the operator's: `managed midtrans`, `managed xendit`.
    fn with(account: &str) -> Self {
        let providers = Providers::start(&["--managed-sg-singapore=midtrans:operator-key"]);
        let app = providers.app.clone();
        // Operator commands use the system clock, so the server's clock must be ahead of it or they would see deadlines
        // as passed.
        app.set_time("2100-01-04T03:00:00Z");
        let (region, kind, keys, secret): (_, _, &[_], _) = match account {
            "midtrans" => (JAKARTA, account, &MIDTRANS, MIDTRANS[0].1),
            "xendit" => (JAKARTA, account, &XENDIT, XENDIT[1].1),
            "managed xendit" => (JAKARTA, "managed", &[], "operator-token"),
            _ => (SINGAPORE, "managed", &[], "operator-key"),
        };
        let owner = app.sign_up("Olivia");
        owner.act("/dashboard/workspaces", &[("name", "Acme"), ("region", region), ("default_currency", "IDR")]);
        owner.go_live();
        owner.act(&format!("{METHODS}/{kind}"), keys);
        Self { key: owner.add_key(&[]), providers, app, owner, secret }
    }

    fn each(accounts: &[&'static str]) -> impl Iterator<Item = Self> {
        accounts.iter().map(|account| Self::with(account))
    }

    /// Returns the ids of the payment and of its order.
    fn sell(&self, amount: &str) -> (String, String) {
        self.sell_by(amount, |_| {})
    }

    fn sell_by(&self, amount: &str, how: impl FnOnce(&mut Order)) -> (String, String) {
        let (_, order) = self.providers.open_order(&self.owner, amount, "IDR");
        self.providers.set(&order, "paid");
        self.tell(&order, how);
        (self.latest("payments")["id"].as_str().unwrap().into(), order)
    }

    fn create_checkout(&self, amount: i64, currency: &str, methods: &[&str]) -> Page {
        self.key.call("POST /checkout-sessions", json!({ "amount": amount, "currency": currency, "methods": methods }))
    }

    /// As a buyer, goes to pay a checkout in rupiah that is limited to those methods. Returns the order's id.
    fn open_with(&self, amount: i64, methods: &[&str]) -> String {
        let session = self.create_checkout(amount, "IDR", methods).data();
        let page = self.app.visitor().pay(&self.owner.hosted(session["id"].as_str().unwrap()), "online").is(303);
        page.header("location").rsplit('/').next().unwrap().into()
    }

    /// The request body with which the app created that order at the provider.
    fn request_of(&self, order: &str) -> Value {
        self.providers.change(order, |order| order.request.clone())
    }

    /// Changes the order at the provider, and sends the provider's callback.
    fn tell<T>(&self, order: &str, event: impl FnOnce(&mut Order) -> T) {
        self.providers.change(order, event);
        self.providers.call_back(order, self.secret).is(200);
    }

    fn refund(&self, payment: &str, amount: &str) -> Page {
        self.owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", amount)])
    }

    fn list(&self, what: &str) -> Vec<Value> {
        serde_json::from_value(self.key.get(&format!("/{what}")).data()).unwrap()
    }

    fn latest(&self, what: &str) -> Value {
        self.list(what).remove(0)
    }

    fn events(&self, kind: &str) -> usize {
        self.list(&format!("events?type=plugipay.{kind}.v1")).len()
    }

    fn available(&self) -> i64 {
        self.key.get("/payouts/balance").data()["available"].as_i64().unwrap()
    }

    fn pass_hours(&self, hours: i64) {
        self.app.run_jobs();
        self.owner.travel_to(&(self.app.now() + TimeDelta::hours(hours)).to_rfc3339());
        self.app.run_jobs();
    }

    fn mails_about(&self, words: &str) -> usize {
        self.app.subjects_to(&self.owner.email).iter().filter(|subject| subject.contains(words)).count()
    }

    #[track_caller]
    fn operator(&self, command: &str) -> String {
        let (succeeded, output) = self.app.command(command);
        assert!(succeeded, "{command}: {output}");
        output
    }

    /// Lets the balance come due, and returns the payout's id.
    fn payout(&self) -> String {
        self.pass_hours(8 * 24);
        self.latest("payouts")["id"].as_str().unwrap().into()
    }
}

/// Checks at the end of every test that the ledger balances.
impl Drop for Shop {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.operator("ledger verify");
        }
    }
}
