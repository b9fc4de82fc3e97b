use super::*;

#[test]
fn a_dana_payment_is_confirmed_refunded_and_reconciled_by_its_transaction_id() {
    let shop = Shop::with("midtrans");
    let (_, order) = shop.providers.open_order(&shop.owner, "100.000", "IDR");
    shop.providers.change(&order, |order| (order.state, order.channel) = ("paid", "dana"));
    shop.providers.state().is_down = true;
    shop.providers.call_back(&order, shop.secret).is(503);
    shop.providers.state().is_down = false;
    shop.pass_hours(1);
    let payment = shop.latest("payments");
    shop.refund(payment["id"].as_str().unwrap(), "30.000").says("DANA (Midtrans)");
    shop.pass_hours(1);
    shop.providers.change(&order, |order| order.add_refund(&Value::Null, 5_000.0, false));
    (0..2).for_each(|_| shop.pass_hours(24));
    assert_eq!((&shop.latest("payments")["amountRefunded"], shop.list("refunds").len()), (&json!(35_000), 2));
}

#[test]
fn another_orders_transaction_id_neither_pays_an_order_nor_reverses_one() {
    let shop = Shop::with("midtrans");
    let (_, paid) = shop.sell("100.000");
    let [(_, unpaid), (_, denied)] = [(); 2].map(|()| shop.providers.open_order(&shop.owner, "100.000", "IDR"));
    shop.providers.set(&denied, "deny");
    for (order, borrowed, status) in [(&unpaid, &paid, 503), (&paid, &denied, 200)] {
        let signature =
            hex::encode(<sha2::Sha512 as sha2::Digest>::digest(format!("{order}200100000.00{}", shop.secret)));
        let body = json!({
            "order_id": order, "status_code": "200", "gross_amount": "100000.00", "signature_key": signature,
            "transaction_status": "settlement", "transaction_id": format!("tx-{borrowed}"),
        });
        shop.app.visitor().request("POST", "/callbacks/midtrans", &[], body.to_string()).is(status);
    }
    shop.pass_hours(24);
    assert_eq!(Vec::from_iter(shop.list("payments").iter().map(|payment| payment["status"].clone())), ["succeeded"]);
}

#[test]
fn a_fee_that_the_buyer_paid_or_a_promotion_is_not_another_amount() {
    let shop = Shop::with("midtrans");
    for fee in [705.0, -10_000.0] {
        let (payment, _) = shop.sell_by("100.000", |order| order.buyers_fee = fee);
        shop.owner.get(&format!("/dashboard/payments/{payment}")).says("Rp100.000 Succeeded");
    }
    assert_eq!(shop.list("payments").len(), 2);
}

#[test]
fn a_buyer_who_had_a_promotion_gets_back_what_they_paid_and_the_payment_is_then_wholly_refunded() {
    for (channel, ours, theirs) in [
        ("gopay", &[""][..], 0.0),
        ("dana", &[""], 0.0),
        ("gopay", &["30.000", ""], 0.0),
        ("gopay", &["95.000"], 0.0),
        ("gopay", &[], 90_000.0),
        ("gopay", &["30.000"], 60_000.0),
    ] {
        let shop = Shop::with("managed midtrans");
        let (payment, order) =
            shop.sell_by("100.000", |order| (order.buyers_fee, order.channel) = (-10_000.0, channel));
        for amount in ours {
            shop.refund(&payment, amount);
            shop.pass_hours(1);
        }
        if theirs > 0.0 {
            shop.tell(&order, |order| order.add_refund(&Value::Null, theirs, false));
        }
        shop.pass_hours(48);
        shop.tell(&order, |order| assert_eq!(order.refunded(), 90_000.0));
        let payment = &shop.list("payments")[0];
        assert_eq!([&payment["amountRefunded"], &payment["amountReversed"]], [100_000, 0], "{channel} {ours:?}");
    }
}

#[test]
fn a_captured_card_is_cancelled_whole_and_a_part_of_it_waits_until_it_settles() {
    let shop = Shop::with("managed midtrans");
    let [whole, part] =
        [(); 2].map(|()| shop.sell_by("100.000", |order| (order.state, order.channel) = ("capture", "credit_card")));
    shop.providers.state().drop_answers_to = Some("cancel");
    shop.refund(&whole.0, "");
    shop.refund(&part.0, "30.000");
    shop.pass_hours(1);
    shop.tell(&whole.1, |order| assert_eq!(order.state, "cancel"));
    shop.owner.get("/dashboard/refunds").says("has not settled");
    shop.providers.set(&part.1, "paid");
    shop.pass_hours(24);
    assert_eq!([shop.events("refund.issued"), shop.events("payment.reversed")], [2, 0]);
}

