//! A callback that says money was taken ends as a payment, in suspense, or on the operator's list.

use super::*;

fn expired_order(shop: &Shop) -> String {
    let order = shop.open_with(50_000, &[]);
    shop.providers.set(&order, "expired");
    shop.pass_hours(30);
    order
}

#[test]
fn a_xendit_payment_after_its_session_expired_is_recorded_and_can_be_refunded() {
    let shop = Shop::with("xendit");
    let order = expired_order(&shop);
    shop.tell(&order, |order| (order.state, order.is_paid_late) = ("paid", true));
    shop.tell(&order, |_| {});
    let [payment] = &shop.list("payments")[..] else { panic!("not one payment") };
    assert_eq!((&payment["amount"], &payment["channel"]), (&json!(50_000), &json!("SHOPEEPAY")));

    shop.refund(payment["id"].as_str().unwrap(), "20.000");
    shop.pass_hours(48);
    assert_eq!(shop.latest("payments")["amountRefunded"], 20_000);
}

#[test]
fn another_orders_payment_id_does_not_pay_an_expired_session() {
    let shop = Shop::with("xendit");
    let (_, paid) = shop.sell("50.000");
    let order = expired_order(&shop);
    let data = json!({ "reference_id": order, "payment_id": format!("py-{paid}"), "status": "SUCCEEDED" });
    let body = json!({ "event": "payment.capture", "data": data }).to_string();
    shop.app.visitor().request("POST", "/callbacks/xendit", &[("x-callback-token", shop.secret)], body).is(503);
    assert_eq!(shop.list("payments").len(), 1);
}

#[test]
fn a_second_payment_of_one_order_goes_to_suspense_once_and_is_returned_by_itself() {
    for shop in Shop::each(&["midtrans", "xendit", "managed midtrans"]) {
        let (_, order) = shop.sell("50.000");
        let again = shop.providers.pay_again(&order);
        at_once(3, |_| shop.providers.call_back(&again, shop.secret).is(200));
        shop.tell(&order, |_| {});
        let [link] = &shop.owner.get(BALANCE).links("a[href*='/suspense/']")[..] else {
            panic!("not one sum in suspense")
        };
        shop.owner.act(&format!("{link}/return"), &[]);
        shop.pass_hours(48);
        let left = [&order, &again].map(|id| shop.providers.change(id, |order| order.left()));
        assert_eq!(left, [50_000.0, 0.0]);
        let statuses = Vec::from_iter(shop.list("payments").iter().map(|payment| payment["status"].clone()));
        assert_eq!(statuses, ["refunded", "succeeded"]);
    }
}

#[test]
fn recording_an_order_that_a_restore_lost_also_records_its_second_payment() {
    let shop = Shop::with("midtrans");
    shop.operator("after-restore");
    let workspace = shop.app.rows(JAKARTA, "workspaces")[0]["id"].as_str().unwrap().to_owned();
    let order = shop.providers.add_paid_order(&workspace, "midtrans", shop.secret, 50_000.0);
    shop.providers.call_back(&shop.providers.pay_again(&order), shop.secret).is(200);
    shop.owner.sign_in();
    shop.owner.act("/dashboard/settings/workspace/recovery/payments", &[("order_id", &order)]);
    assert_eq!(["payments", "suspense"].map(|table| shop.app.rows(JAKARTA, table).len()), [1, 1]);
    assert!(listed(&shop.app, "suspense").is_empty());
}

#[test]
fn a_payment_is_recorded_after_an_outage_though_its_callback_never_comes_again() {
    let shop = Shop::with("xendit");
    let order = expired_order(&shop);
    shop.providers.change(&order, |order| (order.state, order.is_paid_late) = ("paid", true));
    shop.providers.state().is_down = true;
    shop.providers.call_back(&order, shop.secret).is(503);
    shop.pass_hours(2);
    shop.providers.state().is_down = false;
    shop.pass_hours(2);
    assert_eq!(shop.list("payments").len(), 1);
}

