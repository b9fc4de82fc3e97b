//! The upgrade fills the ledger from format 1's payments, refunds and payouts.

use super::{Upgraded, released_databases};
use crate::support::*;

fn available(upgraded: &Upgraded, currency: &str) -> Value {
    upgraded.key("acme live").get(&format!("/payouts/balance?currency={currency}")).data()["available"].take()
}

#[test]
fn every_balance_is_as_it_was_with_nothing_adjusted_and_the_books_verify() {
    for upgraded in Upgraded::both_ways() {
        assert_eq!([available(&upgraded, "IDR"), available(&upgraded, "SGD")], [385_500, 0]);
        assert_eq!(upgraded.key("acme live").get("/ledger?sourceType=adjustment").data(), json!([]));
        let entries = upgraded.app.rows(JAKARTA, "ledger");
        upgraded.app.restart();
        assert!(upgraded.app.command("ledger verify").0 && upgraded.app.rows(JAKARTA, "ledger") == entries);

        let owner = upgraded.person("olivia");
        let payout = owner.open("/w/acme/payouts/po_01M4SK7QW3EQ987WAB61XJXMQ8?mode=live");
        assert_eq!(payout.texts(".lines .figure"), ["Rp10.000.000", "-Rp290.000", "-Rp35.000", "Rp9.675.000"]);
        owner
            .get("/dashboard/reports?month=2026-10")
            .says("Gross sales Rp10.200.000")
            .says("Closing balance Rp9.673.000");

        let _receiver = upgraded.receive_webhooks();
        upgraded.app.set_time("2026-12-01T00:00:00Z");
        upgraded.app.run_jobs();
        let next = owner.get(BALANCE).links(".rows a[href*=payouts]").remove(0);
        assert_eq!(owner.open(&next).texts(".lines .figure"), ["Rp500.000", "-Rp14.500", "-Rp100.000", "Rp385.500"]);
        assert!(upgraded.app.command("ledger verify").0);
    }
}

const BALANCE: &str = "/dashboard/balance";

#[test]
fn a_balance_that_the_release_left_below_zero_is_taken_from_its_due_payout() {
    let databases = released_databases(1);
    databases.execute(JAKARTA, "UPDATE balances SET amount = -675000 WHERE currency = 'IDR'");
    let upgraded = Upgraded::on(1, databases);
    let due = || upgraded.key("acme live").get("/payouts?status=pending").data()[0]["amount"].take();
    assert_eq!([available(&upgraded, "IDR"), due()], [0, 9_000_000]);
    assert!(upgraded.app.command("ledger verify").0 && upgraded.app.command("audit verify").0);
}

#[test]
fn a_refund_that_the_release_never_sent_stops_counting_as_made_and_goes_once_the_provider_answers() {
    let databases = released_databases(1);
    databases.execute(JAKARTA, "UPDATE jobs SET failed = TRUE WHERE id = 'job_01M6FNJVD7D17NHP33ECSJGWG9'");
    let upgraded = Upgraded::on(1, databases);
    let overview = || upgraded.person("olivia").open("/w/acme?mode=live");
    overview().says("A refund has not reached its provider");
    let key = upgraded.key("acme live");

    let _receiver = upgraded.receive_webhooks();
    for (is_down, expected) in [(true, [0, 100_000]), (false, [100_000, 0])] {
        upgraded.providers.state().is_down = is_down;
        upgraded.app.run_jobs();
        let payment = key.get("/payments/pay_01M6FNJVCTRG8VP8R7YQMN78M9").data();
        assert_eq!([&payment["amountRefunded"], &payment["amountRefunding"]], expected.map(Value::from).each_ref());
        upgraded.app.advance(TimeDelta::hours(13));
    }
    overview().omits("A refund has not reached its provider");
}

#[test]
fn a_chargeback_that_the_release_never_heard_of_is_found() {
    let upgraded = Upgraded::start(1);
    let _receiver = upgraded.receive_webhooks();
    upgraded
        .providers
        .state()
        .orders
        .values_mut()
        .filter(|order| order.amount == 1e7)
        .for_each(|order| order.charged_back = 9e6);
    upgraded.app.run_jobs();
    assert!(upgraded.app.command("payouts list").1.contains("Rp1.060.500"));
}

#[test]
fn a_due_payout_that_the_release_left_with_a_former_account_goes_to_the_present_one() {
    let databases = released_databases(1);
    databases.execute(JAKARTA, "UPDATE payouts SET sealed_account = 'a former one' WHERE status = 'pending'");
    let listed = Upgraded::on(1, databases).app.command("payouts list").1;
    assert!(listed.contains("Rp9.675.000\tBCA"), "{listed}");
}

#[test]
fn a_pending_refund_no_longer_counts_as_refunded() {
    let upgraded = Upgraded::start(1);
    for (key, id, amount) in super::RECOUNTED {
        let payment = upgraded.key(key).get(&format!("/payments/{id}")).data();
        let counted = ["status", "amountRefunded", "amountRefunding"].map(|field| payment[field].clone());
        assert_eq!(counted, [json!("succeeded"), json!(0), json!(amount)]);
    }
}
