//! The whole server is put back to a backup.

use std::{io::Write, process::Stdio};

use super::*;
use crate::support::providers::{MIDTRANS, Providers};
use crate::support::stand_in::StandIn;

const RECOVERY: &str = "/dashboard/settings/workspace/recovery";

fn sign_in_live(person: &Browser) {
    person.sign_in();
    person.open("/w/acme?mode=live");
}

fn confirm_access(owner: &Browser) {
    owner.submit(&owner.get(RECOVERY), &format!("{RECOVERY}/confirm"), &[]);
}

fn answer_nothing_lost(app: &App, answer: &str) -> (bool, String) {
    let mut command = app.program("after-restore --nothing-lost");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(answer.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn money_that_was_paid_out_since_the_backup_is_not_due_again() {
    for days_before_backup in [0, 8] {
        let (providers, Team { app, owner, .. }) = managed_team(&[]);
        providers.take_payment(&owner, "100000", "IDR");
        pass_days(&app, days_before_backup);
        let backup = app.back_up();
        pass_days(&app, 8);
        let payout = listed(&app, "payouts").remove(0).remove(0);
        assert!(app.pay_out(&payout, "TRX-1"));
        app.restore(&backup);

        sign_in_live(&owner);
        providers.take_payment(&owner, "10000", "IDR");
        pass_days(&app, 8);
        assert!(listed(&app, "payouts").is_empty() && !app.pay_out(&payout, "TRX-2"));
        owner.get("/dashboard/balance").says("after restoring a backup");
        let record = "payouts record-sent acme --amount 97.100 --reference TRX-1";
        run(&app, record);
        for again in [record, "payouts record-sent acme --amount 971.000 --reference trx-1"] {
            refused(&app, again, "booked already");
        }
        run(&app, "payouts release --reason Reconciled");
        app.run_jobs();
        assert_eq!(Vec::from_iter(listed(&app, "payouts").iter().map(|line| &line[3])), ["Rp9.710"]);
        run(&app, "ledger verify");
    }
}

#[test]
fn money_that_was_returned_since_the_backup_is_booked_however_old_its_order() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    let payment = providers.take_payment(&owner, "100000", "IDR");
    let (_, order) = providers.open_order(&owner, "50000", "IDR");
    let mut state = providers.state();
    let underpaid = state.orders.get_mut(&order).unwrap();
    underpaid.state = "paid";
    underpaid.amount = 5000.0;
    drop(state);
    [1, 400, 8].iter().for_each(|count| pass_days(&app, *count));
    let held = listed(&app, "suspense").remove(0).remove(0);
    let backup = app.back_up();
    run(&app, &format!("suspense return {held}"));
    sign_in_live(&owner);
    owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "40.000")]);
    app.run_jobs();
    app.restore(&backup);
    app.run_jobs();

    assert!(listed(&app, "suspense").is_empty());
    let refunds = app.rows(JAKARTA, "refunds");
    assert!(refunds.iter().any(|refund| refund["amount"] == 40_000 && refund["status"] == "succeeded"), "{refunds:?}");
    run(&app, "ledger verify");
}

#[test]
fn a_mistyped_transfer_is_pointed_out_and_can_be_undone() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    app.restore(&app.back_up());
    let output = run(&app, "payouts record-sent acme --amount 971000 --reference TRX-1");
    assert!(output.contains("balance is now -Rp873.900"), "{output}");
    let payout = output.split_whitespace().skip_while(|word| *word != "mark-failed").nth(1).unwrap();
    run(&app, &format!("payouts mark-failed {payout} --reason Mistyped"));
    assert!(!run(&app, "payouts record-sent acme --amount 97100 --reference TRX-1").contains("balance"));
    run(&app, "ledger verify");
}

#[test]
fn webhooks_wait_until_the_owner_has_confirmed_the_endpoints() {
    let owner = App::with(&["--webhook-allow-private=true"]).merchant();
    let app = &owner.app;
    let receiver = StandIn::answering(&[204]);
    owner.set_mode("test");
    owner.act("/dashboard/webhooks", &[("url", &receiver.url), ("events", "plugipay.checkout_session.completed.v1")]);
    app.restore(&app.back_up());
    owner.sign_in();
    owner.set_mode("test");
    owner.take_payment("5000", "IDR");
    app.run_jobs();
    assert_eq!(receiver.calls().len(), 0);
    confirm_access(&owner);
    app.run_jobs();
    assert_eq!(receiver.calls().len(), 1);
}

