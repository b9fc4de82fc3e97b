use super::*;
use crate::support::providers::{MIDTRANS, Providers, XENDIT};

const METHODS: &str = "/dashboard/settings/payment-methods";

/// The mail that `act` sends to the Owner, having checked that the Admin gets the same and the others none.
#[track_caller]
fn alerts_of(team: &Team, act: impl FnOnce()) -> Vec<String> {
    let mails = || team.everyone().map(|person| team.app.mails_to(&person.email));
    let before = mails().map(|mails| mails.len());
    act();
    let texts = |(mails, seen): (Vec<Mail>, usize)| mails.into_iter().skip(seen).map(|mail| mail.text).collect();
    let new: Vec<Vec<String>> = mails().into_iter().zip(before).map(texts).collect();
    assert_eq!(new[1..], [new[0].clone(), vec![], vec![]]);
    new[0].clone()
}

#[track_caller]
fn alert_of(team: &Team, act: impl FnOnce(), words: &str) {
    let alerts = alerts_of(team, act);
    assert!(alerts.len() == 1 && alerts[0].contains(words), "{alerts:?}");
}

#[test]
fn a_new_admin_is_announced_with_who_brought_them() {
    let team = Team::start();
    let [twin, clerk] = ["Twin", "Clerk"].map(|name| team.app.sign_up(name));
    alert_of(&team, || twin.join(&team.admin, "admin"), "Invited by: Adi (adi@example.com)");
    assert!(alerts_of(&team, || clerk.join(&team.admin, "member")).is_empty());
    let promote = || drop(team.admin.act(&on(&clerk, "role"), &[("role", "admin")]));
    alert_of(&team, promote, "Adi (adi@example.com) made Clerk (clerk@example.com) an Admin");
    team.owner.offer_ownership(&clerk);
    alert_of(&team, || drop(clerk.act(&format!("{TRANSFER}/accept"), &[])), "is now the Owner");
}

#[test]
fn a_live_key_is_announced_without_its_secret_and_a_test_key_is_not() {
    let team = Team::start();
    assert!(alerts_of(&team, || drop(team.admin.add_key(&[]))).is_empty());
    team.admin.set_mode("live");
    let mut secret = String::new();
    let alerts = alerts_of(&team, || secret = team.admin.add_key(&[]).secret);
    assert!(alerts[0].contains("Adi (adi@example.com) created an API key") && !alerts[0].contains(&secret));
    let roll = team.admin.get("/dashboard/settings/api-keys").attributes("form[action$=roll]", "action").remove(0);
    alert_of(&team, || drop(team.admin.act(&roll, &[])), "created an API key");
}

#[test]
fn a_weakened_requirement_is_announced() {
    let team = Team::start();
    team.admin.verify();
    crate::identity::second_factor::turn_on(&team.admin);
    let require = |value| drop(team.admin.act("/dashboard/settings/workspace/second-factor", &[("required", value)]));
    assert!(alerts_of(&team, || require("on")).is_empty());
    alert_of(&team, || require(""), "made two-factor authentication optional");
}

#[test]
fn every_change_to_where_live_money_goes_is_announced() {
    let providers = Providers::start(&[]);
    let team = Team::on(providers.app.clone());
    let change = |verb: &str, fields: &[(&str, &str)]| drop(team.admin.act(&format!("{METHODS}/{verb}"), fields));
    assert!(alerts_of(&team, || change("manual", &BANK)).is_empty());
    team.admin.set_mode("live");
    let with_instructions = [&BANK[..], &[("instructions", "Pay into 999 instead")]].concat();
    let changes: [(&str, &[_], &str); 8] = [
        ("manual", &BANK, "BCA ••••7890"),
        ("manual", &with_instructions, "Pay into 999 instead"),
        ("midtrans", &MIDTRANS, "Midtrans"),
        ("midtrans", &[("server_key", "Mid-server-other")], "Midtrans"),
        ("xendit", &XENDIT, "Xendit"),
        ("managed", &[], "Managed"),
        ("xendit/first", &[], "put Xendit first"),
        ("xendit/remove", &[], "removed the payment method Xendit"),
    ];
    changes.iter().for_each(|(verb, fields, words)| alert_of(&team, || change(verb, fields), words));
    assert!(alerts_of(&team, || change("manual", &with_instructions)).is_empty());
    let payout = [&BANK[..], &[("password", PASSWORD)]].concat();
    alert_of(&team, || drop(team.owner.act("/dashboard/settings/billing/payout-account", &payout)), "Olivia");
}

#[test]
fn a_removed_admins_key_cannot_change_the_bank_account_unseen() {
    let Team { app, owner, admin, .. } = Team::start();
    owner.go_live();
    admin.set_mode("live");
    let key = admin.add_key(&[]);
    owner.get(&page_of(&admin)).says("Revoke their API keys");
    owner.act(&on(&admin, "remove"), &[]).says("They created 1 API key");
    let account = json!({ "bankName": "Elsewhere", "accountNumber": "99999", "accountHolder": "Adi" });
    key.call("PUT /adapters/manual", json!({ "bankAccounts": [account] })).is(200);
    let text = app.last_mail(&owner.email).text;
    assert!(text.contains("The API key Shop, created by Adi,") && text.contains("Elsewhere ••••9999"), "{text}");
    assert_eq!(app.last_mail(&admin.email).subject, "You were removed from Acme");

    admin.post("/dashboard/account/delete", &[("password", PASSWORD)]).is(303);
    let account = json!({ "bankName": "Further", "accountNumber": "88888", "accountHolder": "Adi" });
    key.call("PUT /adapters/manual", json!({ "bankAccounts": [account] })).is(200);
    let text = app.last_mail(&owner.email).text;
    assert!(text.contains("The API key Shop, created by Adi,") && text.contains("Further"), "{text}");
}
