//! Invoices, subscriptions, search and amounts, as a small business uses them.

use super::*;

fn plan(owner: &Browser, name: &str, amount: &str, interval: &str) -> String {
    owner
        .act("/dashboard/plans", &[("name", name), ("amount", amount), ("interval", interval)])
        .texts(".facts small code")
        .remove(0)
}

fn invoice(owner: &Browser, customer: &str, more: &[(&str, &str)]) -> Page {
    let line = [("customer_id", customer), ("lines.0.description", "Consulting"), ("lines.0.unit_amount", "180000")];
    owner.act("/dashboard/invoices", &[&line, more].concat())
}

#[test]
fn hours_with_a_decimal_and_a_tax_rate_come_to_the_right_sum_beside_the_buyers_tax_id() {
    let owner = App::start().merchant();
    let customer = owner.act("/dashboard/customers", &[("name", "PT Budi"), ("tax_id", "01.234.567.8-901.000")]).id();
    let draft = invoice(&owner, &customer, &[("lines.0.quantity", "2.5"), ("tax", "11%")]);
    let edit = owner.get(&format!("{}/edit", draft.path));
    owner.submit(&edit, &draft.path, &[]);
    let id = owner.act(&format!("{}/finalize", draft.path), &[]).says("Rp499.500").id();
    owner.act(&format!("/dashboard/customers/{customer}"), &[("name", "PT Budi"), ("tax_id", "99")]);
    owner
        .app
        .visitor()
        .get(&owner.hosted(&id))
        .says("2.5 × Rp180.000")
        .says("Tax 11%")
        .says("Rp499.500")
        .says("01.234.567.8-901.000");
    let shown = owner.add_key(&[]).get(&format!("/invoices/{id}")).data();
    assert_eq!(
        [&shown["lines"][0]["quantity"], &shown["tax"], &shown["total"]],
        [&json!(2.5), &json!(49_500), &json!(499_500)]
    );

    invoice(&owner, &customer, &[("lines.0.quantity", "0,5"), ("discount", "Rp45"), ("tax", "1,1 %")]).says("Rp90.945");
    invoice(&owner, &customer, &[("tax", "Rp11")]).says("Rp180.011");
    for (field, value) in
        [("tax", "101%"), ("tax", "-1%"), ("lines.0.quantity", "1.250"), ("lines.0.quantity", "0.0001")]
    {
        let input =
            [("customer_id", &*customer), ("lines.0.description", "D"), ("lines.0.unit_amount", "10"), (field, value)];
        owner.refused(422, "/dashboard/invoices", &input);
    }
}

#[test]
fn a_refund_shows_on_both_of_its_invoices_pages() {
    let owner = App::start().merchant();
    let id = owner.add_invoice(&owner.add_customer("Budi"));
    let paid = owner.act(&format!("/dashboard/invoices/{id}/pay"), &[]);
    owner.act(&format!("{}/refunds", paid.links("a[href*='/payments/']")[0]), &[("amount", "35000")]);
    owner.get(&paid.path).says("Refunds").says("Rp35.000");
    owner.app.visitor().get(&owner.hosted(&id)).says("Refund").says("Rp35.000");
}

#[test]
fn an_invoice_that_lay_in_draft_is_not_overdue_when_it_is_issued() {
    let owner = App::start().merchant();
    let draft = invoice(&owner, &owner.add_customer("Budi"), &[("due_at", "2026-10-12")]);
    owner.travel_to("2026-12-01T03:00:00Z");
    let id = owner.act(&format!("{}/finalize", draft.path), &[]).omits("Past due").id();
    owner.app.visitor().get(&owner.hosted(&id)).says("1 Dec 2026").says("8 Dec 2026");
    let listed = |span: &str| owner.get(&format!("/dashboard/invoices?{span}")).body.contains(&id);
    assert_eq!([listed("from=2026-12-01"), listed("to=2026-11-30")], [true, false]);
}

#[test]
fn a_customer_is_chosen_by_search_even_with_scripts_off() {
    let owner = App::start().merchant();
    owner.import(list_of(60));
    let form = owner.get("/dashboard/invoices/new").omits("b7@example.com").form("/dashboard/invoices");
    let search = form.with(&[
        ("_customer", "b7@example"),
        ("_find", "on"),
        ("lines.0.description", "Beans"),
        ("lines.0.unit_amount", "150rb"),
    ]);
    let found = owner.app.unchanged(|| owner.send(&search)).is(200);
    let entered = found.form("/dashboard/invoices").with(&[("_customer", "b8@example")]);
    let found = owner.app.unchanged(|| owner.send(&entered)).is(200);
    owner.submit(&found, "/dashboard/invoices", &[]).says("Buyer 8").says("Rp150.000");
}

