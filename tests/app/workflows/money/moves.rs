use super::*;
use crate::support::providers::{MIDTRANS, XENDIT};

const MOVE: &str = "workspace move acme --to sg-singapore";

#[test]
fn a_move_says_that_managed_payments_stop_and_needs_force_if_nothing_else_is_left() {
    let (_providers, Team { app, owner, .. }) = managed_team(&[]);
    let (moved, output) = app.command(MOVE);
    assert!(moved && output.starts_with("Managed payments will stop"), "{output}");
    let warnings = || app.subjects_to(&owner.email).iter().filter(|subject| subject.contains("have stopped")).count();
    owner.get(METHODS).says("No managed account in this region takes IDR");
    assert_eq!(warnings(), 1);
    assert!(app.command("workspace move acme --to id-jakarta").0);
    owner.get(METHODS).omits("No managed account");
    assert_eq!(warnings(), 1);
    owner.act(&format!("{METHODS}/manual/remove"), &[]);
    let (moved, output) = app.unchanged(|| app.command(MOVE));
    assert!(!moved && output.contains("last way to be paid"), "{output}");
    assert!(app.command(&format!("{MOVE} --force")).0);
}

#[test]
fn providers_take_the_new_regions_order_unless_the_merchant_had_chosen() {
    for (chosen, first_afterwards) in [(None, "xendit"), (Some("midtrans"), "midtrans")] {
        let (_providers, Team { app, owner, .. }) = managed_team(&[]);
        owner.act(&format!("{METHODS}/midtrans"), &MIDTRANS);
        owner.act(&format!("{METHODS}/xendit"), &XENDIT);
        chosen.map(|kind| owner.act(&format!("{METHODS}/{kind}/first"), &[]));
        assert!(app.command(MOVE).0);
        let first = &owner.get(METHODS).attributes("form[action$=remove]", "action")[0];
        assert_eq!(*first, format!("{METHODS}/{first_afterwards}/remove"));
    }
}

#[test]
fn an_archived_workspace_whose_move_stopped_is_purged_from_both_regions_and_its_debt_is_left_once() {
    let before_the_switch = (SINGAPORE, "ALTER TABLE volumes RENAME TO away", "ALTER TABLE away RENAME TO volumes");
    let pin = "CREATE TABLE pin (id TEXT REFERENCES workspaces (id)); INSERT INTO pin SELECT id FROM workspaces";
    for (database, damage, repair) in [before_the_switch, (JAKARTA, pin, "DROP TABLE pin")] {
        let (providers, Team { app, owner, .. }) = managed_team(&[]);
        providers.take_payment(&owner, "100000", "IDR");
        owner.archive("acme");
        app.execute(database, damage);
        assert!(!app.command(MOVE).0);
        app.execute(database, repair);
        pass_days(&app, 91);
        assert!([JAKARTA, SINGAPORE].iter().all(|region| app.rows(region, "workspaces").is_empty()), "{damage}");
        assert_eq!(listed(&app, "payouts").len(), 1);
        assert!(!app.command(&format!("backup {}/copy", app.folder().display())).1.contains("being moved"));
    }
}

#[test]
fn a_move_says_which_currencies_the_other_regions_managed_account_does_not_take() {
    let (_providers, Team { app, owner, .. }) = managed_team(&["--managed-sg-singapore=midtrans:operator-key"]);
    owner.act(&format!("{METHODS}/manual/remove"), &[]);
    let (moved, output) = app.command(MOVE);
    assert!(!moved && output.contains("SGD") && !output.contains("IDR"), "{output}");
}

#[test]
fn after_a_forced_move_a_renewal_is_not_mailed_until_there_is_a_way_to_pay_it() {
    let remedies: [&dyn Fn(&Browser); 2] = [&|owner| drop(owner.act(&format!("{METHODS}/manual"), &BANK)), &|owner| {
        assert!(owner.app.command("workspace move acme --to id-jakarta").0)
    }];
    for remedy in remedies {
        let (_providers, Team { app, owner, .. }) = managed_team(&[]);
        owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("week", "").1);
        owner.act(&format!("{METHODS}/manual/remove"), &[]);
        assert!(app.command(&format!("{MOVE} --force")).0);
        pass_days(&app, 8);
        assert_eq!(app.mails_to("budi@example.com").len(), 1);
        owner.get("/dashboard/audit-log?show=mode").says("until there is a way to pay it");
        owner.get("/dashboard").says("Buyers have no way to pay");
        let held = owner.get("/dashboard/invoices").links("td.main a").remove(0);
        owner.refused(409, &format!("{held}/send"), &[]).says("would have no way to pay it");
        (0..3).for_each(|_| pass_days(&app, 5));
        owner.get(&held).omits("Past due");
        remedy(&owner);
        owner.get("/dashboard").omits("no way to pay");
        assert_eq!(app.mails_to("budi@example.com").len(), 4);
        owner.get(&held).says(&format!("Due {}", (app.now() + TimeDelta::hours(7) + days(14)).format("%-d %b %Y")));
    }
}

