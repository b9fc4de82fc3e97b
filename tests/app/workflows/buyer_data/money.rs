use super::*;

#[test]
fn no_sum_changes() {
    let shop = Shop::start().with_a_long_history();
    let sums = || {
        let tables = ["ledger", "ledger_sums", "volumes", "daily_volumes", "fee_totals", "refunds"];
        (tables.map(|table| shop.app.rows(JAKARTA, table)), shop.key.get("/reports/statement?month=2026-10").data())
    };
    let before = sums();
    shop.erase();
    assert_eq!(sums(), before);
}

#[test]
fn a_later_refund_chargeback_or_payment_is_booked_and_brings_nothing_back() {
    let shop = Shop::start();
    let (payment, _) = shop.sell(json!(shop.customer), "");
    let invoice = shop.add_invoice("open");
    let order = shop.go_to_pay(&shop.app.visitor().act(&shop.owner.hosted(&invoice), &[]).id(), "");
    shop.tell(&order, |order| order.state = "paid");
    let abandoned = shop.open_checkout(json!(shop.customer));
    let late_order = shop.go_to_pay(&abandoned, "");
    shop.call(&format!("POST /checkout-sessions/{abandoned}/cancel"), Value::Null);
    shop.erase();

    shop.owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "1000")]);
    shop.tell(&order, |order| order.charged_back = order.amount);
    shop.owner.act(&format!("/dashboard/invoices/{invoice}/pay"), &[]);
    shop.tell(&late_order, |order| order.state = "paid");
    shop.app.run_jobs();
    let payments = shop.key.get("/payments").data();
    let statuses = Vec::from_iter(payments.as_array().unwrap().iter().map(|payment| payment["status"].clone()));
    assert_eq!(statuses, ["succeeded", "succeeded", "reversed", "partially_refunded"]);
    assert_eq!(shop.places(), ON_DOCUMENTS);
    for id in shop.ids("/payments") {
        shop.app.visitor().get(&format!("/r/acme/{id}")).is(410);
    }
    assert!(shop.app.command("audit verify").0 && shop.app.command("ledger verify").0);
}

#[test]
fn the_reason_for_rejecting_their_refund_goes_too() {
    let shop = Shop::start();
    let admin = shop.app.sign_up("Adi");
    admin.join(&shop.owner, "admin");
    admin.set_mode("live");
    shop.owner.secure("approvals", &[("refunds_over", "1000"), ("currency", "IDR")]);
    let (payment, _) = shop.sell(json!(shop.customer), "");
    admin.act(&format!("/dashboard/payments/{payment}/refunds"), &[]);
    let reject = format!("/dashboard/approvals/{}/reject", shop.owner.requests()[0]);
    shop.owner.act(&reject, &[("reason", "He lives in Pematangsiantar")]);
    shop.app.run_jobs();
    let copy = admin.get(&format!("/dashboard/customers/{}/data.json", shop.customer)).body;
    assert!(copy.contains("not_approved") && !copy.contains("Pematangsiantar") && !copy.contains("Olivia"));
    erase(&admin, &shop.erase_path());
    assert_eq!(shop.app.places_with("Pematangsiantar", KEY), [""; 0]);
    assert_eq!(shop.key.get("/refunds").data()[0]["failureCode"], "not_approved");
}
