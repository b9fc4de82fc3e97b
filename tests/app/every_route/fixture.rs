use std::collections::HashMap;
use std::sync::Arc;

use crate::support::huudis::Huudis;
use crate::support::providers::Providers;
use crate::support::stand_in::StandIn;
use crate::support::*;

/// A fixture: a workspace with one of every kind of object. All its names and addresses contain the workspace's name.
pub struct Fixture {
    pub owner: Browser,
    pub server: Arc<Providers>,
    pub key: Key,
    pub scim: Scim,
    pub ids: HashMap<&'static str, String>,
}

impl Fixture {
    /// A server with the stand-in providers that the fixture needs.
    pub fn server() -> Arc<Providers> {
        Arc::new(Providers::start(&[
            "--webhook-allow-private=true",
            "--managed-sg-singapore=xendit:xnd_production_operator:operator-token",
        ]))
    }

    pub fn new(server: &Arc<Providers>, name: &str, region: &str) -> Self {
        let app = &server.app;
        let slug = name.to_lowercase();
        let owner = app.sign_up(&format!("{name}.Owner"));
        let teammate = app.sign_up(&format!("{name}.Teammate"));
        owner.verify();
        owner.act("/dashboard/workspaces", &[("name", name), ("region", region)]);
        let id = owner.workspace();
        let fee_change = format!("'{id}', '{}', 'managed', 290, 'IDR', 0, 'Asia/Jakarta'", id.replace("ws_", "fee_"));
        app.execute(region, &format!("INSERT INTO fee_changes VALUES ({fee_change})"));
        teammate.join(&owner, "admin");
        owner.secure("approvals", &[("refunds_over", "1000"), ("currency", "IDR")]);
        teammate.act("/dashboard/team/leave", &[]);
        teammate.join(&owner, "member");
        let invitation = |email: String| {
            owner.invite(&email, "member");
            app.rows(region, "invitations").iter().find(|row| row["email"] == email).unwrap()["id"]
                .as_str()
                .unwrap()
                .to_owned()
        };
        owner.complete_checklist();
        // A month of live payments produces a payout and a fee invoice. The archive then turns live mode off again.
        owner.act("/dashboard/activation/go-live", &[]);
        owner.act("/dashboard/settings/payment-methods/managed", &[]);
        let today = app.now();
        app.advance(days(-25));
        let live_payment = server.take_payment(&owner, "50000", "IDR");
        app.set_time(&today.to_rfc3339());
        app.run_jobs();
        owner.archive(&slug);
        owner.restore(&owner.workspace()).is(303);
        let latest = |table: &str| app.rows(region, table).pop().unwrap()["id"].as_str().unwrap().to_owned();
        let fee_invoice = latest("fee_invoices");
        let payout = latest("payouts");
        for amount in ["2000", "3000"] {
            teammate.act(&format!("/dashboard/payments/{live_payment}/refunds"), &[("amount", amount)]);
        }
        let [request, second_request] = owner.requests().try_into().unwrap();
        let gate = Huudis::beside(app);
        let scim = owner.add_scim();
        gate.connect(&owner);
        gate.pass(&owner, &slug);
        let scim_user = scim.add_user(&format!("{slug}.synced@example.com"));
        owner.set_mode("test");
        owner.act("/dashboard/settings/payment-methods/manual", &BANK);
        let [waiting_refund, suspense, second_suspense] = unsettled_money(server, &owner);
        let customer = owner.add_customer(&format!("{name}.Buyer"));
        let (plan, price) = owner.add_plan("month", "");
        let payment = owner.take_payment("50000", "IDR");
        let refund =
            owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "1000")]).links("td.main a");
        let guests = owner.add_checkout("6000", "IDR");
        owner
            .post(&owner.hosted(&guests), &[("method", "succeed"), ("email", &format!("{slug}.walk.in@example.com"))])
            .is(303);
        let reported = owner.add_checkout("7000", "IDR");
        owner.pay(&owner.hosted(&reported), "manual").is(303);
        let template = owner.act("/dashboard/settings/templates", &[("kind", "checkout"), ("name", name)]).id();
        let key = owner.add_key(&[]);
        let receiver = StandIn::answering(&[204]);
        let endpoint = key.call(
            "POST /webhooks",
            json!({ "url": format!("{}/{slug}", receiver.url), "events": ["plugipay.payout.paid.v1"] }),
        );
        let endpoint = endpoint.data()["id"].as_str().unwrap().to_owned();
        let delivery = owner.act(&format!("/dashboard/webhooks/{endpoint}/test"), &[]).id();
        app.run_jobs();
        let first = |list: &str| key.get(list).data()[0]["id"].as_str().unwrap().to_owned();
        let roll = owner.get("/dashboard/settings/api-keys").attributes("form.inline", "action").remove(0);
        owner.act("/dashboard/settings/tax", &[("name", name), ("rate", "11")]);
        let form = owner.form(files::BRAND, &[("reply_to", &format!("{slug}.shop@example.com"))]);
        owner.send_file(&form, "logo", &files::logo()).is(303);
        let list = format!("name,email\n{name}.Imported,\n{name}.Faulty,nowhere");

        let setup_upload = owner.upload("/dashboard/settings/setup", "file", r#"{"version":1,"plans":[]}"#).is(303);
        let setup_upload = owner.follow(setup_upload).attributes("input[name=upload]", "value").remove(0);
        let ids = HashMap::from([
            ("setup_upload", setup_upload),
            ("import", owner.preview(&list).id()),
            ("second_import", owner.preview(&list).id()),
            ("key", roll.rsplit('/').nth(1).unwrap().into()),
            ("event", first("/events")),
            ("receipt", first("/receipts")),
            ("paid_session", first("/checkout-sessions?status=completed")),
            ("endpoint", endpoint),
            ("request", request),
            ("live_payment", live_payment),
            ("lost_order", server.add_paid_order(&owner.workspace(), "xendit", "xnd_production_operator", 6000.0)),
            ("second_request", second_request),
            ("issuer", gate.url),
            ("scim_group", scim.add_group(name, &[&scim_user])),
            ("scim_user", scim_user),
            ("delivery", delivery),
            ("unused_customer", owner.add_customer(&format!("{name}.Unused"))),
            ("session", owner.add_checkout("5000", "IDR")),
            ("second_session", owner.add_checkout("5000", "IDR")),
            ("reported_session", reported),
            ("guest_session", guests),
            ("draft", owner.add_draft(&customer)),
            ("invoice", owner.add_invoice(&customer)),
            (
                "void_invoice",
                owner.act(&format!("/dashboard/invoices/{}/void", owner.add_invoice(&customer)), &[]).id(),
            ),
            ("subscription", owner.subscribe(&customer, &price)),
            ("refund", refund[0].rsplit('/').next().unwrap().into()),
            ("customer", customer),
            ("payment", payment),
            ("plan", plan),
            ("price", price),
            ("template", template),
            ("kind", "manual".into()),
            ("fee_invoice", fee_invoice),
            ("payout", payout),
            ("waiting_refund", waiting_refund),
            ("suspense", suspense),
            ("second_suspense", second_suspense),
            ("transaction", key.get("/ledger").data()[0]["txId"].as_str().unwrap().into()),
            ("workspace", owner.workspace()),
            ("teammate", teammate.id()),
            (
                "sign_in",
                app.rows(DIRECTORY, "sign_ins").iter().find(|row| row["user_id"] == teammate.id()).unwrap()["id"]
                    .as_str()
                    .unwrap()
                    .into(),
            ),
            ("invitation", invitation(format!("{slug}.guest@example.com"))),
            ("second_invitation", invitation(format!("{slug}.second@example.com"))),
            ("token", "unknown".into()),
            ("page", "team".into()),
            ("slug", slug),
        ]);
        Self { server: Arc::clone(server), owner, key, scim, ids }
    }

    pub fn id(&self, object: &str) -> &str {
        self.ids.get(object).unwrap_or_else(|| panic!("the fixture has no {object}"))
    }

    /// Adds a member with that role.
    pub fn add_member(&self, role: &str) -> Browser {
        let person = self.owner.app.sign_up(&format!("{}.{role}", self.id("slug")));
        person.join(&self.owner, role);
        person.set_mode("test");
        person
    }
}

/// A refund that waits for a key, and two sums in suspense.
fn unsettled_money(server: &Providers, owner: &Browser) -> [String; 3] {
    let key = format!("SB-{}", owner.workspace());
    owner.act("/dashboard/settings/payment-methods/midtrans", &[("server_key", &key)]);
    let payment = server.take_payment(owner, "4000", "IDR");
    for _ in 0..2 {
        let (_, order) = server.open_order(owner, "4000", "IDR");
        server.change(&order, |order| (order.state, order.amount) = ("paid", 3000.0));
        server.call_back(&order, &key).is(200);
    }
    server.state().revoked_keys.push(key);
    let refund = owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[]).links("td.main a").remove(0);
    let links = [vec![refund], owner.get("/dashboard/balance").links("#suspense a")].concat();
    [0, 1, 2].map(|index| links[index].rsplit('/').next().unwrap().into())
}
