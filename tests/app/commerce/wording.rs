//! Pages about sales say what will happen, and what has happened.

use crate::support::files::BRAND;
use crate::support::*;

#[test]
fn a_live_invoice_warns_of_the_fee_of_an_early_due_date_and_of_a_currency_that_nothing_takes() {
    let owner = App::start().merchant();
    owner.act("/dashboard/settings/payment-methods/manual", &BANK);
    let in_test = owner.add_invoice(&owner.add_customer("Budi"));
    owner.get(&format!("/dashboard/invoices/{in_test}")).omits("fee").omits("past due from").omits("cannot pay");

    let server = crate::every_route::fixture::Fixture::server();
    let owner = server.app.merchant();
    owner.go_live();
    owner.set_mode("live");
    let customer = owner.add_customer("Budi");
    owner.get(&format!("/dashboard/invoices/{}", owner.add_invoice(&customer))).says("Plugipay's fee of Rp");
    owner.act("/dashboard/settings/payment-methods/midtrans", &[("server_key", "live-key")]);
    owner.act("/dashboard/settings/payment-methods/manual/remove", &[]);
    let draft = [
        ("customer_id", &*customer),
        ("currency", "USD"),
        ("due_at", "2025-10-05"),
        ("lines.0.description", "Tea"),
        ("lines.0.unit_amount", "5"),
    ];
    let draft = owner.act("/dashboard/invoices", &draft).says("past due from the start").says("takes USD");
    owner.act(&format!("{}/finalize", draft.path), &[]).says("past due from the start");
    owner.act(&format!("{}/send", draft.path), &[("to", "b@example.com")]).says("takes USD");
}

#[test]
fn a_refunded_invoice_or_checkout_says_so_in_lists_and_files() {
    let owner = App::start().merchant();
    let customer = owner.add_customer("Budi");
    let paid = owner.act(&format!("/dashboard/invoices/{}/pay", owner.add_invoice(&customer)), &[]);
    owner.act(&format!("{}/refunds", paid.links("a[href*='/payments/']")[0]), &[]);
    owner.act(&format!("/dashboard/payments/{}/refunds", owner.take_payment("5000", "IDR")), &[("amount", "1000")]);
    assert_eq!(owner.get("/dashboard/invoices").texts("tbody .badge"), ["Refunded"]);
    assert_eq!(owner.get("/dashboard/checkout-sessions").texts("tbody .badge"), ["Partly refunded"]);
    assert!(owner.get("/dashboard/reports/exports/invoices.csv").body.contains("\"refunded\",-"));
    assert_eq!(owner.add_key(&[]).get("/checkout-sessions").data()[0]["amountRefunded"], 1000);
}

#[test]
fn what_is_printed_has_a_way_to_pay_a_name_a_test_mark_a_subtotal_and_a_tax_id() {
    let owner = App::start().merchant();
    owner.act("/dashboard/settings/payment-methods/manual", &BANK);
    let customer = owner.act("/dashboard/customers", &[("name", "PT Budi"), ("tax_id", "01.234")]).id();
    let draft =
        [("customer_id", &*customer), ("tax", "11%"), ("lines.0.description", "Tea"), ("lines.0.unit_amount", "1000")];
    let id = owner.act(&format!("{}/finalize", owner.act("/dashboard/invoices", &draft).path), &[]).id();
    let printed = owner.app.visitor().get(&owner.hosted(&id)).texts(".printed").remove(0);
    assert!(["1234567890", "INV-000001", &id].iter().all(|part| printed.contains(part)), "{printed}");

    owner.act(&format!("/dashboard/invoices/{id}/pay"), &[]);
    let buyer = owner.app.visitor();
    let receipt = buyer.get(&owner.hosted(&id)).omits("How to pay").links("a.button").remove(0);
    buyer.get(&receipt).says("Subtotal Rp1.000").says("Tax ID 01.234");
    assert_eq!(owner.get("/dashboard/reports").texts(".printed"), ["Acme · Test mode. No real money moves."]);
}

#[test]
fn buyers_of_an_archived_workspace_see_its_name_and_no_code() {
    let owner = App::start().merchant();
    let checkout = owner.hosted(&owner.add_checkout("5000", "IDR"));
    let invoice = owner.hosted(&owner.add_invoice(&owner.add_customer("Budi")));
    owner.archive("acme");
    let buyer = owner.app.visitor();
    let pages = [
        buyer.get(&invoice),
        buyer.post(&invoice, &[]),
        buyer.open(&checkout).is(409),
        buyer.post(&checkout, &[("method", "succeed")]).is(409),
    ];
    for page in pages {
        page.says("Acme is not taking payments").omits("409").omits("workspace");
    }
    buyer.open("/c/acme/nothing").omits("404");
}

#[test]
fn test_templates_go_live_with_the_workspace_and_follow_the_brands_colour() {
    let owner = App::start().merchant();
    owner.act("/dashboard/settings/templates", &[("kind", "checkout"), ("name", "Shop"), ("message", "Terima kasih")]);
    owner.act("/dashboard/settings/templates", &[("kind", "invoice"), ("name", "Red"), ("accent_color", "#aa0000")]);
    owner.go_live();
    owner.set_mode("live");
    owner.act(BRAND, &[("accent_color", "#112233")]);
    let buyer = owner.app.visitor();
    assert!(buyer.get(&owner.hosted(&owner.add_checkout("5000", "IDR"))).says("Terima kasih").body.contains("112233"));
    assert!(buyer.get(&owner.hosted(&owner.add_invoice(&owner.add_customer("Budi")))).body.contains("aa0000"));
}
