//! The money that goes with a transfer, and where buyers pay afterwards.

use super::*;
use crate::support::providers::{MIDTRANS, Providers};

const METHODS: &str = "/dashboard/settings/payment-methods";
const ACCEPT: &str = "/dashboard/settings/workspace/transfer/accept";

/// A live workspace with a bank account and a Midtrans key, offered to Adi.
fn on_offer() -> (Providers, Team) {
    let providers = Providers::start(&["--webhook-allow-private=true"]);
    let team = Team::on(providers.app.clone());
    team.owner.go_live();
    team.owner.act(&format!("{METHODS}/midtrans"), &MIDTRANS);
    team.owner.offer_ownership(&team.admin);
    (providers, team)
}

fn ways_to_pay(app: &App, hosted: &str) -> Vec<String> {
    app.visitor().get(hosted).attributes("[name=method]", "value")
}

#[test]
fn both_sides_see_the_balance_the_unsent_payouts_and_the_open_fee_invoices() {
    let providers = Providers::start(&[]);
    let Team { app, owner, admin, .. } = Team::on(providers.app.clone());
    owner.go_live();
    owner.take_payment("5000", "IDR");
    owner.act(&format!("{METHODS}/managed"), &[]);
    providers.take_payment(&owner, "100000", "IDR");
    app.set_time("2026-11-01T00:00:00Z");
    app.run_jobs();
    providers.take_payment(&owner, "200000", "IDR");
    let sees_the_money = |person: &Browser| {
        person.set_mode("test");
        let page = person.get(TRANSFER).says("Balance Rp194.200").says("Payouts not yet sent Rp97.100");
        page.says("Open Plugipay invoices Rp1.000 · October 2026");
    };
    sees_the_money(&owner);
    owner.offer_ownership(&admin);
    sees_the_money(&admin);
}

#[test]
fn each_account_is_shown_with_nothing_preselected_and_needs_a_choice() {
    let (_providers, Team { app, admin, .. }) = on_offer();
    let page = admin.get(TRANSFER).says("1234567890").says("PT Contoh").says("Midtrans").omits(MIDTRANS[0].1);
    assert!(page.attributes("input[checked]", "name").is_empty());
    let half_answered = page.form(ACCEPT).with(&[("manual", "turn_off")]);
    let refusal = app.unchanged(|| admin.send(&half_answered)).is(422).flags("midtrans", "Choose whether to keep");
    assert_eq!(refusal.form(ACCEPT).get("manual"), "turn_off");
    admin.refused(422, ACCEPT, &[]);
}

#[test]
fn an_account_that_was_changed_or_added_since_the_page_was_drawn_is_asked_about_again() {
    let changes: [(&str, &[(&str, &str)]); 3] = [
        ("manual", &[BANK[0], ("account_number", "5555555"), BANK[2]]),
        ("midtrans", &[("server_key", "Mid-server-other")]),
        ("xendit", &providers::XENDIT),
    ];
    for (method, fields) in changes {
        let (_providers, Team { app, owner, admin, .. }) = on_offer();
        let form = admin.get(TRANSFER).form(ACCEPT).with(&[("manual", "keep"), ("midtrans", "keep")]);
        owner.act(&format!("{METHODS}/{method}"), fields);
        let again = app.unchanged(|| admin.send(&form)).is(422).flags(method, "");
        assert_eq!(again.form(ACCEPT).get(method), "");
        admin.submit(&again, ACCEPT, &[(method, "turn_off")]).says("You now own Acme");
    }
}

#[test]
fn buyers_pay_only_into_what_the_new_owner_kept() {
    for (manual, midtrans, offered) in
        [("keep", "turn_off", &["manual"][..]), ("turn_off", "keep", &["online"]), ("turn_off", "turn_off", &[])]
    {
        let (_providers, Team { app, owner, admin, .. }) = on_offer();
        owner.secure("approvals/destinations", &[("required", "on")]);
        let hosted = owner.hosted(&owner.add_checkout("5000", "IDR"));
        admin.submit(&admin.get(TRANSFER), ACCEPT, &[("manual", manual), ("midtrans", midtrans)]);
        admin.act(&on(&owner, "remove"), &[]);
        assert_eq!(ways_to_pay(&app, &hosted), offered);
        assert_eq!(app.visitor().get(&hosted).text().contains("1234567890"), manual == "keep");
        assert!(app.rows(JAKARTA, "approvals").is_empty());
        assert_eq!(app.audit_count("payment_method.kept"), offered.len());
    }
}