#[test]
fn renewals_stay_held_when_the_method_that_has_stopped_is_turned_off() {
    let (_providers, Team { app, owner, .. }) = managed_team(&[]);
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("week", "").1);
    owner.act(&format!("{METHODS}/manual/remove"), &[]);
    assert!(app.command(&format!("{MOVE} --force")).0);
    pass_days(&app, 8);
    owner.act(&format!("{METHODS}/managed/remove"), &[]);
    pass_days(&app, 7);
    assert_eq!((app.rows(SINGAPORE, "invoices").len(), app.mails_to("budi@example.com").len()), (3, 1));
    owner.get("/dashboard").says("Buyers have no way to pay");
    owner.set_mode("test");
    owner.get("/dashboard").omits("no way to pay");
    owner.set_mode("live");
    let held = owner.get("/dashboard/invoices").links("td.main a").remove(0);
    owner.act(&format!("{held}/send"), &[("to", "wei@example.com")]);
    assert_eq!(app.mails_to("wei@example.com").len(), 1);
    owner.act(&format!("{METHODS}/manual"), &BANK);
    assert_eq!(app.mails_to("budi@example.com").len(), 3);
}

#[test]
fn a_move_that_is_given_up_tells_nobody_that_managed_payments_have_stopped() {
    let (_providers, Team { app, owner, .. }) = managed_team(&[]);
    assert!(app.command(MOVE).0);
    app.execute(SINGAPORE, "UPDATE workspaces SET move_state = 'held'");
    assert!(app.command(MOVE).0);
    assert_eq!(app.subjects_to(&owner.email).iter().filter(|subject| subject.contains("have stopped")).count(), 1);
}

#[test]
fn an_order_from_before_a_move_is_settled_and_refunded_through_the_account_that_took_it() {
    for key in ["xnd_production_operator", "xnd_production_rolled"] {
        let (providers, Team { app, owner, .. }) = managed_team(&[]);
        let payment = providers.take_payment(&owner, "100000", "IDR");
        let (_, order) = providers.open_order(&owner, "7000", "IDR");
        assert!(app.command(MOVE).0);
        providers.state().orders.values_mut().for_each(|order| order.key = key.into());
        app.restart_with(|flag| flag.replace("xnd_production_operator", key));
        providers.set(&order, "paid");
        owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "10000")]);
        pass_days(&app, 1);
        assert_eq!(app.rows(SINGAPORE, "payments").len(), 2);
        assert_eq!(app.rows(SINGAPORE, "refunds")[0]["status"], "succeeded");
        assert!(app.command("ledger verify").0);
    }
}

#[test]
fn a_renewal_in_a_currency_that_a_move_has_lost_is_held_and_the_owner_is_told() {
    let (_providers, Team { app, owner, .. }) = managed_team(&["--managed-sg-singapore=midtrans:operator-key"]);
    let plan = [("name", "Club"), ("amount", "10"), ("currency", "SGD"), ("interval", "week")];
    let price = owner.act("/dashboard/plans", &plan).texts(".facts small code").remove(0);
    owner.subscribe(&owner.add_customer("Budi"), &price);
    owner.act(&format!("{METHODS}/manual/remove"), &[]);
    assert!(app.command(&format!("{MOVE} --force")).0);
    let told = app.mails_to(&owner.email).into_iter().find(|mail| mail.subject.contains("have stopped")).unwrap();
    assert!(told.text.contains("SGD") && !told.text.contains("IDR"), "{}", told.text);
    pass_days(&app, 8);
    assert_eq!((app.rows(SINGAPORE, "invoices").len(), app.mails_to("budi@example.com").len()), (2, 1));
}

#[test]
fn the_copy_that_a_stopped_move_left_behind_is_on_no_list_and_open_to_nobody() {
    let (providers, Team { app, owner, member, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(&app, 8);
    // As if the command was killed just after the switch-over: the original cannot be marked for deletion.
    app.execute(JAKARTA, "CREATE UNIQUE INDEX pinned ON workspaces (move_state)");
    app.sign_up("Nia").create_workspace("Pin");
    app.execute(JAKARTA, "UPDATE workspaces SET move_state = 'abandoned' WHERE slug = 'pin'");
    assert!(!app.command(MOVE).0);
    assert!(app.rows(JAKARTA, "workspaces").iter().any(|copy| copy["move_state"] == "held"));

    let _still_running = app.lock_as(MOVE);
    let due = listed(&app, "payouts");
    assert!(due.len() == 1 && app.pay_out(&due[0][0], "X"));
    assert!(listed(&app, "payouts").is_empty());
    assert_eq!(member.switcher(), ["acme"]);
    owner.act(&format!("/dashboard/team/members/{}/remove", member.id()), &[]);
    assert!(member.switcher().is_empty());
    member.get("/w/acme/payments").is(404);
    member.act("/dashboard/account/delete", &[("password", PASSWORD)]);
    app.run_jobs();
    assert!(app.rows(DIRECTORY, "jobs").is_empty());
}