#[test]
fn a_restore_under_a_wrong_clock_holds_no_later_renewal() {
    let owner = App::with(&["--clock-settle-seconds=900"]).merchant();
    let app = &owner.app;
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("week", "").1);
    app.run_jobs();
    let backup = app.back_up();
    app.advance(days(100));
    app.restore(&backup);
    app.restart_after(days(-100));
    for _ in 0..8 {
        app.run_jobs();
        app.advance(TimeDelta::hours(23));
    }
    assert_eq!(app.mails_to("budi@example.com").len(), 2);
}

#[test]
fn a_transfer_cannot_be_booked_as_sent_where_nothing_was_restored() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    refused(&app, "payouts record-sent acme --amount 500 --reference X", "only for after a restore");
    refused(&app, "payouts record-sent nobody --amount 500 --reference X", "no workspace has the slug");
}

#[test]
fn what_a_purge_left_owing_is_held_too() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    owner.archive("acme");
    [91, 1].iter().for_each(|count| pass_days(&app, *count));
    let debt = listed(&app, "payouts").remove(0).remove(0);
    app.restore(&app.back_up());
    assert!(listed(&app, "payouts").is_empty() && !app.pay_out(&debt, "TRX"));
    run(&app, "payouts record-sent acme --amount 97100 --reference TRX");
    run(&app, "payouts release");
    assert!(listed(&app, "payouts").is_empty());
}

#[test]
fn only_the_owner_gets_in_until_they_have_confirmed_the_team_and_the_keys() {
    let Team { app, owner, admin, member, .. } = Team::start();
    let [key, leaked] = [(); 2].map(|()| owner.add_key(&[]));
    let scim = owner.add_scim();
    let invitation = owner.invite("dewi@example.com", "admin");
    let checkout = owner.hosted(&owner.add_checkout("5000", "IDR"));
    app.visitor().act("/reset", &[("email", &admin.email)]);
    let reset = app.last_mail(&admin.email).link();
    let backup = app.back_up();
    let remove_admin = || owner.act(&format!("/dashboard/team/members/{}/remove", admin.id()), &[]);
    remove_admin();
    app.advance(TimeDelta::hours(2));
    app.restore(&backup);

    for person in [&owner, &admin, &member] {
        person.open("/dashboard").at("/signin");
    }
    assert_ne!(app.visitor().get(&reset).status, 200);
    admin.sign_in().is(503).says("once its Owner has confirmed").omits("Olivia");
    admin.get("/dashboard/reports/exports/customers.csv").is(503);
    admin.refused(503, "/dashboard/customers", &[("name", "Budi")]);
    key.get("/customers").fails(503, "unavailable");
    scim.send("GET /Users", "").is(503);
    app.sign_up("Dewi").post(&format!("{invitation}/accept"), &[]).is(503);
    app.visitor().pay(&checkout, "succeed").is(303);

    let mail = app.mails_to(&owner.email).into_iter().rfind(|mail| mail.subject.contains("from a backup")).unwrap();
    assert!(mail.text.contains("5 Oct 2026, 10:00") && mail.text.contains("5 Oct 2026, 12:00"), "{}", mail.text);
    owner.sign_in().says("locked out until you confirm");
    owner.open(&mail.link()).says("adi@example.com").says("dewi@example.com").says("API key").says("SCIM token");
    remove_admin();
    let newest = owner.get("/dashboard/settings/api-keys").attributes("form[action$=revoke]", "action").remove(0);
    owner.act(&newest, &[]);
    confirm_access(&owner);
    member.sign_in().is(200);
    key.get("/customers").is(200);
    leaked.get("/customers").is(401);
    app.restart();
    member.get("/dashboard").is(200);
}

