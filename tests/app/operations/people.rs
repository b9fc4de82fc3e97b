//! `user suspend`, `user set-email`, and payout accounts that a suspended workspace shares.

use super::*;

fn state(app: &App, slug: &str) -> Value {
    json_of(app, &format!("workspace show {slug}"))["state"].clone()
}

#[test]
fn suspending_a_person_suspends_what_they_own_and_lifting_it_leaves_other_suspensions() {
    let Team { app, owner, admin, .. } = Team::on(server(&[]).app);
    ["Beta", "Gamma"].iter().for_each(|name| drop(admin.create_workspace(name)));
    admin.archive("gamma");
    admin.create_workspace("Delta");
    run(&app, "workspace suspend delta --reason Documents");
    run(&app, &format!("user suspend {} --reason Fraud", admin.email));
    app.unchanged(|| run(&app, &format!("user suspend {} --reason Fraud", admin.email)));
    let suspended = json_of(&app, "workspace list --state suspended");
    let reasons =
        suspended.as_array().unwrap().iter().map(|row| format!("{} {}", row["slug"], row["suspensionReason"]));
    assert_eq!(Vec::from_iter(reasons).join(", ").replace('"', ""), "beta Fraud, delta Documents, gamma Fraud");
    assert_eq!(count_mails(&app, &admin.email, "Your account is suspended"), 1);
    assert_eq!(count_mails(&app, &owner.email, "suspended"), 0);

    refused(&app, "workspace unsuspend beta", "its Owner is suspended");
    run(&app, &format!("user unsuspend {} --reason Cleared", admin.email));
    assert_eq!(["acme", "beta", "delta"].map(|slug| state(&app, slug)), ["test", "test", "suspended"]);
    assert!(
        app.mails_to(&admin.email)
            .iter()
            .any(|mail| mail.subject == "Beta is no longer suspended" && mail.text.contains("Cleared"))
    );
    admin.create_workspace("Epsilon");
    refused(&app, &format!("user unsuspend {}", admin.email), "is not suspended");
    refused(&app, "user suspend nobody@example.com --reason Fraud", "no account has the address");
}

#[test]
fn a_suspended_person_cannot_get_another_workspace_by_any_way() {
    let Team { app, owner, admin, .. } = Team::on(server(&[]).app);
    owner.offer_ownership(&admin);
    let link = app.owner_of("Wei", "Beta").invite(&admin.email, "admin");
    run(&app, &format!("user suspend {} --reason Fraud", admin.email));
    admin.refused(403, "/dashboard/workspaces", &[("name", "Again")]).says("suspended your account");
    admin.refused(403, "/dashboard/settings/workspace/transfer/accept", &[]).says("suspended your account");
    admin.refused(403, &format!("{link}/accept"), &[]).says("suspended your account");
    refused(&app, &format!("workspace set-owner acme --to {} --reason Asked", admin.email), "is suspended");
}

#[test]
fn a_shared_payout_account_is_flagged_and_held_only_if_it_was_saved_after_the_suspension() {
    let providers = server(&["--support-email=help@example.com"]);
    let app = &providers.app;
    let victim = merchant(app, "Victim", JAKARTA, "5550001");
    let fraudster = merchant(app, "Fraud", JAKARTA, "7770001");
    run(app, &format!("user suspend {} --reason Fraud", fraudster.email));
    save_account(&fraudster, &[("bank_code", "014"), ("account_number", "5550001")]);
    save_account(&victim, &[("bank_code", "008"), ("account_number", "555-0001")]);
    let again = merchant(app, "Again", SINGAPORE, "00 777 0001");
    assert_eq!(count_mails(app, "help@example.com", "again has saved the payout account"), 1);
    [&victim, &again].iter().for_each(|owner| drop(providers.take_payment(owner, "100000", "IDR")));
    again.get("/dashboard/balance").says("while the operator checks the payout account");
    pass_days(app, 8);

    let due = || Vec::from_iter(listed(app, "payouts").into_iter().map(|mut row| row.remove(1)));
    assert_eq!(due(), ["victim"]);
    for slug in ["victim", "again"] {
        assert_eq!(json_of(app, &format!("workspace show {slug}"))["sharesAccountWith"], json!(["fraud"]));
    }
    assert_eq!(run(app, "workspace list").matches("same payout account as suspended fraud").count(), 2);
    assert!(!app.dump(DIRECTORY).contains("7770001"));

    refused(app, "workspace trust-account victim", "not paused");
    run(app, "workspace trust-account again --reason Checked");
    app.run_jobs();
    assert_eq!(due(), ["victim", "again"]);
    run(app, &format!("user unsuspend {}", fraudster.email));
    assert!(!run(app, "workspace list").contains("same payout account"));
}

#[test]
fn the_flag_outlives_the_suspended_workspace() {
    let providers = server(&[]);
    let app = &providers.app;
    let fraudster = merchant(app, "Fraud", JAKARTA, "7770001");
    run(app, "workspace suspend fraud --reason Fraud");
    fraudster.archive("fraud");
    pass_days(app, 91);
    merchant(app, "Again", JAKARTA, "7770001");
    let shown = json_of(app, "workspace show again");
    assert!(shown["sharesAccountWith"] == json!(["fraud (purged)"]) && shown["payoutHold"].is_string(), "{shown}");
}

#[test]
fn the_operator_moves_an_account_to_a_new_address_and_both_addresses_and_the_workspace_are_told() {
    let Team { app, owner, admin, .. } = Team::on(server(&[]).app);
    let set_email = |to: &str| format!("user set-email {} --to {to} --reason Ticket7", admin.email);
    refused(&app, &set_email(&owner.email), "another account has");
    refused(&app, &set_email(&admin.email), "already");
    refused(&app, &set_email("nonsense"), "--to");
    app.visitor().act("/reset", &[("email", &admin.email)]);
    let reset_link = app.last_mail(&admin.email).link();

    run(&app, &set_email("New@Example.com"));
    assert!(mail_about(&app, &admin.email, "was changed").text.contains("new@example.com"));
    assert!(app.last_mail("new@example.com").text.contains(&admin.email));
    assert!(mail_about(&app, &owner.email, "The email of").text.contains("Ticket7"));
    assert_eq!(app.audit_count("member.email_changed"), 1);
    assert_ne!(app.visitor().get(&reset_link).status, 200);
    let moved = Browser::new(&app, "new@example.com");
    moved.sign_in();
    assert_eq!(moved.switcher(), admin.switcher());
}