#[test]
fn the_plan_that_was_paid_for_stays_until_its_period_ends() {
    let owner = App::start().merchant();
    let large = plan(&owner, "Large", "300000", "month");
    let small = plan(&owner, "Small", "60000", "week");
    let key = owner.add_key(&[]);
    let id = owner.subscribe(&owner.add_customer("Budi"), &large);
    let route = format!("/subscriptions/{id}");
    let page = format!("/dashboard/subscriptions/{id}");
    let change_to = |price: &str| key.call(&format!("PATCH {route}"), json!({ "priceId": price })).data();
    change_to(&small);
    assert_eq!(change_to(&large)["nextPriceId"], Value::Null);
    let changed = change_to(&small);
    let other = owner.subscribe(&owner.add_customer("Sari"), &large);
    key.call(&format!("PATCH /subscriptions/{other}"), json!({ "priceId": small }));
    assert_eq!(
        key.call(&format!("POST /subscriptions/{other}/cancel"), json!({ "at": "period_end" })).data()["nextPriceId"],
        Value::Null
    );
    assert_eq!([&changed["priceId"], &changed["nextPriceId"]], [&json!(large), &json!(small)]);
    owner.get(&page).says("Large").says("Rp300.000").says("Small");
    owner.travel_to("2026-11-05T04:00:00Z");
    owner.app.run_jobs();
    let renewed = key.get(&route).data();
    assert!(renewed["priceId"] == small && renewed["currentPeriodEnd"].as_str().unwrap().starts_with("2026-11-12T03"));
    assert_eq!(key.get("/invoices").data()[0]["total"], 60_000);
}

#[test]
fn a_change_of_timezone_makes_no_period_short() {
    let owner = App::start().merchant();
    owner.travel_to("2026-10-31T18:00:00Z");
    let key = owner.add_key(&[]);
    let id = owner.subscribe(&owner.add_customer("Budi"), &plan(&owner, "Gold", "1000", "month"));
    owner.set_timezone("America/Los_Angeles");
    for (now, end) in [("2026-11-30T19:00:00Z", "2026-12-31T18:00"), ("2026-12-31T19:00:00Z", "2027-01-31T18:00")] {
        owner.app.set_time(now);
        owner.app.run_jobs();
        assert_eq!(&key.get(&format!("/subscriptions/{id}")).data()["currentPeriodEnd"].as_str().unwrap()[..16], end);
    }
    assert_eq!(owner.app.rows(JAKARTA, "invoices").len(), 3);
}

#[test]
fn every_way_in_which_a_checkout_ends_sends_one_event() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let key = owner.add_key(&[]);
    let ended = || ["completed", "canceled", "expired"].map(|way| app.events(&format!("checkout_session.{way}")).len());
    owner.take_payment("5000", "IDR");
    owner.act(&format!("/dashboard/checkout-sessions/{}/cancel", owner.add_checkout("5000", "IDR")), &[]);
    key.call(&format!("POST /checkout-sessions/{}/cancel", owner.add_checkout("5000", "IDR")), Value::Null).is(200);
    assert_eq!(ended(), [1, 2, 0]);
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    app.visitor().post(&owner.hosted(&invoice), &[]).is(303);
    owner.act(&format!("/dashboard/invoices/{invoice}/void"), &[]);
    owner.add_checkout("5000", "IDR");
    owner.archive("acme");
    app.advance(days(2));
    app.run_jobs();
    assert_eq!(ended().iter().sum::<usize>(), app.rows(JAKARTA, "checkout_sessions").len());
}

#[test]
fn search_finds_a_phone_however_it_is_spelt_an_external_id_and_an_order() {
    let server = crate::every_route::fixture::Fixture::server();
    let owner = server.app.merchant();
    owner.act("/dashboard/customers", &[("name", "Budi"), ("phone", "+62 812-0000-0001"), ("external_id", "CRM/0042")]);
    owner.act("/dashboard/customers", &[("name", "Mei"), ("phone", "+65 9123 4567")]);
    let search = |words: &str| {
        owner.open(&format!("/dashboard/search?{}", serde_urlencoded::to_string([("q", words)]).unwrap()))
    };
    for words in
        ["0812", "081200000001", "+62 812-0000-0001", "6281200000001", "(0812) 0000 0001", "812-0000", "crm/0042"]
    {
        search(words).says("Budi").omits("Mei");
    }
    search("9123 4567").says("Mei");
    owner.act("/dashboard/settings/payment-methods/midtrans", &[("server_key", "SB-key")]);
    let payment = server.take_payment(&owner, "4000", "IDR");
    assert!(search(server.app.rows(JAKARTA, "payments")[0]["order_id"].as_str().unwrap()).body.contains(&payment));
}

#[test]
fn amounts_are_read_as_people_type_them() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    for (typed, currency, minor) in [
        ("150rb", "IDR", 150_000),
        ("150K", "IDR", 150_000),
        ("Rp 1,5jt", "IDR", 1_500_000),
        ("１５０．０００", "IDR", 150_000),
        ("1,250", "SGD", 125_000),
        ("1,250", "USD", 125_000),
    ] {
        assert_eq!(
            key.get(&format!("/checkout-sessions/{}", owner.add_checkout(typed, currency))).data()["amount"],
            minor,
            "{typed}"
        );
    }
}

#[test]
fn a_bank_transfer_shows_the_code_that_fits_its_currency() {
    let owner = App::start().merchant();
    let manual = "/dashboard/settings/payment-methods/manual";
    owner.refused(422, manual, &[&BANK[..], &[("paynow_uen", "91234567")]].concat()).flags("paynow_uen", "Enter a UEN");
    owner
        .refused(422, manual, &[&BANK[..], &[("qris", "000201 is cut short")]].concat())
        .flags("qris", "not a QRIS code");
    owner.send_file(&owner.form(manual, &BANK), "qris_picture", &logo()).flags("qris_picture", "No single QR code");
    owner.act(manual, &[&BANK[..], &[("paynow_uen", "201912345k")]].concat());
    owner.act(manual, &BANK);
    let page = |currency| owner.app.visitor().get(&owner.hosted(&owner.add_checkout("1200", currency)));
    page("SGD").says("Scan this PayNow code");
    page("IDR").omits("PayNow");
}
