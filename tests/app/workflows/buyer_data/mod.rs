//! A buyer's copy of their data, and its erasure.

mod audit;
mod copy;
mod erasing;
mod imports;
mod money;
mod obstacles;

use crate::support::providers::{MIDTRANS, Providers};
use crate::support::stand_in::StandIn;
use crate::support::*;

/// It is in every detail of the buyer, and in nobody else's.
const MARKER: &str = "Zulkarnain";
const EMAIL: &str = "zulkarnain@example.com";
const PHONE: &str = "+62 812 7351 9046";
const KEY: &str = "5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a";
/// The columns of issued invoices and receipts in which [`Shop::with_a_long_history`] has put the marker.
const ON_DOCUMENTS: [&str; 8] = [
    "invoices.customer_name",
    "invoices.customer_tax_id",
    "invoices.lines",
    "invoices.memo",
    "payments.description",
    "payments.document_settings",
    "payments.lines",
    "payments.payer_name",
];

/// A live merchant with bank transfer and Midtrans, and the buyer as a customer.
struct Shop {
    providers: Providers,
    app: App,
    owner: Browser,
    key: Key,
    customer: String,
}

impl Shop {
    fn start() -> Self {
        Self::on(Databases::create())
    }

    fn on(databases: Databases) -> Self {
        let own = [&*format!("--secret-key={KEY}"), "--webhook-allow-private=true"];
        let providers = Providers::serving(|flags| App::on(databases, &[flags, &own].concat(), START));
        let app = providers.app.clone();
        let owner = app.merchant();
        owner.go_live();
        owner.act("/dashboard/settings/payment-methods/midtrans", &MIDTRANS);
        let details = [
            ("name", "Zulkarnain Lubis"),
            ("email", EMAIL),
            ("phone", PHONE),
            ("tax_id", "TAX-Zulkarnain"),
            ("external_id", "id-Zulkarnain"),
            ("metadata", "Zulkarnain = of Jalan Zulkarnain"),
        ];
        let customer = owner.act("/dashboard/customers", &details).id();
        Self { key: owner.add_key(&[]), providers, app, owner, customer }
    }

    /// Gives the buyer's details through every way in. Nothing of theirs is left open.
    fn with_a_long_history(self) -> Self {
        let Self { owner, app, customer, .. } = &self;
        let receiver = StandIn::answering(&[503]);
        self.call("POST /webhooks", json!({ "url": receiver.url.replace("http:", "https:") }));
        owner.import(format!(
            "name,email,address\nZulkarnain Lubis,{EMAIL},Jl. Zulkarnain\nZulkarnain,faulty@,\nBudi,,"
        ));
        owner.preview(format!("first name,last name,phone\nZulkarnain,Lubis,{PHONE}"));
        self.call(&format!("PATCH /customers/{customer}"), json!({ "metadata": { "nickname": "Pak Zulkarnain" } }));

        let (payment, _) = self.sell(json!(customer), "");
        owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "1000")]);
        let (_, guest_order) = self.sell(Value::Null, EMAIL);
        self.tell(&guest_order, |order| order.charged_back = 500.0);
        let rejected = self.open_checkout(Value::Null);
        app.visitor().post(&owner.hosted(&rejected), &[("method", "manual"), ("email", EMAIL)]).is(303);
        self.call(&format!("POST /checkout-sessions/{rejected}/cancel"), Value::Null);

        self.add_invoice("draft");
        let invoice = self.add_invoice("open");
        owner.act(&format!("/dashboard/invoices/{invoice}/send"), &[("to", "zulkarnain@work.example.com")]);
        self.call(&format!("POST /invoices/{invoice}/pay"), Value::Null);
        let body =
            json!({ "customerId": customer, "priceId": owner.add_plan("month", "7").1, "metadata": { "for": MARKER } });
        let subscription = self.call("POST /subscriptions", body);
        owner.act(&format!("/dashboard/subscriptions/{subscription}/cancel"), &[("at", "now")]);
        app.run_jobs();
        // This email is still queued when the test goes on.
        owner.act(&format!("/dashboard/invoices/{invoice}/send"), &[("to", EMAIL)]);
        self
    }

    /// Calls the API with an idempotency key, so that the reply is stored. Returns the id in the reply.
    #[track_caller]
    fn call(&self, route: &str, body: Value) -> String {
        let key = rand::random::<u64>().to_string();
        let body = if body.is_null() { String::new() } else { body.to_string() };
        self.key.send(route, &[("idempotency-key", &key)], body).data()["id"].as_str().unwrap_or_default().into()
    }

    fn open_checkout(&self, customer: Value) -> String {
        let line = json!({ "name": "Mug for Zulkarnain", "quantity": 1, "unitAmount": 50_000 });
        let mut body = json!({
            "amount": 50_000, "currency": "IDR", "description": "Order of Zulkarnain", "lineItems": [line], "metadata": { "shipTo": MARKER },
            "successUrl": "https://shop.example.com/thanks/Zulkarnain", "cancelUrl": "https://shop.example.com/Zulkarnain",
        });
        if !customer.is_null() {
            body["customerId"] = customer;
        }
        self.call("POST /checkout-sessions", body)
    }

    /// As the buyer, goes to pay a checkout at the provider. Returns the order's id.
    fn go_to_pay(&self, session: &str, email: &str) -> String {
        let page = self.app.visitor().post(&format!("/c/acme/{session}"), &[("method", "online"), ("email", email)]);
        page.is(303).header("location").rsplit('/').next().unwrap().into()
    }

    /// Returns the ids of the payment and of its order.
    fn sell(&self, customer: Value, email: &str) -> (String, String) {
        let order = self.go_to_pay(&self.open_checkout(customer), email);
        self.tell(&order, |order| order.state = "paid");
        (self.key.get("/payments").data()[0]["id"].as_str().unwrap().into(), order)
    }

    fn tell(&self, order: &str, event: impl FnOnce(&mut providers::Order)) {
        self.providers.change(order, event);
        self.providers.call_back(order, MIDTRANS[0].1).is(200);
    }

    fn add_invoice(&self, status: &str) -> String {
        let line = json!({ "description": "Lessons for Zulkarnain", "quantity": 1, "unitAmount": 70_000 });
        let body = json!({
            "customerId": self.customer, "currency": "IDR", "status": status, "lines": [line], "memo": "Dear Zulkarnain",
        });
        self.call("POST /invoices", body)
    }

    fn erase_path(&self) -> String {
        format!("/dashboard/customers/{}/erase", self.customer)
    }

    #[track_caller]
    fn erase(&self) -> Page {
        erase(&self.owner, &self.erase_path())
    }

    fn places(&self) -> Vec<String> {
        self.app.places_with(MARKER, KEY)
    }

    fn ids(&self, list: &str) -> Vec<String> {
        let rows = self.key.get(list).data();
        rows.as_array().unwrap().iter().map(|row| row["id"].as_str().unwrap().into()).collect()
    }
}

/// Erases through the page's own form, and runs the job that follows.
#[track_caller]
fn erase(person: &Browser, path: &str) -> Page {
    let page = person.submit(&person.get(path), path, &[("password", PASSWORD)]);
    person.app.run_jobs();
    page
}

fn guest_path(id: &str, page: &str) -> String {
    format!("/dashboard/customers/guests/{id}/{page}")
}
