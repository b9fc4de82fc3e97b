use crate::support::*;

const SESSIONS: &str = "/dashboard/checkout-sessions";

#[test]
fn rupiah_are_whole_and_shown_alike_everywhere() {
    let owner = App::start().merchant();
    let hosted = owner.hosted(&owner.add_checkout("Rp 150.000,-", "IDR"));
    let buyer = owner.app.visitor();
    let page = buyer.get(&hosted).says("Rp150.000").says("Test mode");
    buyer.submit(&page, &hosted, &[("method", "succeed"), ("email", "budi@example.com")]).says("Paid. Thank you.");
    let mail = owner.app.last_mail("budi@example.com");
    assert!(mail.subject.starts_with("[Test]") && mail.text.contains("Rp150.000"));
    buyer.get(&mail.link()).says("Receipt TEST-RCT-000001").says("Rp150.000");
    owner.get("/dashboard/payments").says("Rp150.000");
    assert_eq!(owner.app.events("checkout_session.completed")[0]["amount"], 150_000);
    owner.get("/dashboard/reports/exports/payments.json").says("\"amount\":150000,");
    owner.get("/dashboard/reports/exports/payments.csv").says(",150000,");
}

#[test]
fn an_ambiguous_or_bad_amount_is_refused() {
    let owner = App::start().merchant();
    owner
        .refused(422, SESSIONS, &[("amount", "1.250"), ("currency", "SGD")])
        .flags("amount", "Do you mean 1250 or 1.25?");
    for amount in ["", "0", "-5", "1000000000000"] {
        owner.refused(422, SESSIONS, &[("amount", amount)]).flags("amount", "");
    }
}

#[test]
fn line_items_must_add_up_to_the_amount() {
    let owner = App::start().merchant();
    let line = [
        ("line_items.3.description", "Beans"),
        ("line_items.3.quantity", "3"),
        ("line_items.3.unit_amount", "12,50"),
        ("currency", "SGD"),
    ];
    owner.refused(422, SESSIONS, &[&line[..], &[("amount", "40")]].concat()).flags("amount", "add up to S$37.50");
    owner.refused(422, SESSIONS, &line[..2]).flags("line_items.3.unit_amount", "Enter an amount");
    owner.act(SESSIONS, &line).says("3 × S$12.50").says("S$37.50");
}

#[test]
fn a_success_url_must_be_a_web_address() {
    let owner = App::start().merchant();
    owner
        .refused(422, SESSIONS, &[("amount", "5"), ("success_url", "javascript:alert(1)")])
        .flags("success_url", "https://");
}

#[test]
fn a_declined_payment_can_be_tried_again_and_success_returns_to_the_merchant() {
    let owner = App::start().merchant();
    let session = owner.act(SESSIONS, &[("amount", "5000"), ("success_url", "https://shop.example/thanks")]).id();
    let hosted = owner.hosted(&session);
    let buyer = owner.app.visitor();
    buyer.post(&hosted, &[("method", "fail")]).is(409).says("declined").says("Succeed");
    assert_eq!(
        (owner.app.events("checkout_session.payment_failed").len(), owner.app.rows(JAKARTA, "payments").len()),
        (1, 0)
    );
    buyer.refused(422, &hosted, &[("method", "succeed"), ("email", "budi@")]).flags("email", "");
    assert_eq!(buyer.pay(&hosted, "succeed").header("location"), "https://shop.example/thanks");
}

#[test]
fn a_live_transfer_is_reported_then_confirmed_and_the_simulator_is_out_of_reach() {
    let owner = App::start().merchant();
    owner.go_live();
    let session = owner.add_checkout("5000", "IDR");
    let hosted = owner.hosted(&session);
    let buyer = owner.app.visitor();
    let confirm = format!("{SESSIONS}/{session}/confirm");
    let page = buyer.get(&hosted).says("1234567890").says("I have paid").omits("simulator").omits("Test mode");
    buyer.refused(404, &hosted, &[("method", "succeed")]);
    buyer.submit(&page, &hosted, &[("method", "manual")]).says("will confirm your transfer");
    assert!(owner.app.rows(JAKARTA, "payments").is_empty());
    owner.app.advance(days(3));
    owner.get("/dashboard").says("Confirm a bank transfer");
    owner
        .submit(&owner.open(&owner.app.last_mail(&owner.email).link()), &confirm, &[])
        .says("RCT-000001")
        .omits("TEST-");
    buyer.get(&hosted).says("Paid. Thank you.");
}

#[test]
fn a_session_paid_by_many_at_once_has_one_payment() {
    let owner = App::start().merchant();
    for round in 1..=5 {
        let hosted = owner.hosted(&owner.add_checkout("5000", "IDR"));
        let buyers: Vec<_> = (0..6)
            .map(|_| owner.app.visitor())
            .map(|buyer| (buyer.form(&hosted, &[("method", "succeed")]), buyer))
            .collect();
        let mut statuses = at_once(6, |index| buyers[index].1.send(&buyers[index].0).status);
        statuses.sort_unstable();
        assert_eq!((statuses, owner.app.rows(JAKARTA, "payments").len()), (vec![303, 409, 409, 409, 409, 409], round));
    }
}

#[test]
fn a_session_expires_after_a_day_with_or_without_its_job() {
    let owner = App::start().merchant();
    let [early, late, cancelled] = [(); 3].map(|()| owner.hosted(&owner.add_checkout("5000", "IDR")));
    let app = &owner.app;
    let buyer = owner.app.visitor();
    owner.act(&format!("{}/cancel", cancelled.replace("/c/acme", SESSIONS)), &[]);
    buyer.refused(409, &cancelled, &[("method", "succeed")]).says("was cancelled");
    app.advance(days(1) - SECOND);
    buyer.pay(&early, "succeed").is(303);
    app.advance(SECOND * 2);
    buyer.refused(409, &late, &[("method", "succeed")]).says("has expired");
    assert_eq!(
        ["open", "expired"].map(|status| owner.get(&format!("{SESSIONS}?status={status}")).texts("tbody tr").len()),
        [0, 1]
    );
    app.run_jobs();
    assert_eq!(app.events("checkout_session.expired").len(), 1);
}

#[test]
fn after_a_slug_rename_old_links_are_410_and_receipts_keep_their_name() {
    let owner = App::start().merchant();
    let session = owner.add_checkout("5000", "IDR");
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let payment = owner.take_payment("1", "IDR");
    owner.act("/dashboard/settings/workspace", &[("name", "Renamed")]);
    let buyer = owner.app.visitor();
    for (old, new) in [("acme", "admin-team"), ("admin-team", "api-shop")] {
        owner.rename_slug(new).is(303);
        for (kind, id, name) in [("c", &session, "Renamed"), ("i", &invoice, "Acme"), ("r", &payment, "Acme")] {
            buyer.get(&format!("/{kind}/{old}/{id}")).is(410);
            buyer.get(&format!("/{kind}/{new}/{id}")).is(200).says(name);
        }
        buyer.refused(410, &format!("/c/{old}/{session}"), &[("method", "succeed")]);
    }
}

#[test]
fn a_refused_form_opens_its_further_lines_only_if_they_were_used() {
    let owner = App::start().merchant();
    for (field, opened) in [("line_items.1.quantity", 0), ("line_items.2.quantity", 1)] {
        let page = owner.refused(422, SESSIONS, &[("amount", "1.2.3"), (field, "2")]);
        assert_eq!(page.texts(".line-fields details[open]").len(), opened);
    }
}
