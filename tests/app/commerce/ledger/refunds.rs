use super::*;

#[test]
fn a_refund_after_the_payout_was_paid_waits_for_funds_and_then_goes_by_itself() {
    let shop = Shop::with("managed xendit");
    let (payment, order) = shop.sell("10.000.000");
    assert!(shop.app.pay_out(&shop.payout(), "X"));
    shop.refund(&payment, "").says("waiting for funds").says("does not cover it");
    shop.sell("5.000.000");
    shop.pass_hours(20 * 24);
    assert_eq!((shop.providers.change(&order, |order| order.refunded()), shop.mails_about("is waiting")), (0.0, 1));
    assert!(listed(&shop.app, "payouts").is_empty());
    shop.owner.get("/dashboard").says("A refund is waiting");
    shop.owner.get(BALANCE).says("nothing is paid out in IDR");

    shop.sell("6.000.000");
    shop.app.run_jobs();
    assert_eq!((&shop.latest("refunds")["status"], shop.available()), (&json!("succeeded"), 681_000));
    shop.payout();
    assert_eq!(listed(&shop.app, "payouts")[0][3], "Rp681.000");
}

#[test]
fn only_a_refund_that_has_not_left_can_be_withdrawn() {
    let shop = Shop::with("managed xendit");
    let (payment, _) = shop.sell("100.000");
    assert!(shop.app.pay_out(&shop.payout(), "X"));
    shop.sell("20.000");
    shop.payout();
    let withdraw = || format!("/dashboard/refunds/{}/withdraw", shop.latest("refunds")["id"].as_str().unwrap());
    shop.refund(&payment, "");
    assert!(shop.operator("payouts list").contains("paused while a refund waits"));
    shop.owner.act(&withdraw(), &[]).says("Withdrawn");
    shop.owner.refused(409, &withdraw(), &[]);
    assert_eq!(
        (&*listed(&shop.app, "payouts")[0][3], &shop.latest("refunds")["failureCode"]),
        ("Rp19.420", &json!("withdrawn"))
    );

    shop.providers.state().bank_is_slow = true;
    shop.refund(&payment, "1.000");
    shop.app.run_jobs();
    shop.owner.refused(409, &withdraw(), &[]).says("cannot be withdrawn");
}

#[test]
fn many_small_refunds_get_the_fee_advanced_only_once() {
    let shop = Shop::with("managed xendit");
    let (payment, _) = shop.sell("1.000.000");
    assert!(shop.app.pay_out(&shop.payout(), "X"));
    shop.refund(&payment, "29.000").says("under way");
    shop.pass_hours(30 * 24);
    assert_eq!(shop.available(), 0);
    shop.refund(&payment, "29.000").says("waiting for funds");
}

#[test]
fn a_refund_with_a_revoked_key_waits_is_not_called_refunded_and_goes_with_the_new_key() {
    for (shop, field, new_key) in [
        (Shop::with("midtrans"), "server_key", "Mid-server-new"),
        (Shop::with("xendit"), "secret_key", "xnd_production_new"),
    ] {
        let (payment, order) = shop.sell("100.000");
        let (provider, old_key) =
            shop.providers.change(&order, |order| (order.provider, std::mem::replace(&mut order.key, new_key.into())));
        shop.providers.state().revoked_keys.push(old_key.clone());
        shop.refund(&payment, "");
        (0..8).for_each(|_| shop.pass_hours(12));
        let receipt = || shop.owner.get(&format!("/r/acme/{payment}"));
        receipt().omits("Refunded").says("Refund requested");
        assert_eq!(
            (&shop.latest("payments")["status"], &shop.latest("refunds")["waitsFor"]),
            (&json!("succeeded"), &json!("key"))
        );
        assert_eq!([shop.mails_about("is waiting"), shop.mails_about("refuses the key")], [1, 1]);
        shop.owner.get("/dashboard").says("key has stopped working");
        shop.owner
            .refused(422, &format!("{METHODS}/{provider}"), &[(field, &old_key)])
            .flags(field, "refuses this key");

        shop.owner.act(&format!("{METHODS}/{provider}"), &[(field, new_key)]).omits("Key refused");
        shop.app.run_jobs();
        receipt().says("Refunded Rp100.000");
        shop.owner.get("/dashboard").omits("Needs your attention");
    }
}

