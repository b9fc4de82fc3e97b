use super::*;

type Event = fn(&mut Order);

#[test]
fn a_managed_payment_that_is_taken_back_is_recorded_once_debited_and_told_however_we_hear() {
    let events: [(&str, Event, &str); 5] = [
        ("managed midtrans", |order| order.state = "deny", "reversed"),
        ("managed midtrans", |order| order.state = "cancel", "reversed"),
        ("managed midtrans", |order| order.charged_back = order.amount, "reversed"),
        ("managed midtrans", |order| drop(order.add_refund(&Value::Null, order.amount, false)), "refunded"),
        ("managed xendit", |order| order.charged_back = order.amount, "reversed"),
    ];
    for (index, (account, event, status)) in events.into_iter().enumerate() {
        let shop = Shop::with(account);
        for is_called_back in [true, false] {
            let (_, order) = shop.sell("100.000");
            shop.pass_hours(3 * 24);
            shop.providers.change(&order, event);
            if is_called_back {
                drop(at_once(3, |_| shop.tell(&order, |_| {})))
            } else {
                shop.pass_hours(24)
            }
            assert_eq!(shop.latest("payments")["status"], status, "{index}");
        }
        shop.pass_hours(8 * 24);
        let kind = if status == "reversed" { "payment.reversed" } else { "refund.issued" };
        assert_eq!((shop.available(), shop.events(kind), shop.mails_about(&format!("was {status}"))), (-5_800, 2, 2));
        assert!(listed(&shop.app, "payouts").is_empty());
    }
}

#[test]
fn a_refund_in_the_providers_dashboard_is_shown_and_cannot_be_made_again() {
    for shop in Shop::each(&["midtrans", "xendit", "managed xendit"]) {
        let (payment, order) = shop.sell("100.000");
        shop.refund(&payment, "10.000");
        shop.app.run_jobs();
        shop.tell(&order, |order| order.add_refund(&Value::Null, 40_000.0, false));
        shop.pass_hours(48);
        shop.owner
            .get(&format!("/dashboard/payments/{payment}"))
            .says("Refunded at the provider")
            .says("the remaining Rp50.000");
        assert_eq!(
            Vec::from_iter(shop.list("refunds").iter().map(|refund| refund["amount"].clone())),
            [40_000, 10_000]
        );
    }
}

#[test]
fn a_reversed_invoice_is_open_again_and_can_be_paid_again_but_a_partly_reversed_one_stays_paid() {
    let shop = Shop::with("midtrans");
    let invoice = shop.owner.add_invoice(&shop.owner.add_customer("Budi"));
    let buyer = shop.app.visitor();
    let pay = || {
        let checkout = buyer.act(&shop.owner.hosted(&invoice), &[]).path;
        let order = buyer.pay(&checkout, "online").header("location").rsplit('/').next().unwrap().to_owned();
        shop.tell(&order, |order| order.state = "paid");
        (checkout, order)
    };
    let (checkout, order) = pay();
    shop.tell(&order, |order| order.charged_back = 20_000.0);
    assert_eq!(
        [&shop.latest("invoices")["status"], &shop.latest("payments")["status"]],
        ["paid", "partially_reversed"]
    );
    shop.tell(&order, |order| order.charged_back = 50_000.0);
    assert_eq!((&shop.latest("invoices")["status"], shop.events("invoice.reopened")), (&json!("open"), 1));
    buyer.get(&checkout).says("was reversed").omits("Thank you");
    pay();
    shop.tell(&order, |_| {});
    assert_eq!((&shop.latest("invoices")["status"], shop.list("payments").len()), (&json!("paid"), 2));
}

#[test]
fn a_chargeback_ends_a_refund_that_waits_and_counts_on_top_of_one_made_by_hand() {
    let shop = Shop::with("managed xendit");
    let (payment, order) = shop.sell("100.000");
    assert!(shop.app.pay_out(&shop.payout(), "X"));
    shop.owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "30.000"), ("by_hand", "on")]);
    shop.refund(&payment, "").says("waiting for funds");
    shop.tell(&order, |order| order.charged_back = order.amount);
    assert_eq!((&shop.latest("refunds")["status"], shop.available()), (&json!("failed"), -100_000));
    shop.owner.refused(409, &format!("/dashboard/payments/{payment}/refunds"), &[]).says("was reversed");
}

#[test]
fn a_chargeback_reaches_an_archived_workspace_and_one_from_months_of_downtime_is_found() {
    let shop = Shop::with("managed midtrans");
    let [(_, first), (_, second)] = [(); 2].map(|()| shop.sell("100.000"));
    shop.providers.change(&first, |order| order.charged_back = order.amount);
    pass_days(&shop.app, 200);
    shop.owner.sign_in();
    shop.owner.archive("acme");
    shop.tell(&second, |order| order.charged_back = order.amount);
    assert_eq!(shop.owner.get("/dashboard/payments").texts("tbody .badge"), ["Reversed"; 2]);
    assert!(listed(&shop.app, "payouts").is_empty());
}
