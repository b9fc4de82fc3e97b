use crate::support::*;

const INVOICES: &str = "/dashboard/invoices";

fn on(invoice: &str, verb: &str) -> String {
    format!("{INVOICES}/{invoice}/{verb}")
}

#[test]
fn an_invoice_is_drafted_edited_issued_mailed_and_paid() {
    let owner = App::start().merchant();
    let customer = owner.add_customer("Budi");
    let buyer = owner.app.visitor();
    let fields = [
        ("currency", "KWD"),
        ("lines.0.description", "Beans"),
        ("lines.0.quantity", "2"),
        ("lines.0.unit_amount", "1.2550"),
        ("discount", "KWD 0.51"),
        ("tax", "KWD 0.2"),
    ];
    let id = owner
        .submit(&owner.get(&format!("{INVOICES}/new?customer_id={customer}")), INVOICES, &fields)
        .says("KWD 2.200")
        .id();
    buyer.get(&format!("/i/acme/{id}")).is(404);
    owner
        .submit(&owner.get(&on(&id, "edit")), &format!("{INVOICES}/{id}"), &[("memo", "Terima kasih")])
        .says("KWD 2.200");
    let issued = owner.act(&on(&id, "finalize"), &[]).says("TEST-INV-000001");
    owner.refused(409, &format!("{INVOICES}/{id}"), &[("customer_id", &customer)]).says("no longer change");
    owner.submit(&issued, &on(&id, "send"), &[]);

    let link = owner.app.last_mail("budi@example.com").link();
    let checkout = buyer.submit(&buyer.get(&link).says("Terima kasih").says("-KWD 0.510"), &link, &[]);
    assert_eq!(owner.app.visitor().act(&link, &[]).path, checkout.path);
    buyer.submit(&checkout, &checkout.path, &[("method", "succeed")]);
    buyer.get(&link).says("Paid").says("View the receipt");
    buyer.refused(409, &link, &[]);
    owner.refused(409, &on(&id, "void"), &[]);
    assert_eq!(
        ["created", "finalized", "sent", "paid"].map(|verb| owner.app.events(&format!("invoice.{verb}")).len()),
        [1; 4]
    );
}

#[test]
fn bad_lines_and_sums_are_flagged() {
    let owner = App::start().merchant();
    let customer = owner.add_customer("Budi");
    let form = owner.form(
        INVOICES,
        &[("customer_id", &customer), ("lines.0.description", "Beans"), ("lines.0.unit_amount", "999999999999")],
    );
    let faults = [
        ("customer_id", "", "customer_id"),
        ("lines.0.quantity", "1000000", "lines.0.unit_amount"),
        ("lines.0.quantity", "1.2345", "lines.0.quantity"),
        ("tax", "Rp1", "tax"),
        ("due_at", "31/12/2027", "due_at"),
        ("lines.1.unit_amount", "5", "lines.1.description"),
    ];
    for (name, value, flagged) in faults {
        owner.app.unchanged(|| owner.send(&form.clone().with(&[(name, value)]))).is(422).flags(flagged, "");
    }
    owner.send(&form.with(&[("lines.0.unit_amount", "5"), ("discount", "Rp6")])).flags("discount", "Rp5");
}

#[test]
fn numbers_have_no_gaps_and_each_workspace_and_mode_has_its_own() {
    let owner = App::start().merchant();
    let customer = owner.add_customer("Budi");
    owner.act(&on(&owner.add_draft(&customer), "void"), &[]);
    let drafts: Vec<_> = (0..4).map(|_| on(&owner.add_draft(&customer), "finalize")).collect();
    let forms: Vec<_> = drafts.iter().chain(&drafts).map(|action| owner.form(action, &[])).collect();
    at_once(8, |index| owner.send(&forms[index]));
    owner.go_live();
    owner.add_invoice(&owner.add_customer("Budi"));
    owner.create_workspace("Beta");
    owner.add_invoice(&owner.add_customer("Budi"));
    let mut numbers: Vec<_> = owner
        .app
        .rows(JAKARTA, "invoices")
        .iter()
        .filter_map(|invoice| invoice["number"].as_str().map(String::from))
        .collect();
    numbers.sort();
    assert_eq!(
        numbers,
        ["INV-000001", "TEST-INV-000001", "TEST-INV-000001", "TEST-INV-000002", "TEST-INV-000003", "TEST-INV-000004"]
    );
}

