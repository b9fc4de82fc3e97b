//! The jobs that the release had queued, one of each kind, all run.

use super::Upgraded;
use crate::support::stand_in::StandIn;
use crate::support::*;

impl Upgraded {
    /// The recorded receiver's port is long closed, so this must come before any job runs.
    pub fn receive_webhooks(&self) -> StandIn {
        let receiver = StandIn::answering(&[204]);
        self.app.execute(JAKARTA, &format!("UPDATE webhook_endpoints SET url = '{}'", receiver.url));
        receiver
    }

    pub fn list(&self, key: &str, path: &str) -> Vec<Value> {
        serde_json::from_value(self.key(key).get(path).data()).unwrap()
    }
}

#[test]
fn mail_webhooks_refunds_and_orders_that_waited_go_through() {
    for upgraded in Upgraded::every_format() {
        let app = &upgraded.app;
        let receiver = upgraded.receive_webhooks();
        upgraded.providers.set(upgraded.record["unsettled_order"].as_str().unwrap(), "paid");
        for minutes in [2, 5] {
            app.advance(TimeDelta::minutes(minutes));
            app.run_jobs();
        }
        app.visitor().get(&app.last_mail("queued@example.com").link()).says("Join Acme");
        assert_eq!(app.last_mail("dimas@example.com").subject, "Reset your password");
        app.visitor().get(&upgraded.link("checkout")).says("Paid. Thank you.");
        let refund = upgraded.list("acme live", "/refunds").into_iter().find(|refund| refund["amount"] == 100_000);
        assert_eq!(refund.unwrap()["status"], "succeeded");

        let call = receiver.calls().into_iter().find(|call| call.body.contains("Sent once")).unwrap();
        let (seconds, signature) = call.headers["x-plugipay-signature"]["t=".len()..].split_once(",v1=").unwrap();
        let secret = upgraded.record["webhook_secret"].as_str().unwrap();
        assert_eq!(signature, hmac_hex(secret, &format!("{seconds}.{}", call.body)));
    }
}

#[test]
fn the_calendar_goes_on_from_where_it_stood() {
    for upgraded in Upgraded::both_ways() {
        let app = &upgraded.app;
        let _receiver = upgraded.receive_webhooks();
        let counts = || {
            let lists = ["/invoices", "/payouts", "/events?type=plugipay.checkout_session.expired.v1"];
            (lists.map(|path| upgraded.list("acme live", path).len()), app.rows(JAKARTA, "fee_invoices").len())
        };
        let ([invoices, payouts, expiries], fee_invoices) = counts();
        app.set_time("2026-12-01T00:00:00Z");
        app.run_jobs();
        assert_eq!(counts(), ([invoices + 1, payouts + 1, expiries + 1], fee_invoices + 1));
        assert_eq!(upgraded.list("acme live", "/payouts")[0]["amount"], 385_500);

        app.set_time("2027-01-26T00:00:00Z");
        assert!(
            app.mails_to("olivia@example.com")
                .iter()
                .any(|mail| mail.subject == "Closed will soon be permanently deleted")
        );
        app.set_time("2027-02-02T00:00:00Z");
        app.run_jobs();
        assert_eq!(app.rows(JAKARTA, "workspaces").len(), 1);
    }
}

#[test]
fn a_job_that_was_given_up_can_be_retried() {
    for upgraded in Upgraded::both_ways() {
        let app = &upgraded.app;
        let _receiver = upgraded.receive_webhooks();
        assert!(app.command("jobs retry --all").0);
        // The command goes by the system's clock.
        app.execute(SINGAPORE, "UPDATE jobs SET run_at = 0 WHERE last_error IS NOT NULL");
        app.run_jobs();
        assert_eq!(upgraded.list("lion live", "/refunds")[0]["status"], "succeeded");
    }
}

#[test]
fn a_purge_that_format_1_had_begun_is_finished() {
    let databases = super::released_databases(1);
    let is_archived = |workspace: &&Value| !workspace["archived_at"].is_null();
    let id = databases.rows(JAKARTA, "workspaces").iter().find(is_archived).unwrap()["id"].as_str().unwrap().to_owned();
    databases.execute(JAKARTA, &format!("DELETE FROM memberships WHERE workspace_id = '{id}'"));
    let upgraded = Upgraded::on(1, databases);
    let _receiver = upgraded.receive_webhooks();
    upgraded.app.advance(days(91));
    upgraded.app.run_jobs();
    assert!(!upgraded.app.dump(JAKARTA).contains(&id));
}
