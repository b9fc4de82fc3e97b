//! A transfer that a buyer has sent can be reported, recorded and found, whatever has closed since.

use crate::support::*;

const MANUAL: &str = "/dashboard/settings/payment-methods/manual";

fn shop() -> Browser {
    let owner = App::start().merchant();
    owner.act(MANUAL, &BANK);
    owner
}

fn checkout_of(owner: &Browser, invoice: &str) -> String {
    owner.app.visitor().post(&owner.hosted(invoice), &[]).is(303).destination().rsplit('/').next().unwrap().into()
}

fn hosted(session: &str) -> String {
    format!("/c/acme/{session}")
}

fn reference(owner: &Browser, session: &str) -> String {
    owner.app.visitor().get(&hosted(session)).texts(".way p strong").remove(1)
}

#[test]
fn it_is_reported_confirmed_and_found_after_each_kind_of_closing() {
    for (closing, is_reported) in ["method", "void", "expiry", "cancel", "cash"]
        .into_iter()
        .flat_map(|how| [(how, true), (how, false)])
        .filter(|case| *case != ("cash", false))
    {
        let owner = shop();
        let invoice = owner.add_invoice(&owner.add_customer("Budi"));
        let session = checkout_of(&owner, &invoice);
        let reference = reference(&owner, &session);
        let page = format!("/dashboard/checkout-sessions/{session}");
        match closing {
            "method" => drop(owner.act(&format!("{MANUAL}/remove"), &[])),
            "void" => drop(owner.act(&format!("/dashboard/invoices/{invoice}/void"), &[])),
            "cancel" => drop(owner.act(&format!("{page}/cancel"), &[])),
            "cash" => drop(owner.act(&format!("/dashboard/invoices/{invoice}/pay"), &[])),
            _ => owner.app.advance(days(2)),
        }
        owner.app.run_jobs();
        if is_reported {
            owner.app.visitor().act(&hosted(&session), &[("method", "manual")]).says("Thank you");
            owner.get("/dashboard/checkout-sessions?status=pending_review").says(&reference);
        }
        owner.submit(&owner.get(&page), &format!("{page}/confirm"), &[]).says("The transfer is confirmed");
        owner.refused(409, &format!("{page}/confirm"), &[]);

        let status = owner.add_key(&[]).get(&format!("/invoices/{invoice}")).data()["status"].take();
        assert_eq!(status, if closing == "void" { "void" } else { "paid" }, "{closing}");
        assert_eq!(owner.app.rows(JAKARTA, "payments").len(), if closing == "cash" { 2 } else { 1 }, "{closing}");
        owner.open(&format!("/dashboard/search?q={reference}")).says("Budi");
        assert!(owner.app.command("ledger verify").0, "{closing}");
    }
}

#[test]
fn an_invoice_keeps_one_reference_and_its_transfer_counts_once() {
    let owner = shop();
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let first = checkout_of(&owner, &invoice);
    let given = reference(&owner, &first);
    owner.app.advance(days(2));
    let second = checkout_of(&owner, &invoice);
    assert!(first != second && reference(&owner, &second) == given);

    owner.app.visitor().act(&hosted(&first), &[("method", "manual")]);
    owner.app.visitor().get(&owner.hosted(&invoice)).says("has been reported");
    owner.app.visitor().post(&hosted(&second), &[("method", "manual")]).is(409);
    owner.act(&format!("/dashboard/checkout-sessions/{first}/confirm"), &[]);
    owner.refused(409, &format!("/dashboard/checkout-sessions/{second}/confirm"), &[]);
}

#[test]
fn turning_it_off_keeps_the_details_and_new_links_do_not_take_it() {
    let owner = shop();
    let off = owner.act(&format!("{MANUAL}/remove"), &[]);
    owner.app.advance(SECOND);
    let link = owner.hosted(&owner.add_checkout("5000", "IDR"));
    owner.app.visitor().post(&link, &[("method", "manual")]).is(404);
    owner.submit(&off, MANUAL, &[]);
    owner.app.visitor().get(&link).says("1234567890");
}

#[test]
fn a_confirmed_reference_and_a_guests_address_are_found() {
    let owner = shop();
    let session = owner.add_checkout("5000", "IDR");
    let reference = reference(&owner, &session);
    owner.app.visitor().act(&hosted(&session), &[("method", "manual"), ("email", "guest@example.com")]);
    owner.get("/dashboard/search?q=Guest@example.com").says("To confirm");
    owner.act(&format!("/dashboard/checkout-sessions/{session}/confirm"), &[]);
    owner.get("/dashboard/search?q=guest@example.com").says("Succeeded").omits("To confirm");
    owner.open(&format!("/dashboard/search?q={}", reference.to_lowercase())).says("Paid");
}

#[test]
fn the_archive_page_leads_to_the_mode_in_which_transfers_wait() {
    let owner = App::start().merchant();
    owner.go_live();
    owner.set_mode("live");
    owner.app.visitor().act(&owner.hosted(&owner.add_checkout("5000", "IDR")), &[("method", "manual")]);
    owner.set_mode("test");
    let link = owner.get("/dashboard/settings/workspace/archive").attributes("a[href*=pending_review]", "href");
    assert_eq!(link.len(), 1);
    owner.open(&link[0]).says("Rp5.000");
}

#[test]
fn a_reported_one_stays_to_be_confirmed_when_its_invoice_is_voided() {
    let owner = shop();
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let session = checkout_of(&owner, &invoice);
    owner.app.visitor().act(&hosted(&session), &[("method", "manual")]);
    let page = format!("/dashboard/invoices/{invoice}");
    owner.get(&page).says("This confirms the bank transfer").omits("such as cash");
    owner.act(&format!("{page}/void"), &[]).says("The customer says that they have paid");
    owner.app.visitor().get(&owner.hosted(&invoice)).says("waiting for the business");
    assert!(owner.app.subjects_to("budi@example.com").iter().all(|subject| !subject.contains("did not confirm")));

    owner.act(&format!("/dashboard/checkout-sessions/{session}/confirm"), &[]);
    owner.get(&page).says("Paid after it was closed");
    owner.app.visitor().get(&owner.hosted(&invoice)).says("View the receipt");
}

#[test]
fn one_that_was_made_from_a_printed_invoice_is_recorded_once_after_the_invoice_is_voided() {
    let owner = shop();
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let page = format!("/dashboard/invoices/{invoice}");
    let record = format!("{page}/transfer");
    owner.refused(409, &record, &[]);
    owner.act(&format!("{MANUAL}/remove"), &[]);
    let void = owner.act(&format!("{page}/void"), &[]);
    owner.app.visitor().get(&owner.hosted(&invoice)).says("quote TEST-INV-000001");
    owner.submit(&void, &record, &[]).says("Paid after it was closed").says("Void");
    owner.refused(409, &record, &[]);
    assert_eq!(owner.app.rows(JAKARTA, "payments").len(), 1);
    assert!(owner.app.command("ledger verify").0);
}

#[test]
fn one_that_is_reported_after_a_cash_payment_shows_on_the_invoice() {
    let owner = shop();
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let session = checkout_of(&owner, &invoice);
    owner.act(&format!("/dashboard/invoices/{invoice}/pay"), &[]);
    owner.app.visitor().act(&hosted(&session), &[("method", "manual")]);
    owner.get(&format!("/dashboard/invoices/{invoice}")).says("The customer says that they have paid");
}
