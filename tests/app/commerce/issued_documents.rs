//! An issued invoice or receipt never changes, but for its status and the way to pay it.

use crate::support::*;

const INVOICES: &str = "/dashboard/invoices";

fn draft_due(owner: &Browser, day: &str) -> String {
    let customer = owner.add_customer("Budi");
    let line = [("lines.0.description", "Beans"), ("lines.0.unit_amount", "50000")];
    owner.act(INVOICES, &[&line[..], &[("customer_id", &customer), ("due_at", day)]].concat()).id()
}

fn set_default_texts(owner: &Browser, words: &str) {
    for kind in ["invoice", "receipt"] {
        let fields = [("kind", kind), ("name", words), ("message", words), ("footer_text", words)];
        let template = owner.act("/dashboard/settings/templates", &fields).path;
        owner.act(&format!("{template}/make-default"), &[]);
    }
    owner.act(files::BRAND, &[("name", words), ("tagline", words)]);
}

#[test]
fn a_due_day_stays_that_day_in_every_timezone() {
    let owner = App::start().merchant();
    let invoice = draft_due(&owner, "2027-03-10");
    owner.act(&format!("{INVOICES}/{invoice}/finalize"), &[]);
    for zone in ["Asia/Makassar", "Pacific/Kiritimati", "America/Los_Angeles"] {
        owner.set_timezone(zone);
        owner.app.visitor().get(&owner.hosted(&invoice)).says("Issued 5 Oct 2026").says("Due 10 Mar 2027");
        owner.get(INVOICES).says("10 Mar 2027");
        owner.act(&format!("{INVOICES}/{invoice}/send"), &[]).says("Due 10 Mar 2027");
        assert!(owner.app.last_mail("budi@example.com").text.contains("10 Mar 2027"));
        owner.get("/dashboard/reports/exports/invoices.csv").says("2027-03-10T");
    }
}

#[test]
fn a_drafts_due_day_survives_a_change_of_timezone_before_it_is_issued() {
    let owner = App::start().merchant();
    let invoice = draft_due(&owner, "2027-03-10");
    owner.set_timezone("Asia/Makassar");
    owner.act(&format!("{INVOICES}/{invoice}/finalize"), &[]);
    owner.app.visitor().get(&owner.hosted(&invoice)).says("Due 10 Mar 2027");
}

#[test]
fn no_later_change_of_a_setting_or_a_customer_alters_a_word() {
    let owner = App::start().merchant();
    owner.go_live();
    set_default_texts(&owner, "Then");
    let invoice = draft_due(&owner, "2027-03-10");
    for step in ["finalize", "pay"] {
        owner.act(&format!("{INVOICES}/{invoice}/{step}"), &[]);
    }
    let payment = &owner.app.rows(JAKARTA, "payments")[0];
    let paths = [owner.hosted(&invoice), format!("/r/acme/{}", payment["id"].as_str().unwrap())];
    let read = || paths.each_ref().map(|path| owner.app.visitor().get(path).says("Then").text());
    let before = read();

    set_default_texts(&owner, "Later");
    owner.set_timezone("America/Los_Angeles");
    owner.act("/dashboard/settings/billing", &[("legal_name", "PT Later"), ("invoice_address", "Elsewhere")]);
    let customer = format!("/dashboard/customers/{}", payment["customer_id"].as_str().unwrap());
    owner.act(&customer, &[("name", "Later"), ("email", "later@example.com"), ("tax_id", "123")]);
    assert_eq!(read(), before);
}

#[test]
fn the_way_to_pay_is_always_the_present_one() {
    let owner = App::start().merchant();
    owner.go_live();
    let hosted = owner.hosted(&owner.add_invoice(&owner.add_customer("Budi")));
    let buyer = owner.app.visitor();
    buyer.act(&hosted, &[]).says("1234567890");
    owner.act("/dashboard/settings/payment-methods/manual", &[BANK[0], ("account_number", "5555555"), BANK[2]]);
    buyer.act(&hosted, &[]).says("5555555").omits("1234567890");
}