#[test]
fn a_payment_that_stays_unconfirmed_is_listed_after_a_day_until_it_is_confirmed() {
    for shop in Shop::each(&["midtrans", "xendit", "managed xendit"]) {
        let order = expired_order(&shop);
        let as_paid = Order { state: "paid", ..shop.providers.change(&order, |order| order.clone()) };
        shop.providers.call_back_as(&order, &as_paid, shop.secret).is(503);
        shop.pass_hours(12);
        assert!(listed(&shop.app, "suspense").is_empty());
        (0..2).for_each(|_| shop.pass_hours(13));
        let [line] = &listed(&shop.app, "suspense")[..] else { panic!("not one line") };
        assert!(line[4] == order && line[5].contains("does not confirm"), "{line:?}");
        assert_eq!(shop.mails_about("cannot be confirmed"), 1);

        shop.providers.set(&order, "paid");
        shop.pass_hours(7);
        assert!(listed(&shop.app, "suspense").is_empty() && shop.list("payments").len() == 1);
    }
}

#[test]
fn a_payment_in_an_amount_that_cannot_be_read_is_listed_at_once() {
    for shop in Shop::each(&["midtrans", "xendit"]) {
        let order = shop.open_with(50_000, &[]);
        shop.tell(&order, |order| (order.state, order.amount) = ("paid", -1.0));
        assert_eq!(listed(&shop.app, "suspense")[0][4], order);
    }
}

#[test]
fn a_second_payment_that_cannot_be_recorded_is_listed_and_mailed() {
    let same_request = r#"{"status":"SUCCEEDED","reference_id":"ORDER","payment_request_id":"pr-ORDER","currency":"IDR","request_amount":50000}"#;
    for reply in [same_request.into(), same_request.replace("50000", "null")] {
        let shop = Shop::with("xendit");
        let (_, order) = shop.sell("50.000");
        let reply = reply.replace("ORDER", &order).leak();
        shop.providers.state().bad_reply = Some(("/v3/payments/py-second", 200, reply));
        let data = json!({ "status": "SUCCEEDED", "reference_id": order, "payment_id": "py-second", "payment_request_id": format!("pr-{order}") });
        let body = json!({ "event": "payment.capture", "data": data }).to_string();
        shop.app.visitor().request("POST", "/callbacks/xendit", &[("x-callback-token", shop.secret)], body).is(200);
        assert_eq!((listed(&shop.app, "suspense").len(), shop.mails_about("cannot be confirmed")), (1, 1));
    }
}

#[test]
fn a_bad_reply_about_an_order_loses_no_payment() {
    for shop in Shop::each(&["midtrans", "xendit", "managed xendit"]) {
        let replies =
            [(200, ""), (200, "{}"), (200, "[]"), (502, "<html>Bad gateway</html>"), (404, "<html>"), (0, "")];
        for (earlier, (status, body)) in replies.into_iter().enumerate() {
            let order = shop.open_with(50_000, &[]);
            shop.providers.set(&order, "paid");
            shop.providers.state().bad_reply = Some(("GET", status, body));
            shop.providers.call_back(&order, shop.secret).is(503);
            shop.pass_hours(1);
            assert_eq!(shop.list("payments").len(), earlier);
            shop.providers.state().bad_reply = None;
            shop.pass_hours(1);
            assert_eq!(shop.list("payments").len(), earlier + 1);
        }
    }
}

#[test]
fn an_unknown_status_is_not_taken_for_unpaid() {
    for shop in Shop::each(&["midtrans", "xendit", "managed xendit"]) {
        let order = shop.open_with(50_000, &[]);
        shop.providers.set(&order, "frozen");
        shop.providers.call_back(&order, shop.secret).is(503).says("unknown status");
        shop.pass_hours(5 * 24);
        shop.providers.set(&order, "paid");
        shop.pass_hours(13);
        assert_eq!(shop.list("payments").len(), 1);
    }
}

#[test]
fn lookups_are_paced_for_each_account_and_a_buyer_does_not_wait_for_them() {
    let shop = Shop::with("xendit");
    shop.owner.open("/w/acme?mode=test");
    shop.owner.act(&format!("{METHODS}/xendit"), &[("secret_key", "xnd_development_acme")]);
    (0..45).for_each(|_| drop(shop.providers.take_payment(&shop.owner, "5000", "IDR")));
    shop.app.advance(TimeDelta::minutes(11));
    let mut lookups_by_minute = Vec::new();
    for _ in 0..6 {
        shop.providers.state().calls.clear();
        shop.app.run_jobs();
        lookups_by_minute.push(shop.providers.count_calls("GET /refunds"));
        shop.providers.open_order(&shop.owner, "5000", "IDR");
        shop.app.advance(TimeDelta::minutes(1));
    }
    assert_eq!(lookups_by_minute.iter().max(), Some(&20));
    assert_eq!(lookups_by_minute.iter().sum::<usize>(), 45, "{lookups_by_minute:?}");
}