#[test]
fn a_page_runs_from_a_fixed_start_for_as_long_as_its_channels_allow_and_a_late_buyer_gets_a_new_one() {
    for (methods, most_hours) in [(json!(["va"]), 7 * 24), (json!([]), 24)] {
        let shop = Shop::with("midtrans");
        let body = json!({ "amount": 5000, "currency": "IDR", "expiresInSec": 30 * 24 * 3600, "methods": methods });
        let hosted = shop.owner.hosted(shop.key.call("POST /checkout-sessions", body).data()["id"].as_str().unwrap());
        let open = || shop.app.visitor().pay(&hosted, "online").is(303).header("location").to_owned();
        let first = open();
        assert_eq!(
            shop.request_of(first.rsplit('/').next().unwrap())["expiry"],
            json!({ "start_time": "2100-01-04 10:00:00 +0700", "unit": "minutes", "duration": most_hours * 60 })
        );
        shop.pass_hours(most_hours - 1);
        assert_eq!(open(), first);
        shop.pass_hours(2);
        assert_ne!(open(), first);
    }
}

#[test]
fn wallets_are_told_where_to_send_the_buyer_back() {
    let shop = Shop::with("midtrans");
    let order = shop.open_with(50_000, &[]);
    let request = shop.request_of(&order);
    assert_eq!(request["gopay"]["enable_callback"], true);
    for wallet in ["gopay", "dana", "shopeepay"] {
        assert!(request[wallet]["callback_url"].as_str().unwrap().ends_with(&format!("/return/{order}")), "{wallet}");
    }
}

#[test]
fn a_status_in_capitals_means_the_same() {
    let shop = Shop::with("midtrans");
    shop.sell_by("100.000", |order| order.is_in_capitals = true);
    let order = shop.open_with(50_000, &[]);
    shop.providers.change(&order, |order| (order.state, order.is_in_capitals) = ("pending", true));
    shop.owner.archive("acme");
    shop.app.run_jobs();
    assert_eq!(shop.providers.change(&order, |order| order.state), "expired");
    assert_eq!(shop.app.rows(JAKARTA, "payments").len(), 1);
}

#[test]
fn the_buyer_is_not_shown_the_merchants_reason_for_a_refund() {
    let shop = Shop::with("midtrans");
    let (payment, _) = shop.sell("100.000");
    shop.owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("reason", "fraudulent")]);
    shop.app.run_jobs();
    let calls = shop.providers.state().calls.clone();
    assert_eq!(calls.iter().find(|(route, _)| route.ends_with("/refund")).unwrap().1["reason"], "Refund");
}

#[test]
fn a_refund_that_waited_over_a_week_goes_once_with_a_new_key() {
    let shop = Shop::with("midtrans");
    let (payment, order) = shop.sell("100.000");
    shop.providers.state().refund_error = Some((414, "Insufficient merchant balance"));
    shop.refund(&payment, "30.000");
    shop.pass_hours(8 * 24);
    shop.providers.state().refund_error = None;
    shop.providers.state().drop_answers_to = Some("/refund");
    (0..3).for_each(|_| shop.pass_hours(1));

    let [refund] = &shop.list("refunds")[..] else { panic!("not one refund") };
    let theirs = shop.providers.change(&order, |order| order.refunds.clone());
    assert_eq!((&refund["status"], theirs.len()), (&json!("succeeded"), 1));
    assert_eq!(theirs[0]["reference_id"], format!("{}-1", refund["id"].as_str().unwrap()));
}

#[test]
fn a_refund_whose_answer_was_lost_is_not_sent_again_under_the_next_key() {
    let shop = Shop::with("midtrans");
    let (payment, order) = shop.sell("100.000");
    shop.providers.state().drop_answers_to = Some("/refund");
    shop.refund(&payment, "30.000");
    shop.pass_hours(8 * 24);
    assert_eq!(shop.providers.change(&order, |order| order.refunded()), 30_000.0);
    assert_eq!(shop.latest("refunds")["status"], "succeeded");
}

#[test]
fn a_providers_page_stops_taking_money_after_a_cancel_a_void_another_payment_a_suspension_or_an_archive() {
    for (account, state) in
        [("midtrans", "open"), ("midtrans", "pending"), ("xendit", "open"), ("managed xendit", "open")]
    {
        let shop = Shop::with(account);
        let mut cause = 0;
        let mut closes = |end: &dyn Fn(&str, &str)| {
            let invoice = shop.owner.add_invoice(&shop.owner.add_customer("Budi"));
            let buyer = shop.app.visitor();
            let checkout = buyer.act(&shop.owner.hosted(&invoice), &[]);
            let order = buyer.pay(&checkout.path, "online").header("location").rsplit('/').next().unwrap().to_owned();
            shop.providers.set(&order, state);
            shop.pass_hours(2);
            assert_eq!(shop.providers.change(&order, |order| order.state), state);
            end(&checkout.id(), &invoice);
            shop.app.run_jobs();
            cause += 1;
            assert_eq!(shop.providers.change(&order, |order| order.state), "expired", "{account}, {cause}");
        };
        closes(&|session, _| drop(shop.owner.act(&format!("/dashboard/checkout-sessions/{session}/cancel"), &[])));
        closes(&|_, invoice| drop(shop.owner.act(&format!("/dashboard/invoices/{invoice}/void"), &[])));
        closes(&|_, invoice| drop(shop.owner.act(&format!("/dashboard/invoices/{invoice}/pay"), &[])));
        closes(&|_, _| drop(shop.operator("workspace suspend acme --reason Documents")));
        shop.operator("workspace unsuspend acme");
        closes(&|_, _| shop.owner.archive("acme"));
    }
}