#[test]
fn no_invoice_or_receipt_number_is_used_twice_however_often_the_backup_is_restored() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let customer = owner.add_customer("Budi");
    let backup = app.back_up();
    let mut numbers = std::collections::BTreeSet::new();
    for _ in 0..3 {
        owner.add_invoice(&customer);
        owner.take_payment("5000", "IDR");
        numbers.insert(app.rows(JAKARTA, "invoices")[0]["number"].to_string());
        numbers.insert(app.rows(JAKARTA, "payments")[0]["receipt_number"].to_string());
        app.advance(SECOND);
        app.restore(&backup);
        owner.sign_in();
    }
    assert!(numbers.len() == 6 && numbers.contains("\"TEST-INV-20261005030001-000001\""), "{numbers:?}");
}

#[test]
fn a_renewal_that_fell_due_since_the_backup_waits_for_the_merchant_and_later_ones_do_not() {
    let owner = App::start().merchant();
    let app = &owner.app;
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("week", "").1);
    let mailed = || app.mails_to("budi@example.com").len();
    assert_eq!(mailed(), 1);
    let backup = app.back_up();
    pass_days(app, 8);
    app.restore(&backup);
    assert_eq!(mailed(), 2);

    let overview = owner.sign_in().says("Send or void Invoice TEST-INV-2026");
    let invoice = overview.links(".rows a[href*='invoices/']").remove(0);
    owner.act(&format!("{invoice}/send"), &[]);
    owner.get("/dashboard").omits("Send or void");
    pass_days(app, 7);
    assert_eq!(mailed(), 4);
}

#[test]
fn a_refund_that_was_approved_since_the_backup_is_booked_once_and_its_request_ends() {
    for has_callback in [true, false] {
        let (providers, Team { app, owner, admin, .. }) = managed_team(&[]);
        let payment = providers.take_payment(&owner, "10.000.000", "IDR");
        owner.secure("approvals", &[("refunds_over", "1000"), ("currency", "IDR")]);
        owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "4.000.000")]);
        pass_days(&app, 1);
        let backup = app.back_up();
        admin.act(&format!("/dashboard/approvals/{}/approve", admin.requests()[0]), &[]);
        app.run_jobs();
        app.restore(&backup);

        let order = providers.state().orders.keys().next().unwrap().clone();
        if has_callback {
            providers.call_back(&order, "operator-token").is(200);
        } else {
            app.run_jobs();
        }
        sign_in_live(&owner);
        assert!(owner.requests().is_empty());
        assert_eq!(Vec::from_iter(app.rows(JAKARTA, "refunds").iter().map(|row| &row["status"])), ["succeeded"]);
        run(&app, "payouts release");
        pass_days(&app, 8);
        assert_eq!(
            (&*listed(&app, "payouts")[0][3], providers.state().orders[&order].refunds.len()),
            ("Rp5.710.000", 1)
        );
        run(&app, "ledger verify");
    }
}

#[test]
fn the_owner_records_a_lost_payment_by_its_order_id_once() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    owner.act("/dashboard/settings/payment-methods/midtrans", &MIDTRANS);
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    let rival = app.owner_of("Rudi", "Rival").workspace();
    let backup = app.back_up();
    let (_, own) = providers.open_order(&owner, "50000", "IDR");
    let (_, unpaid) = providers.open_order(&owner, "7000", "IDR");
    let (_, managed) = providers.open_order(&owner, "80", "SGD");
    let theirs = providers.add_paid_order(&rival, "xendit", "xnd_production_operator", 9000.0);
    [&own, &managed].iter().for_each(|order| providers.set(order, "paid"));
    app.restore(&backup);
    providers.call_back(&managed, "operator-token").is(200);
    assert_eq!(listed(&app, "suspense")[0][3..5], ["S$80.00", &managed]);

    sign_in_live(&owner);
    let action = format!("{RECOVERY}/payments");
    for order in [&unpaid, &theirs, "nonsense"] {
        assert_eq!(owner.refused(422, &action, &[("order_id", order)]).texts(".problem").len(), 1);
    }
    for _ in 0..2 {
        let page = owner.get(RECOVERY);
        owner.submit(&page, &action, &[("order_id", &own), ("invoice_number", "INV-000001")]).says("Rp50.000");
        owner.submit(&page, &action, &[("order_id", &format!(" {managed} "))]).says("S$80.00");
    }
    assert_eq!(app.rows(JAKARTA, "payments").len(), 2);
    assert_eq!(owner.get(&format!("/dashboard/invoices/{invoice}")).texts("h1 .badge, .heading .badge")[0], "Paid");
    owner.get("/dashboard/balance").says("S$77.68");
    assert!(listed(&app, "suspense").is_empty());
    run(&app, "ledger verify");
}