#[test]
fn a_page_that_is_open_at_a_provider_that_was_turned_off_is_closed_there() {
    let (providers, Team { app, owner, admin, .. }) = on_offer();
    let (_, order) = providers.open_order(&owner, "5000", "IDR");
    admin.accept_ownership("turn_off");
    app.run_jobs();
    assert_eq!(providers.change(&order, |order| order.state), "expired");
}

#[test]
fn a_transfer_that_a_buyer_had_reported_can_still_be_confirmed() {
    let (_providers, Team { app, owner, admin, .. }) = on_offer();
    let checkout = owner.add_checkout("5000", "IDR");
    app.visitor().pay(&owner.hosted(&checkout), "manual").is(303);
    admin.accept_ownership("turn_off");
    admin.set_mode("live");
    admin.act(&format!("/dashboard/checkout-sessions/{checkout}/confirm"), &[]);
    assert_eq!(app.rows(JAKARTA, "payments").len(), 1);
}

#[test]
fn an_accept_that_fails_part_way_turns_nothing_off() {
    let (_providers, Team { app, admin, .. }) = on_offer();
    let form = admin.get(TRANSFER).form(ACCEPT).with(&[("manual", "turn_off"), ("midtrans", "turn_off")]);
    app.unchanged(|| {
        // Payouts are paused last.
        app.execute(JAKARTA, "ALTER TABLE billing_records RENAME TO mislaid");
        admin.send(&form).is(503);
        app.execute(JAKARTA, "ALTER TABLE mislaid RENAME TO billing_records");
    });
}

#[test]
fn the_overview_lists_what_is_left_to_review_until_each_is_dealt_with() {
    let (_providers, Team { app, owner, admin, .. }) = on_offer();
    owner.add_key(&[]);
    owner.act("/dashboard/webhooks", &[("url", "https://127.0.0.1:9/")]);
    app.advance(SECOND);
    admin.accept_ownership("keep");
    let left = |person: &Browser| person.get("/dashboard").texts("#handover li a");
    assert_eq!(left(&admin), ["Legal details", "API keys", "Webhook endpoints", "The former Owner"]);
    assert!(left(&owner).is_empty());

    admin.act("/dashboard/settings/billing", &[("legal_name", "PT Baru"), ("invoice_address", "Bandung")]);
    admin.act(&on(&owner, "remove"), &[("revoke_keys", "on")]);
    assert_eq!(left(&admin), ["Webhook endpoints"]);
    admin.submit(&admin.get("/dashboard"), &format!("{TRANSFER}/reviewed"), &[]).omits("Left to review");
}

#[test]
fn however_an_offer_ends_both_sides_are_told_and_the_log_says_how() {
    type Ending = fn(&Team);
    let endings: [(&str, Ending); 4] = [
        ("declined", |team| drop(team.member.act(&format!("{TRANSFER}/cancel"), &[]).says("You have declined"))),
        ("cancelled", |team| drop(team.owner.act(&format!("{TRANSFER}/cancel"), &[]))),
        ("lapsed", |team| drop(team.admin.act(&on(&team.member, "role"), &[("role", "read_only")]))),
        ("expired", |team| team.app.advance(days(7))),
    ];
    for (ending, end) in endings {
        let team = Team::start();
        team.owner.offer_ownership(&team.member);
        end(&team);
        for side in [&team.owner, &team.member] {
            let subjects = team.app.subjects_to(&side.email);
            let told = Vec::from_iter(subjects.iter().filter(|subject| subject.starts_with("The transfer of Acme")));
            assert!(told.len() == 1 && told[0].ends_with(&ending.replace("lapsed", "no longer valid")), "{subjects:?}");
        }
        let mut logged = team.app.audit_actions();
        logged.retain(|action| action.starts_with("transfer."));
        assert_eq!(logged[1..], [format!("transfer.{ending}")]);
    }
}

#[test]
fn an_offer_that_expired_unnoticed_is_logged_as_expired_when_the_next_is_made() {
    let Team { app, owner, admin, member, .. } = Team::start();
    owner.offer_ownership(&member);
    app.advance(days(7));
    owner.offer_ownership(&admin);
    app.run_jobs();
    assert_eq!(app.audit_count("transfer.expired"), 1);
    admin.act(ACCEPT, &[]);
}
