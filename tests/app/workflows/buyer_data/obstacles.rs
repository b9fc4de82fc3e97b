use super::*;

/// Expects that the page links to `path` as the one obstacle, and that erasing is refused.
#[track_caller]
fn assert_blocked_by(shop: &Shop, path: &str) {
    let page = shop.owner.get(&shop.erase_path()).says("Finish these first");
    assert_eq!(page.links(".rows a"), [path]);
    assert!(!page.offers(&shop.erase_path()));
    shop.owner.refused(409, &shop.erase_path(), &[("password", PASSWORD)]).says("Nothing was erased");
}

#[test]
fn whatever_is_open_or_running_holds_it_off_and_is_linked() {
    let shop = Shop::start();
    let owner = &shop.owner;
    let invoice = format!("/dashboard/invoices/{}", shop.add_invoice("open"));
    assert_blocked_by(&shop, &invoice);
    owner.act(&format!("{invoice}/void"), &[]);

    let subscription = owner.subscribe(&shop.customer, &owner.add_plan("month", "7").1);
    let subscription = format!("/dashboard/subscriptions/{subscription}");
    owner.act(&format!("{subscription}/pause"), &[]);
    assert_blocked_by(&shop, &subscription);
    owner.act(&format!("{subscription}/cancel"), &[("at", "now")]);

    let session = shop.open_checkout(Value::Null);
    let order = shop.go_to_pay(&session, EMAIL);
    assert_blocked_by(&shop, &format!("/dashboard/checkout-sessions/{session}"));
    shop.call(&format!("POST /checkout-sessions/{session}/cancel"), Value::Null);
    shop.tell(&order, |order| (order.state, order.amount) = ("paid", 40_000.0));
    let suspense = format!("/dashboard/suspense/{}", shop.app.rows(JAKARTA, "suspense")[0]["id"].as_str().unwrap());
    assert_blocked_by(&shop, &suspense);
    owner.act(&format!("{suspense}/accept"), &[]);

    shop.providers.state().is_down = true;
    owner.act(&format!("/dashboard/payments/{}/refunds", shop.ids("/payments")[0]), &[]);
    assert_blocked_by(&shop, &format!("/dashboard/refunds/{}", shop.ids("/refunds")[0]));
    shop.providers.state().is_down = false;
    shop.app.advance(TimeDelta::hours(1));
    shop.app.run_jobs();

    let preview = owner.preview(format!("name,email\nBudi,budi@example.com\nZulkarnain Lubis,{EMAIL}"));
    owner.submit(&preview, &format!("{}/confirm", preview.path), &[]);
    assert_blocked_by(&shop, &preview.path);
    shop.app.run_jobs();
    shop.erase();
    assert_eq!(shop.app.places_with(EMAIL, KEY), [""; 0]);
    assert_eq!(shop.key.get("/customers").data()[0]["name"], "Budi");
}
