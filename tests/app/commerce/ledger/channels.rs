//! The checkout page, the API and the refund form all go by the table of channels.

use super::*;

/// A made-up code.
const QRIS: &str = "00020101021151440014ID.CO.QRIS.WWW0215ID10200000000010303UMI5204549953033605802ID5911SAMPLE SHOP6007JAKARTA6304552B";

fn without_bank_transfer(account: &str) -> Shop {
    let shop = Shop::with(account);
    shop.owner.act(&format!("{METHODS}/manual/remove"), &[]);
    shop
}

#[test]
fn a_checkout_that_its_methods_or_amount_make_unpayable_is_refused_with_the_reason() {
    for (account, amount, currency, methods, reason) in [
        ("midtrans", 10_000_001, "IDR", &["qris"][..], "QRIS can be at most Rp10.000.000"),
        ("xendit", 25_000_000, "IDR", &["qris"], "QRIS can be at most Rp10.000.000"),
        ("midtrans", 5_000_001, "IDR", &["retail"], "at most Rp5.000.000"),
        ("midtrans", 9_999, "IDR", &["card"], "Card must be at least Rp10.000"),
        ("xendit", 25_000_000, "IDR", &["qris", "ewallet"], "at most Rp20.000.000"),
        ("xendit", 60_000_000_000, "IDR", &[], "to Rp50.000.000.000"),
        ("xendit", 5000, "USD", &["qris"], "offers QRIS in USD"),
    ] {
        let shop = without_bank_transfer(account);
        let reply = shop.app.unchanged(|| shop.create_checkout(amount, currency, methods)).is(409);
        assert!(reply.body.contains(reason), "{}", reply.body);
    }
}

#[test]
fn a_checkout_at_a_limit_is_made_and_offers_only_the_channels_that_take_it() {
    let shop = Shop::with("midtrans");
    for (amount, methods, offered) in [
        (10_000_000, &["qris"][..], json!(["other_qris"])),
        (10_000, &["card"], json!(["credit_card"])),
        (25_000_000, &["qris", "card", "retail"], json!(["credit_card"])),
    ] {
        assert_eq!(shop.request_of(&shop.open_with(amount, methods))["enabled_payments"], offered);
    }
}

#[test]
fn its_currency_alone_never_refuses_a_checkout() {
    let shop = without_bank_transfer("midtrans");
    shop.create_checkout(5000, "EUR", &[]).is(201);
    shop.create_checkout(5000, "EUR", &["card"]).is(201);
    let fields = [("amount", "50"), ("currency", "EUR")];
    shop.owner.act("/dashboard/checkout-sessions", &fields).says("add a payment method that takes EUR");
}

#[test]
fn the_simulator_keeps_to_the_limits_of_the_methods_that_were_asked_for() {
    let key = App::start().merchant().add_key(&[]);
    let create = |amount: i64, methods: &[&str]| {
        key.call("POST /checkout-sessions", json!({ "amount": amount, "currency": "IDR", "methods": methods })).status
    };
    assert_eq!(
        [create(25_000_000, &["qris"]), create(10_000_000, &["qris"]), create(25_000_000, &[])],
        [409, 201, 201]
    );
}

#[test]
fn the_merchants_own_qris_code_is_shown_for_qris_and_only_within_its_limit() {
    let shop = Shop::with("midtrans");
    shop.owner.act(&format!("{METHODS}/midtrans/remove"), &[]);
    let account = json!({ "bankName": "BCA", "accountNumber": "5550001111", "accountHolder": "Acme" });
    shop.key.call("PUT /adapters/manual", json!({ "bankAccounts": [account], "qris": QRIS })).is(200);
    let page = |amount: i64, methods: &[&str]| {
        let session = shop.create_checkout(amount, "IDR", methods).data();
        shop.app.visitor().get(&shop.owner.hosted(session["id"].as_str().unwrap()))
    };
    let limited = page(50_000, &["qris", "va", "ewallet"]).says("Scan this QRIS code").omits("5550001111");
    shop.app.visitor().pay(&limited.path, "manual").is(303);
    page(25_000_000, &[]).says("5550001111").omits("QRIS");
    shop.create_checkout(25_000_000, "IDR", &["qris"]).is(409);
}

#[test]
fn bank_transfer_can_be_set_through_the_api_without_naming_accounts() {
    let shop = without_bank_transfer("midtrans");
    let set = |body: Value| shop.key.call("PUT /adapters/manual", body);
    set(json!({})).is(400);
    assert_eq!(set(json!({ "qris": QRIS })).data()["publicConfig"]["bankAccounts"], json!([]));
    shop.owner
        .submit(&shop.owner.get(METHODS), &format!("{METHODS}/manual"), &[("instructions", "Scan it")])
        .says("Buyers can pay");

    let accounts = json!([{ "bankName": "BCA", "accountNumber": "5550001111", "accountHolder": "Acme" }]);
    set(json!({ "bankAccounts": accounts })).is(200);
    assert_eq!(set(json!({ "instructions": "Thank you" })).data()["publicConfig"]["bankAccounts"], accounts);
}

#[test]
fn a_refund_that_its_channel_cannot_make_is_refused_by_the_form_and_the_api_and_can_be_recorded_by_hand() {
    for (account, channel, issuer, days_later, amount, reason) in [
        ("xendit", "OVO", "", 0, 100_000, "cannot refund this payment method."),
        ("xendit", "QRIS", "BCA", 0, 100_000, "cannot refund this payment method."),
        ("xendit", "QRIS", "DANA", 8, 100_000, "after 7 days"),
        ("xendit", "LINKAJA", "", 0, 30_000, "only in full"),
        ("midtrans", "shopeepay", "", 0, 30_000, "only in full"),
        ("midtrans", "ovo", "", 8, 100_000, "after 7 days"),
        ("midtrans", "qris", "BCA", 8, 100_000, "after 7 days"),
        ("midtrans", "gopay", "", 46, 100_000, "after 45 days"),
    ] {
        let shop = Shop::with(account);
        let (payment, _) = shop.sell_by("100.000", |order| (order.channel, order.issuer) = (channel, issuer));
        shop.pass_hours(days_later * 24);
        let page = format!("/dashboard/payments/{payment}");
        shop.owner.get(&page).says(reason);
        shop.owner.refused(409, &format!("{page}/refunds"), &[("amount", &amount.to_string())]).says(reason);
        let refund = |by_hand: bool| {
            shop.key.call("POST /refunds", json!({ "chargeId": payment, "amount": amount, "byHand": by_hand }))
        };
        assert!(refund(false).is(409).body.contains(reason));
        assert_eq!(refund(true).data()["status"], "succeeded");
    }
}

#[test]
fn a_refund_within_its_channels_limits_is_made() {
    for (account, channel, issuer, days_later, amount) in [
        ("xendit", "QRIS", "DANA", 6, "30.000"),
        ("xendit", "LINKAJA", "", 29, ""),
        ("midtrans", "shopeepay", "", 100, ""),
        ("midtrans", "qris", "gopay", 44, "30.000"),
    ] {
        let shop = Shop::with(account);
        let (payment, _) = shop.sell_by("100.000", |order| (order.channel, order.issuer) = (channel, issuer));
        shop.pass_hours(days_later * 24);
        shop.owner.get(&format!("/dashboard/payments/{payment}")).says("can refund this payment until");
        shop.refund(&payment, amount);
        shop.pass_hours(1);
        assert_eq!(shop.latest("refunds")["status"], "succeeded", "{channel}");
    }
}
