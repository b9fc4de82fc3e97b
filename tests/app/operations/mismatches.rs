//! One database is put back without the others.

use super::*;

#[test]
fn the_old_copy_of_a_moved_workspace_is_reported_and_never_served_paid_or_deleted() {
    let (providers, Team { app, owner, member, .. }) = managed_team(&["--managed-sg-singapore=xendit:key:token"]);
    providers.take_payment(&owner, "100000", "IDR");
    let backup = app.back_up();
    run(&app, MOVE);
    owner.act(&format!("/dashboard/team/members/{}/remove", member.id()), &[]);
    app.while_stopped(|| app.put_back(&backup, JAKARTA));
    let old_copy = || app.dump(JAKARTA).lines().filter(|row| !row.starts_with("jobs")).collect::<String>();
    run(&app, "payouts release");
    let before = old_copy();

    for command in ["check", "audit verify", "ledger verify"] {
        refused(&app, command, "in id-jakarta is an old copy");
    }
    refused(&app, "workspace move acme --to id-jakarta", "that is not from a move");
    assert!(member.switcher().is_empty());
    owner.add_customer("Budi");
    pass_days(&app, 8);
    assert_eq!(listed(&app, "payouts").len(), 1);
    owner.archive("acme");
    pass_days(&app, 91);
    pass_days(&app, 1);
    assert!(app.rows(SINGAPORE, "workspaces").is_empty() && old_copy() == before);
}

#[test]
fn a_workspace_that_an_older_directory_lacks_is_not_served_and_keeps_its_slug_from_others() {
    let app = App::start();
    let [owner, rival] = ["Olivia", "Rudi"].map(|name| app.sign_up(name));
    let backup = app.back_up();
    owner.create_workspace("Acme");
    let key = owner.add_key(&[]);
    app.while_stopped(|| app.put_back(&backup, DIRECTORY));

    refused(&app, "check", "is not in the directory");
    [&owner, &rival].iter().for_each(|person| drop(person.sign_in()));
    assert!(owner.switcher().is_empty());
    key.get("/customers").is(401);
    rival.create_workspace("Acme");
    assert_ne!(rival.switcher(), ["acme"]);
    rival.rename_slug("acme").is(422);
}

#[test]
fn a_slug_that_an_older_directory_lacks_is_claimed_again() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let backup = app.back_up();
    owner.rename_slug("newer").is(303);
    app.while_stopped(|| app.put_back(&backup, DIRECTORY));
    owner.sign_in();
    owner.open("/w/newer").is(200);
    run(app, "audit verify");
}

#[test]
fn a_claim_with_no_workspace_is_reported_until_the_loss_is_accepted() {
    let app = App::start();
    let backup = app.back_up();
    app.merchant();
    app.while_stopped(|| app.put_back(&backup, JAKARTA));
    refused(&app, "check", "in id-jakarta is missing");
    run(&app, "after-restore --taken-at 2020-01-01T00:00:00Z");
    run(&app, "audit verify");
}
