use crate::support::*;

const NOT_SENT: &str = "A test email was not sent";

fn subscribe_many(owner: &Browser, name: &str, count: usize) {
    let customer = owner.add_customer(name);
    let (_, price) = owner.add_plan("month", "0");
    let form =
        owner.form("/dashboard/subscriptions", &[("customer_id", &customer), ("price_id", &price)]).without("_once");
    (0..count).for_each(|_| drop(owner.send(&form).is(303)));
}

fn invoices_to(app: &App, name: &str) -> usize {
    app.subjects_to(&format!("{name}@example.com")).iter().filter(|subject| subject.contains("Invoice")).count()
}

#[test]
fn an_unverified_owner_mails_a_stranger_twenty_times_a_day_however_it_is_caused_and_from_any_workspace() {
    let owner = App::start().merchant();
    subscribe_many(&owner, "Budi", 20);
    owner.get("/dashboard").omits(NOT_SENT);
    owner.act("/dashboard/workspaces", &[("name", "Lion"), ("region", SINGAPORE)]);
    subscribe_many(&owner, "Budi", 3);
    let invoice = owner.add_invoice(&owner.add_customer("Sari"));
    owner.refused(429, &format!("/dashboard/invoices/{invoice}/send"), &[]).says("the limit is 20");
    let checkout = owner.follow(owner.post(&owner.hosted(&invoice), &[])).path;
    owner.pay(&checkout, "succeed").is(303);
    assert_eq!((invoices_to(&owner.app, "budi"), owner.app.mails_to("sari@example.com").len()), (20, 0));

    let page = owner.get("/dashboard").says(NOT_SENT);
    let log = owner.get(&page.links(".banner a[href*=withheld]")[0]);
    log.says("from Lion” was not sent").says("“[Test] Your receipt from Lion” was not sent").omits("sari@");

    owner.app.advance(days(1) + TimeDelta::minutes(1));
    subscribe_many(&owner, "Budi", 1);
    owner.get("/dashboard").omits(NOT_SENT);
    assert_eq!(invoices_to(&owner.app, "budi"), 21);
}

#[test]
fn a_verified_owner_has_a_hundred_and_neither_the_team_nor_live_mode_is_counted() {
    let owner = App::start().merchant();
    owner.go_live();
    subscribe_many(&owner, "Budi", 1);
    owner.set_mode("test");
    subscribe_many(&owner, "Sari", 102);
    subscribe_many(&owner, "Olivia", 1);
    owner.set_mode("live");
    subscribe_many(&owner, "Budi", 1);
    assert_eq!(["sari", "olivia", "budi"].map(|name| invoices_to(&owner.app, name)), [100, 1, 2]);
}

#[test]
fn signing_up_with_a_strangers_address_does_not_make_them_a_teammate() {
    let owner = App::start().merchant();
    subscribe_many(&owner, "Olivia", 22);
    assert_eq!(invoices_to(&owner.app, "olivia"), 20);
}

#[test]
fn mail_to_an_owner_whose_address_is_unverified_counts_too() {
    let owner = App::start().merchant();
    owner.act("/dashboard/settings/payment-methods/manual", &BANK);
    (0..22).for_each(|_| drop(owner.pay(&owner.hosted(&owner.add_checkout("5000", "IDR")), "manual").is(303)));
    assert_eq!(owner.app.subjects_to(&owner.email).iter().filter(|subject| subject.contains("[Test]")).count(), 20);
}
