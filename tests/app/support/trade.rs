//! A merchant's everyday steps. Each returns the id of what it made.

use super::{App, Browser, PASSWORD, Page};

pub const BANK: [(&str, &str); 3] =
    [("bank_name", "BCA"), ("account_number", "123 456 7890"), ("account_holder", "PT Contoh")];

impl App {
    /// The Owner of Acme, in test mode.
    pub fn merchant(&self) -> Browser {
        self.owner_of("Olivia", "Acme")
    }
}

impl Browser {
    pub fn set_mode(&self, mode: &str) {
        self.post("/dashboard/mode", &[("mode", mode)]).is(303);
    }

    pub fn set_timezone(&self, zone: &str) {
        self.act("/dashboard/settings/workspace", &[("timezone", zone)]);
    }

    /// Moves the clock, signing in again if that was long enough to be signed out.
    pub fn travel_to(&self, time: &str) {
        self.app.set_time(time);
        if self.get("/dashboard/account").status == 303 {
            self.sign_in();
        }
    }

    /// Leaves the browser in live mode.
    pub fn complete_checklist(&self) {
        if self.get("/dashboard/account").offers("/dashboard/account/verification") {
            self.verify();
        }
        self.act(
            "/dashboard/settings/billing",
            &[("legal_name", "PT Contoh"), ("invoice_address", "Jl. Contoh 1\r\nJakarta")],
        );
        self.act("/dashboard/settings/billing/payout-account", &[&BANK[..], &[("password", PASSWORD)]].concat());
        self.set_mode("live");
        self.act("/dashboard/settings/payment-methods/manual", &BANK);
    }

    pub fn go_live(&self) {
        self.complete_checklist();
        self.act("/dashboard/activation/go-live", &[]);
    }

    pub fn add_customer(&self, name: &str) -> String {
        self.act("/dashboard/customers", &[("name", name), ("email", &format!("{}@example.com", name.to_lowercase()))])
            .id()
    }

    pub fn add_checkout(&self, amount: &str, currency: &str) -> String {
        self.act("/dashboard/checkout-sessions", &[("amount", amount), ("currency", currency)]).id()
    }

    /// The path of the buyer's page, as the merchant's page of that checkout or invoice gives it.
    pub fn hosted(&self, id: &str) -> String {
        let section = if id.starts_with("cs_") { "checkout-sessions" } else { "invoices" };
        let url = self.get(&format!("/dashboard/{section}/{id}")).links(".share a").remove(0);
        url::Url::parse(&url).unwrap().path().into()
    }

    /// As a buyer, presses the button of that method on a hosted page.
    pub fn pay(&self, hosted: &str, method: &str) -> Page {
        self.post(hosted, &[("method", method)])
    }

    /// By the simulator in test mode, and by bank transfer in live mode.
    pub fn take_payment(&self, amount: &str, currency: &str) -> String {
        let session = self.add_checkout(amount, currency);
        let hosted = self.hosted(&session);
        let path = format!("/dashboard/checkout-sessions/{session}");
        if self.pay(&hosted, "succeed").status == 404 {
            self.pay(&hosted, "manual").is(303);
            self.act(&format!("{path}/confirm"), &[]);
        }
        self.get(&path).links("a[href*='/payments/']")[0].rsplit('/').next().unwrap().into()
    }

    pub fn add_draft(&self, customer: &str) -> String {
        self.act(
            "/dashboard/invoices",
            &[("customer_id", customer), ("lines.0.description", "Beans"), ("lines.0.unit_amount", "50000")],
        )
        .id()
    }

    pub fn add_invoice(&self, customer: &str) -> String {
        self.act(&format!("/dashboard/invoices/{}/finalize", self.add_draft(customer)), &[]).id()
    }

    /// Returns the ids of the plan and its price.
    pub fn add_plan(&self, interval: &str, trial_days: &str) -> (String, String) {
        let page = self.act(
            "/dashboard/plans",
            &[("name", "Gold"), ("amount", "99000"), ("interval", interval), ("trial_days", trial_days)],
        );
        (page.id(), page.texts(".facts small code").remove(0))
    }

    pub fn subscribe(&self, customer: &str, price: &str) -> String {
        self.act("/dashboard/subscriptions", &[("customer_id", customer), ("price_id", price)]).id()
    }
}
