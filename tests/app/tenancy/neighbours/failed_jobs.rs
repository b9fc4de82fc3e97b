use crate::support::providers::{MIDTRANS, Providers};
use crate::support::smtp::Smtp;
use crate::support::*;

#[test]
fn an_invoice_that_could_not_be_mailed_is_on_the_overview_for_a_week_and_in_its_history() {
    let (_smtp, app) = Smtp::start();
    let owner = app.merchant();
    let rival = app.owner_of("Wei", "Beta");
    let invoice = format!("/dashboard/invoices/{}", owner.add_invoice(&owner.add_customer("Nobody")));
    owner.act(&format!("{invoice}/send"), &[]);
    app.run_jobs();
    let overview = owner.get("/dashboard").says("An email to a customer was not delivered").says("nobody@example.com");
    owner.open(&overview.links(".rows a[href*=search]")[0]).at(&invoice).says("could not deliver");
    rival.get("/dashboard").omits("not delivered");
    owner.set_mode("live");
    owner.get("/dashboard").omits("not delivered");
    owner.set_mode("test");
    app.advance(days(8));
    owner.get("/dashboard").is(200).omits("not delivered");
}

#[test]
fn a_refund_that_was_given_up_is_shown_and_mailed_until_it_is_retried() {
    let providers = Providers::start(&[]);
    let app = &providers.app;
    let owner = providers.app.merchant();
    owner.go_live();
    owner.act("/dashboard/settings/payment-methods/midtrans", &MIDTRANS);
    let payment = providers.take_payment(&owner, "150.000", "IDR");
    owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[]);
    providers.state().drop_answers_to = Some("refund");
    app.execute(JAKARTA, "UPDATE jobs SET attempts = 300");
    assert!(app.last_mail(&owner.email).subject.starts_with("A refund has not reached its provider"));
    let overview = owner.get("/dashboard").says("A refund has not reached its provider");
    owner.open(&overview.links(".rows a[href*=search]")[0]).says("gave up sending a refund");
    assert!(app.command("jobs retry --all").0);
    owner.get("/dashboard").omits("has not reached");
}

#[test]
fn a_payout_that_was_given_up_is_shown_ahead_of_any_number_of_mails() {
    let upgraded = crate::upgrade::Upgraded::start(1);
    let owner = upgraded.person("olivia");
    owner.open("/w/acme?mode=live");
    let invoice = owner.add_invoice(&owner.add_customer("Zoe"));
    (0..7).for_each(|_| drop(owner.act(&format!("/dashboard/invoices/{invoice}/send"), &[])));
    upgraded.app.execute(JAKARTA, "UPDATE jobs SET failed = true");
    owner.get("/dashboard").says("A payout could not be prepared").says("was not delivered");
}
