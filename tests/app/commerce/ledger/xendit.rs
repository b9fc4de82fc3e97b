use super::*;
use crate::upgrade::Upgraded;

#[test]
fn a_released_connection_goes_on_with_invoices_until_it_is_changed_over_and_its_orders_still_settle() {
    let upgraded = Upgraded::start(1);
    let providers = &upgraded.providers;
    let owner = upgraded.person("olivia");
    owner.open("/w/lion?mode=live");
    let open = || {
        let (_, order) = providers.open_order(&owner, "20", "SGD");
        (providers.change(&order, |order| order.is_session), order)
    };
    owner.act(&format!("{METHODS}/xendit"), &XENDIT).says("retiring invoices");
    let (is_session, invoice) = open();
    owner.act(&format!("{METHODS}/xendit/sessions"), &[]).omits("retiring invoices");
    assert!(!is_session && open().0);
    providers.set(&invoice, "paid");
    providers.call_back(&invoice, XENDIT[1].1).is(200);
    let payment = owner.get("/dashboard/payments").links("td.main a").remove(0);
    owner.act(&format!("{payment}/refunds"), &[]);
    let _receiver = upgraded.receive_webhooks();
    upgraded.app.run_jobs();
    owner.get(&payment).says("S$20.00 Refunded");
}

#[test]
fn a_released_payment_learns_that_its_channel_cannot_refund() {
    let upgraded = Upgraded::start(1);
    let providers = &upgraded.providers;
    let owner = upgraded.person("olivia");
    owner.open("/w/lion?mode=live");
    let (_, order) = providers.open_order(&owner, "20", "SGD");
    providers.change(&order, |order| (order.state, order.channel) = ("paid", "BCA_VIRTUAL_ACCOUNT"));
    providers.call_back(&order, XENDIT[1].1).is(200);
    upgraded.app.execute(SINGAPORE, "UPDATE payments SET channel = NULL, channel_variant = NULL");
    let payment = owner.get("/dashboard/payments").links("td.main a").remove(0);
    owner.get(&payment).says("S$20.00").omits("cannot refund this payment method");
    let _receiver = upgraded.receive_webhooks();
    upgraded.app.advance(TimeDelta::minutes(11));
    upgraded.app.run_jobs();
    owner.get(&payment).says("cannot refund this payment method");
}

#[test]
fn channels_that_the_account_lacks_are_left_out_and_the_limit_still_holds() {
    let shop = Shop::with("xendit");
    let channels = |currency: &str, methods: &[&str]| {
        let session = shop
            .key
            .call("POST /checkout-sessions", json!({ "amount": 5000, "currency": currency, "methods": methods }))
            .data();
        let page = shop.app.visitor().pay(&shop.owner.hosted(session["id"].as_str().unwrap()), "online");
        let order = page.header("location").rsplit('/').next().filter(|_| page.status == 303)?;
        Some(shop.providers.change(order, |order| order.request["allowed_payment_channels"].clone()))
    };
    assert_eq!(
        [channels("IDR", &[]), channels("SGD", &["qris", "card"])],
        [Some(Value::Null), Some(json!(["CARDS", "SGQR"]))]
    );
    shop.providers.state().channels_not_activated = vec!["OVO"];
    assert_eq!(channels("IDR", &["ewallet", "qris"]), Some(json!(["DANA", "LINKAJA", "QRIS", "SHOPEEPAY"])));
    shop.providers.state().channels_not_activated = vec!["DANA", "LINKAJA", "QRIS"];
    shop.providers.state().calls.clear();
    assert_eq!([channels("IDR", &["ewallet"]), channels("IDR", &["qris"])], [Some(json!(["OVO", "SHOPEEPAY"])), None]);
    assert_eq!(shop.providers.count_calls("POST /sessions"), 3);

    shop.providers.state().bad_reply =
        Some(("POST /sessions", 400, r#"{"error_code":"API_VALIDATION_ERROR","message":"DANA"}"#));
    assert_eq!((channels("IDR", &["ewallet", "va"]), shop.providers.count_calls("POST /sessions")), (None, 4));
}

#[test]
fn an_invoice_is_made_without_a_channel_that_the_account_lacks_though_the_refusal_does_not_name_it() {
    let shop = Shop::with("managed xendit");
    shop.providers.state().channels_not_activated = vec!["OVO"];
    let order = shop.open_with(50_000, &["ewallet"]);
    assert_eq!(shop.request_of(&order)["payment_methods"], json!(["DANA", "LINKAJA", "SHOPEEPAY"]));
}

#[test]
fn the_page_is_in_the_buyers_language() {
    let shop = Shop::with("xendit");
    for language in ["id", "en"] {
        let hosted = shop.owner.hosted(&shop.owner.add_checkout("50.000", "IDR"));
        let buyer = shop.app.visitor().asking_for(language);
        let page = buyer.pay(&hosted, "online");
        assert_eq!(shop.request_of(page.header("location").rsplit('/').next().unwrap())["locale"], language);
    }
}

#[test]
fn a_key_without_the_permission_or_from_a_blocked_address_is_refused_with_the_cause() {
    let shop = Shop::with("xendit");
    let save = || shop.owner.refused(422, &format!("{METHODS}/xendit"), &XENDIT);
    shop.providers.state().read_only_keys = vec![XENDIT[0].1.into()];
    save().flags("secret_key", "Write permission for Money-in");
    shop.providers.state().blocks_our_ip = true;
    save().flags("secret_key", "allowlist");
}

#[test]
fn a_key_that_loses_its_permission_is_shown_and_mailed_until_a_buyer_gets_through() {
    let shop = Shop::with("xendit");
    shop.sell("100.000");
    shop.providers.state().read_only_keys = vec![XENDIT[0].1.into()];
    let hosted = shop.owner.hosted(&shop.owner.add_checkout("50.000", "IDR"));
    for _ in 0..2 {
        shop.app.visitor().pay(&hosted, "online").is(503);
        shop.pass_hours(1);
    }
    assert!(shop.app.last_mail(&shop.owner.email).text.contains("Money-in"));
    assert_eq!(shop.mails_about("refuses the key"), 1);
    shop.owner.get(METHODS).says("Key refused");

    shop.providers.state().read_only_keys.clear();
    shop.app.visitor().pay(&hosted, "online").is(303);
    shop.owner.get(METHODS).omits("Key refused");
}

#[test]
fn a_refund_that_fails_after_it_was_accepted_goes_back_into_the_balance() {
    let shop = Shop::with("managed xendit");
    let (payment, order) = shop.sell("100.000");
    shop.providers.state().bank_is_slow = true;
    shop.refund(&payment, "50.000");
    shop.app.run_jobs();
    shop.tell(&order, |order| order.add_refund(&Value::Null, 7_000.0, true));
    assert_eq!(shop.available(), 40_100);
    shop.providers.state().confirm_refunds("FAILED");
    shop.providers.call_back(&order, "forged").is(403);
    shop.tell(&order, |_| {});
    assert_eq!((shop.available(), shop.events("refund.failed")), (97_100, 2));
}

#[test]
fn an_open_dispute_is_told_once_and_only_a_lost_one_moves_money() {
    let shop = Shop::with("xendit");
    let (_, order) = shop.sell("100.000");
    shop.tell(&order, |order| order.is_disputed = true);
    shop.pass_hours(48);
    shop.owner.get("/dashboard").says("The buyer disputes it");
    assert_eq!((shop.mails_about("needs review"), shop.events("payment.reversed")), (1, 0));
    shop.tell(&order, |order| order.charged_back = 60_000.0);
    assert_eq!(shop.latest("payments")["amountReversed"], 60_000);
}