#[test]
fn an_invoice_is_past_due_once_its_local_day_has_ended() {
    let owner = App::start().merchant();
    let fields = [
        ("customer_id", &*owner.add_customer("Budi")),
        ("lines.0.description", "Beans"),
        ("lines.0.unit_amount", "5"),
        ("due_at", "2026-10-06"),
    ];
    owner.act(&on(&owner.act(INVOICES, &fields).id(), "finalize"), &[]);
    for (time, status) in [("2026-10-06T16:59:59Z", "open"), ("2026-10-06T17:00:00Z", "past_due")] {
        owner.app.set_time(time);
        let listed = ["open", "past_due"]
            .map(|filter| owner.get(&format!("{INVOICES}?status={filter}")).texts(&format!(".badge.{status}")).len());
        assert_eq!(listed, if status == "open" { [1, 0] } else { [0, 1] });
    }
    owner.get("/dashboard").says("is past due");
}

#[test]
fn voiding_or_marking_paid_closes_the_buyers_open_checkout() {
    let owner = App::start().merchant();
    let customer = owner.add_customer("Budi");
    let buyer = owner.app.visitor();
    for verb in ["void", "pay"] {
        let invoice = owner.add_invoice(&customer);
        let checkout = buyer.act(&owner.hosted(&invoice), &[]).path;
        owner.act(&on(&invoice, verb), &[]);
        buyer.refused(409, &checkout, &[("method", "succeed")]).says("cancelled");
    }
    assert_eq!(owner.app.rows(JAKARTA, "payments").len(), 1);
}

#[test]
fn a_reported_transfer_shows_on_the_invoice_and_the_buyer_learns_how_it_ended() {
    let owner = App::start().merchant();
    owner.go_live();
    let customer = owner.add_customer("Budi");
    let buyer = owner.app.visitor();
    for (verb, on_page, in_mail) in
        [("pay", "Paid. Thank you.", "Your receipt"), ("reject", "contact the business", "did not confirm")]
    {
        let invoice = owner.add_invoice(&customer);
        let checkout = buyer.act(&owner.hosted(&invoice), &[]).path;
        buyer.pay(&checkout, "manual").is(303);
        buyer.get(&owner.hosted(&invoice)).says("has been reported").omits("Pay this invoice");
        owner
            .open(&format!(
                "/dashboard/search?q={}",
                buyer.get(&checkout).text().split("reference is ").nth(1).unwrap()[..10].to_lowercase()
            ))
            .says("Review the transfer");
        let reject = format!("{}/cancel", checkout.replace("/c/acme", "/dashboard/checkout-sessions"));
        owner.act(&if verb == "reject" { reject } else { on(&invoice, verb) }, &[]);
        buyer.get(&checkout).says(on_page);
        assert!(owner.app.last_mail("budi@example.com").subject.contains(in_mail));
    }
}

#[test]
fn an_issued_invoice_and_its_receipt_keep_their_letterhead_and_are_found_by_number() {
    let owner = App::start().merchant();
    owner.go_live();
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    owner.act(&on(&invoice, "pay"), &[]);
    owner.act("/dashboard/settings/billing", &[("legal_name", "PT Other"), ("invoice_address", "Elsewhere")]);
    let [found, payment] =
        ["inv-000001", "RCT-000001"].map(|number| owner.open(&format!("/dashboard/search?q={number}")).id());
    for path in [format!("/i/acme/{found}"), format!("/r/acme/{payment}")] {
        owner.get(&path).says("PT Contoh").omits("PT Other");
    }
}
