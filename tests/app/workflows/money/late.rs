use super::*;

fn confirm(session: &str) -> String {
    format!("/dashboard/checkout-sessions/{session}/confirm")
}

#[test]
fn a_transfer_that_arrives_late_is_found_by_its_reference_and_recorded_once() {
    let owner = App::start().merchant();
    owner.go_live();
    let session = owner.add_checkout("5000", "IDR");
    let hosted = owner.hosted(&session);
    let reference = &session[session.len() - 8..];
    owner.app.advance(TimeDelta::hours(25));
    owner.app.run_jobs();
    owner.app.visitor().get(&hosted).says("do not pay again").says(reference);
    let page = owner.open(&format!("/dashboard/search?q={reference}")).says("Did a bank transfer arrive?");
    owner.submit(&page, &confirm(&session), &[]);
    owner.refused(409, &confirm(&session), &[]);
    owner.get(&hosted).says("Paid. Thank you.");
    assert_eq!(owner.app.rows(JAKARTA, "payments").len(), 1);
}

#[test]
fn an_unreported_transfer_is_not_recorded_by_the_api_without_a_bank_account_or_for_a_closed_invoice() {
    let owner = App::start().merchant();
    owner.refused(409, &confirm(&owner.add_checkout("5000", "IDR")), &[]).says("does not take bank transfers");
    owner.go_live();
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let session = owner.follow(owner.post(&owner.hosted(&invoice), &[])).id();
    owner.add_key(&[]).call(&format!("POST /checkout-sessions/{session}/confirm"), json!({})).fails(409, "conflict");
    owner.act(&format!("/dashboard/invoices/{invoice}/pay"), &[]);
    owner.refused(409, &confirm(&session), &[]).omits("Did a bank transfer arrive?");
}

#[test]
fn after_a_restore_a_renewal_is_mailed_only_once_it_can_be_paid_and_if_it_is_still_open() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let workspace = owner.workspace();
    owner.go_live();
    let (_, price) = owner.add_plan("month", "2");
    for name in ["Budi", "Sari"] {
        owner.subscribe(&owner.add_customer(name), &price);
    }
    owner.archive("acme");
    owner.restore(&workspace);
    (0..4).for_each(|_| pass_days(app, 1));
    owner.set_mode("live");
    let invoices = app.rows(JAKARTA, "invoices");
    let saris = invoices.iter().find(|invoice| invoice["customer_name"] == "Sari").unwrap()["id"].as_str().unwrap();
    owner.refused(409, &format!("/dashboard/invoices/{saris}/send"), &[]).says("is holding the email");
    owner.act(&format!("/dashboard/invoices/{saris}/void"), &[]);
    let mails = || ["budi", "sari"].map(|name| app.mails_to(&format!("{name}@example.com")).len());
    assert_eq!(mails(), [0, 0]);
    owner.act("/dashboard/activation/go-live", &[]);
    assert_eq!(mails(), [1, 0]);
    pass_days(app, 2);
    assert_eq!(mails(), [1, 0]);
}

#[test]
fn refunds_and_invoices_are_exported_by_their_own_dates() {
    let owner = App::start().merchant();
    let payment = owner.take_payment("240000", "IDR");
    let customer = owner.add_customer("Budi");
    let issued_later = owner.add_draft(&customer);
    let _draft = owner.add_draft(&customer);
    owner.travel_to("2026-10-31T17:00:00Z");
    owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "35000")]);
    owner.act(&format!("/dashboard/invoices/{issued_later}/finalize"), &[]);
    let rows = |file: &str, days: &str| {
        let body = owner.get(&format!("/dashboard/reports/exports/{file}.csv?{days}")).is(200).body;
        body.lines().skip(1).map(|row| row.replace('"', "")).collect::<Vec<_>>()
    };
    assert!(rows("refunds", "to=2026-10-31").is_empty() && rows("invoices", "to=2026-10-31").is_empty());
    let ([refund], [invoice]) = (&rows("refunds", "from=2026-11-01")[..], &rows("invoices", "from=2026-11-01")[..])
    else {
        panic!()
    };
    assert!(refund.contains(&format!("succeeded,IDR,35000,-35000,requested_by_customer,{payment}")), "{refund}");
    assert!(invoice.starts_with(&issued_later) && invoice.contains("open,IDR,0,0,50000"), "{invoice}");
}