#[test]
fn a_lost_session_at_xendit_needs_its_own_id() {
    let providers = Providers::start(&[]);
    let owner = providers.app.merchant();
    owner.go_live();
    owner.act("/dashboard/settings/payment-methods/xendit", &providers::XENDIT);
    let backup = providers.app.back_up();
    let (_, order) = providers.open_order(&owner, "50000", "IDR");
    providers.set(&order, "paid");
    providers.app.restore(&backup);
    owner.sign_in();
    let action = format!("{RECOVERY}/payments");
    owner.refused(422, &action, &[("order_id", &order)]).flags("provider_ref", "session ID");
    owner.act(&action, &[("order_id", &order), ("provider_ref", &format!("ps-{order}"))]).says("Rp50.000");
}

#[test]
fn a_workspace_that_may_have_been_brought_back_since_is_not_purged_for_a_week() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let workspace = owner.workspace();
    owner.archive("acme");
    let backup = app.back_up();
    owner.restore(&workspace).is(303);
    pass_days(app, 100);
    app.restore(&backup);
    assert_eq!(count_mails(app, &owner.email, "soon be permanently deleted"), 1);
    pass_days(app, 6);
    owner.sign_in();
    owner.get("/dashboard/settings/workspaces/archived").says("Acme");
    pass_days(app, 1);
    assert!(app.rows(JAKARTA, "workspaces").is_empty());
}

#[test]
fn the_databases_know_that_they_are_restored_without_the_marker_file() {
    let Team { app, admin, .. } = Team::start();
    let backup = app.back_up();
    app.while_stopped(|| [DIRECTORY, JAKARTA, SINGAPORE].iter().for_each(|name| app.put_back(&backup, name)));
    admin.open("/dashboard").at("/signin");
    admin.sign_in().is(503);
}

#[test]
fn checking_or_listing_a_backup_leaves_it_a_backup_in_which_nothing_is_due() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(&app, 8);
    let backup = app.back_up();
    app.while_stopped(|| {
        app.put_back_all(&backup);
        let reading = ["audit verify", "ledger verify", "invoices list", "suspense list", "jobs list"];
        app.unchanged(|| reading.map(|command| run(&app, command)));
        assert!(app.unchanged(|| listed(&app, "payouts")).is_empty());
        assert!(app.unchanged(|| app.command("check")).1.contains("a restored backup"));
    });
}

#[test]
fn after_restore_marks_a_copy_that_cannot_know_and_nothing_lost_lifts_the_holds_once_confirmed() {
    let (providers, Team { app, owner, admin, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(&app, 8);
    run(&app, "after-restore --taken-at 2026-03-01T09:30:00Z");
    admin.sign_in().is(503);

    for answer in ["", "no\n"] {
        let (succeeded, output) = app.unchanged(|| answer_nothing_lost(&app, answer));
        assert!(!succeeded && output.contains("2026-03-01T09:30:00"), "{output}");
    }
    assert!(answer_nothing_lost(&app, "yes\n").0);
    admin.get("/dashboard").is(200);
    assert_eq!(listed(&app, "payouts").len(), 1);
}

#[test]
fn changing_machines_with_nothing_lost_keeps_sign_ins_and_numbers() {
    let owner = App::start().merchant();
    let app = &owner.app;
    let backup = app.back_up();
    app.while_stopped(|| {
        app.put_back_all(&backup);
        assert!(answer_nothing_lost(app, "yes\n").0);
    });
    owner.add_invoice(&owner.add_customer("Budi"));
    assert_eq!(app.rows(JAKARTA, "invoices")[0]["number"], "TEST-INV-000001");
}
