use super::*;
use crate::support::providers::Providers;

const BILLING: &str = "/dashboard/settings/billing";

fn set_owner(app: &App, to: &str) -> (bool, String) {
    app.command(&format!("workspace set-owner acme --to {to} --reason Deceased"))
}

#[test]
fn the_operator_names_a_new_owner_and_everyone_concerned_is_told() {
    let app = App::start();
    // The command goes by the system's clock, by which the transfer must still be pending.
    app.set_time("2100-01-01T00:00:00Z");
    let team = Team::on(app);
    let Team { app, owner, admin, member, reader, .. } = &team;
    owner.act(&on(reader, "access"), &[("access_until", "2100-01-15")]);
    owner.offer_ownership(member);
    assert_eq!(set_owner(app, "RINA@example.com"), (true, "RINA@example.com now owns acme.\n".into()));
    app.set_time("2100-02-01T00:00:00Z");

    assert_eq!(team.everyone().map(|person| team.role_of(person)), ["admin", "admin", "member", "owner"]);
    for told in [owner, admin, reader] {
        assert!(app.mails_to(&told.email).iter().any(|mail| mail.text.contains("Reason: Deceased")));
    }
    reader.sign_in();
    reader.get("/dashboard/audit-log").says("The operator named Rina (rina@example.com) the Owner in place of Olivia");
    assert!(app.rows(JAKARTA, "workspaces")[0]["transfer_to"].is_null() && app.command("audit verify").0);
}

#[test]
fn a_command_that_cannot_be_carried_out_says_why_and_changes_nothing() {
    let Team { app, .. } = Team::start();
    app.sign_up("Stranger");
    let commands = [
        ("workspace set-owner acme --to stranger@example.com --reason x", "is not a member"),
        ("workspace set-owner acme --to olivia@example.com --reason x", "already"),
        ("workspace set-owner acme --to nobody@example.com --reason x", "no account"),
        ("workspace set-owner other --to mei@example.com --reason x", "no workspace has the slug"),
        ("workspace set-owner acme --to mei@example.com --reason=", "--reason"),
        ("workspace set-owner acme --to mei@example.com", "--reason"),
        ("user reset-second-factor mei@example.com --reason x", "no authenticator"),
        ("user reset-second-factor mei --reason x", "email address"),
    ];
    for (command, why) in commands {
        let (succeeded, output) = app.unchanged(|| app.command(command));
        assert!(!succeeded && output.contains(why), "{command}: {output}");
    }
}

#[test]
fn a_new_owner_can_be_named_for_an_archived_workspace_and_restore_it() {
    let app = App::start();
    // The command goes by the system's clock, by which the workspace must still be restorable.
    app.set_time(&chrono::Utc::now().to_rfc3339());
    let Team { app, owner, member, workspace, .. } = Team::on(app);
    owner.archive("acme");
    assert!(set_owner(&app, &member.email).0);
    member.restore(&workspace).is(303);
}

#[test]
fn payouts_pause_until_the_new_owner_confirms_an_account_and_then_go_to_it() {
    for (action, account) in [("payout-account/confirm", "1234567890"), ("payout-account", "5555555")] {
        let providers = Providers::start(&[]);
        let Team { app, owner, admin, .. } = Team::on(providers.app.clone());
        owner.go_live();
        owner.act("/dashboard/settings/payment-methods/managed", &[]);
        let take_and_wait = || {
            providers.take_payment(&owner, "100000", "IDR");
            app.advance(days(8));
            app.run_jobs();
            app.rows(JAKARTA, "payouts")
        };
        let due = take_and_wait().remove(0);
        assert!(set_owner(&app, &admin.email).1.contains("Payouts are paused"));
        assert_eq!(take_and_wait().len(), 1);
        let listed = app.command("payouts list").1;
        assert!(!listed.contains("po_") && listed.contains("A payout of Rp97.100 to acme is"), "{listed}");
        assert!(!app.pay_out(due["id"].as_str().unwrap(), "X"));

        admin.get("/dashboard").says("Confirm the payout account");
        let page = admin.get(BILLING).says("Payouts are paused");
        let action = format!("{BILLING}/{action}");
        admin.refused(422, &action, &[("password", "wrong")]).flags("password", "not your password");
        let fields = [BANK[0], ("account_number", account), BANK[2], ("password", PASSWORD)];
        admin.submit(&page, &action, &fields).omits("Payouts are paused");
        app.advance(days(1));
        app.run_jobs();
        assert_eq!(app.command("payouts list").1.matches(account).count(), 2);
    }
}

#[test]
fn a_second_factor_is_reset_on_record_in_every_workspace_of_theirs() {
    let Team { app, owner, member, reader, .. } = Team::start();
    member.act("/dashboard/workspaces", &[("name", "Lion"), ("region", "sg-singapore")]);
    crate::identity::second_factor::turn_on(&member);
    let reset = || app.command("user reset-second-factor mei@example.com --reason Lost-phone");
    app.execute(SINGAPORE, "UPDATE workspaces SET move_state = 'held'");
    assert!(app.unchanged(reset).1.contains("lion could not be told, since it is being moved"));
    app.execute(SINGAPORE, "UPDATE workspaces SET move_state = NULL");
    let (succeeded, output) = reset();
    assert!(succeeded && output.contains("2 workspaces"), "{output}");
    assert_eq!(
        (member.get("/dashboard").header("location"), app.rows(DIRECTORY, "recovery_codes").len()),
        ("/signin", 0)
    );
    member.sign_in().at("/dashboard");
    for (person, slug) in [(&owner, "acme"), (&member, "lion")] {
        person
            .open(&format!("/w/{slug}/audit-log?kind=security"))
            .says("The operator reset two-factor authentication for Mei");
    }
    app.set_time("2100-01-01T00:00:00Z");
    let is_told =
        |person: &Browser| app.mails_to(&person.email).iter().filter(|mail| mail.text.contains("Lost-phone")).count();
    assert_eq!([&owner, &member, &reader].map(is_told), [1, 1, 0]);
}