#[test]
fn a_key_that_cannot_be_checked_is_saved_with_a_warning() {
    let shop = Shop::with("xendit");
    shop.providers.state().is_down = true;
    shop.owner.act(&format!("{METHODS}/midtrans"), &MIDTRANS).says("is set up").says("has not been checked");
    let saved = shop.key.call("PUT /adapters/xendit", json!({ "secretKey": "xnd_production_other" })).data();
    assert!(saved["warning"].as_str().unwrap().contains("could not be reached"));
}

#[test]
fn a_refund_is_refunded_only_once_the_bank_confirms_it() {
    for shop in Shop::each(&["managed midtrans", "xendit"]) {
        let (payment, order) = shop.sell("100.000");
        shop.providers.state().bank_is_slow = true;
        shop.refund(&payment, "40.000");
        (0..10).for_each(|_| shop.pass_hours(24));
        shop.owner
            .get(&format!("/dashboard/payments/{payment}"))
            .says("Being refunded Rp40.000")
            .says("yet to confirm");
        assert_eq!((shop.events("refund.issued"), &shop.latest("payments")["amountRefunded"]), (0, &json!(0)));
        shop.providers.state().confirm_refunds("SUCCEEDED");
        shop.tell(&order, |order| assert_eq!(order.refunds.len(), 1));
        assert_eq!(
            (shop.events("refund.issued"), &shop.latest("payments")["status"]),
            (1, &json!("partially_refunded"))
        );
    }
}

#[test]
fn a_refund_that_was_given_up_in_a_long_outage_goes_when_the_provider_is_back() {
    let shop = Shop::with("xendit");
    let (payment, _) = shop.sell("100.000");
    shop.providers.state().is_down = true;
    shop.refund(&payment, "");
    shop.app.execute(JAKARTA, "UPDATE jobs SET attempts = 300");
    shop.pass_hours(1);
    shop.owner.get("/dashboard/refunds").says("does not answer");
    assert!(shop.operator("jobs list").contains("providers of"));
    shop.providers.state().is_down = false;
    shop.pass_hours(24);
    assert_eq!(shop.events("refund.issued"), 1);
}

#[test]
fn where_the_channel_cannot_refund_the_form_says_so_first_and_records_a_return_by_hand() {
    for (account, channel) in [
        ("midtrans", "cstore"),
        ("managed midtrans", "bank_transfer"),
        ("xendit", "BCA_VIRTUAL_ACCOUNT"),
        ("managed xendit", "ALFAMART"),
    ] {
        let shop = Shop::with(account);
        let (payment, _) = shop.sell_by("100.000", |order| order.channel = channel);
        let path = format!("/dashboard/payments/{payment}");
        let before = shop.available();
        let page = shop.owner.get(&path).says("cannot refund this payment method").says("Record as returned manually");
        shop.key.call("POST /refunds", json!({ "chargeId": payment })).fails(409, "conflict");
        shop.owner.submit(&page, &format!("{path}/refunds"), &[]).says("Returned manually").says("Refunded");
        assert_eq!(shop.available(), before);
    }
}

#[test]
fn a_refund_that_the_provider_accepts_and_never_lists_fails_after_a_week() {
    let shop = Shop::with("managed midtrans");
    let (payment, order) = shop.sell("100.000");
    shop.providers.state().bank_is_slow = true;
    shop.refund(&payment, "40.000");
    shop.pass_hours(1);
    shop.providers.change(&order, |order| order.refunds.clear());
    shop.pass_hours(6 * 24);
    assert_eq!(shop.latest("refunds")["status"], "pending");
    shop.pass_hours(2 * 24);
    let due: i64 = shop.list("payouts").iter().map(|payout| payout["amount"].as_i64().unwrap()).sum();
    assert_eq!((&shop.latest("refunds")["status"], shop.available() + due), (&json!("failed"), 97_100));
    assert_eq!(shop.providers.change(&order, |order| order.left()), 100_000.0);
}
