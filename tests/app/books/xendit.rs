use super::*;
use crate::upgrade::Upgraded;

#[test]
fn a_released_connection_goes_on_with_invoices_until_it_is_changed_over_and_its_orders_still_settle() {
    let upgraded = Upgraded::start(1);
    let (providers, owner) = (&upgraded.providers, upgraded.person("olivia"));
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
    let payment = owner.get("/dashboard/payments").attributes("td.main a", "href").remove(0);
    owner.act(&format!("{payment}/refunds"), &[]);
    let _receiver = upgraded.receive_webhooks();
    upgraded.app.run_jobs();
    owner.get(&payment).says("S$20.00 Refunded");
}

#[test]
fn a_released_payment_learns_that_its_channel_cannot_refund() {
    let upgraded = Upgraded::start(1);
    let (providers, owner) = (&upgraded.providers, upgraded.person("olivia"));
    owner.open("/w/lion?mode=live");
    let (_, order) = providers.open_order(&owner, "20", "SGD");
    providers.change(&order, |order| (order.state, order.channel) = ("paid", "BCA_VIRTUAL_ACCOUNT"));
    providers.call_back(&order, XENDIT[1].1).is(200);
    upgraded.app.execute(SINGAPORE, "UPDATE payments SET channel = NULL, channel_refunds = TRUE");
    let payment = owner.get("/dashboard/payments").attributes("td.main a", "href").remove(0);
    owner.get(&payment).says("S$20.00").omits("cannot refund this way of paying");
    let _receiver = upgraded.receive_webhooks();
    upgraded.app.advance(TimeDelta::minutes(11));
    upgraded.app.run_jobs();
    owner.get(&payment).says("cannot refund this way of paying");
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
    assert_eq!([channels("IDR", &["ewallet"]), channels("IDR", &["qris"])], [Some(json!(["OVO"])), None]);
    shop.providers.state().names_missing_channels = true;
    assert_eq!(channels("IDR", &["ewallet"]), Some(json!(["OVO", "SHOPEEPAY"])));
}

#[test]
fn a_refund_that_is_turned_away_for_now_is_sent_again() {
    let shop = Shop::with("xendit");
    for (code, words) in [
        ("REFUND_IN_PROGRESS", "is busy"),
        ("TEMPORARILY_UNAVAILABLE", "is busy"),
        ("INSUFFICIENT_BALANCE", "too little"),
    ] {
        let (payment, _) = shop.sell("100.000");
        shop.providers.state().refund_error = Some(code);
        shop.refund(&payment, "");
        shop.pass_hours(5);
        shop.owner.get(&format!("/dashboard/payments/{payment}")).says(words);
        shop.providers.state().refund_error = None;
        shop.pass_hours(1);
        assert_eq!(shop.latest("refunds")["status"], "succeeded");
    }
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
    assert_eq!((shop.mails_about("needs a look"), shop.events("payment.reversed")), (1, 0));
    shop.tell(&order, |order| order.charged_back = 60_000.0);
    assert_eq!(shop.latest("payments")["amountReversed"], 60_000);
}
