//! Telling workspaces apart, finding one among many, and choosing which of them send email.

use crate::support::*;

const SETTINGS: &str = "/dashboard/settings/workspace";
const NOTICES: &str = "/dashboard/settings/workspace/notices";

fn edit(owner: &Browser, field: &str, value: &str) -> Page {
    owner.send(&owner.get(SETTINGS).form(SETTINGS).with(&[(field, value)]))
}

#[test]
fn the_environment_is_in_the_chip_the_switcher_and_the_title_and_staging_asks_before_going_live() {
    let owner = App::start().merchant();
    edit(&owner, "environment", "qa").is(422);
    edit(&owner, "environment", "staging").is(303);
    let page = owner.get("/dashboard/team");
    assert_eq!([page.texts(".chip .badge"), page.texts("#switcher .badge")], [["Staging"], ["Staging"]]);
    assert!(page.texts("title")[0].contains("Staging"));

    owner.complete_checklist();
    owner.refused(422, "/dashboard/activation/go-live", &[]).flags("confirm", "marked Staging");
    owner.act("/dashboard/activation/go-live", &[("confirm", "on")]);
    assert_eq!(owner.app.audit_count("workspace.went_live"), 1);
}

#[test]
fn a_prefix_goes_on_new_invoice_and_receipt_numbers_and_the_count_goes_on() {
    let owner = App::start().merchant();
    let customer = owner.add_customer("Budi");
    owner.add_invoice(&customer);
    for bad in ["test", "two words", "ABCDEFGHI"] {
        edit(&owner, "number_prefix", bad).is(422).flags("number_prefix", "letters or digits");
    }
    edit(&owner, "number_prefix", "kopi-").is(303);
    owner.add_invoice(&customer);
    owner.take_payment("5000", "IDR");
    let key = owner.add_key(&[]);
    let invoices = key.get("/invoices").data();
    assert_eq!([&invoices[0]["number"], &invoices[1]["number"]], ["TEST-KOPI-INV-000002", "TEST-INV-000001"]);
    assert!(key.get("/receipts").data()[0]["number"].as_str().unwrap().starts_with("TEST-KOPI-"));
    owner
        .open("/dashboard/search?q=test-kopi-inv-000002")
        .at(&format!("/dashboard/invoices/{}", invoices[0]["id"].as_str().unwrap()));
}

#[test]
fn the_list_has_pages_and_a_search_for_words_in_any_order() {
    let owner = App::start().merchant();
    for number in 1..=14 {
        owner.app.advance(TimeDelta::minutes(1));
        owner.create_workspace(&format!("Kafé {number:02}"));
    }
    let names = |page: &Page| page.texts("#yours li bdi");
    let first = owner.get("/dashboard/workspaces");
    let second = owner.get(first.attributes("#yours a[rel=next]", "href")[0].split('#').next().unwrap());
    assert_eq!((names(&first).len(), names(&first)[0].as_str()), (10, "Kafé 14"));
    assert_eq!(names(&second), ["Kafé 04", "Kafé 03", "Kafé 02", "Kafé 01", "Acme"]);
    assert_eq!(names(&owner.get("/dashboard/workspaces?q=07+KAFE")), ["Kafé 07"]);
    owner.get("/dashboard/workspaces?q=tea").says("No workspace matches");
}

#[test]
fn a_member_leaves_another_workspace_from_the_list_and_an_owner_cannot() {
    let Team { owner, member, workspace, .. } = Team::start();
    member.create_workspace("Beta");
    let leave = format!("/dashboard/workspaces/{workspace}/leave");
    assert!(!owner.get("/dashboard/workspaces").offers(&leave));
    owner.refused(409, &leave, &[]);
    member.submit(&member.get("/dashboard/workspaces"), &leave, &[]).says("You have left Acme");
    assert_eq!(member.switcher(), ["beta"]);
    member.refused(404, &leave, &[]);
}

#[test]
fn a_switch_keeps_the_month_and_the_dates_and_no_other_filter() {
    let owner = App::start().merchant();
    let acme = owner.workspace();
    owner.create_workspace("Beta");
    for (from, kept) in [
        ("/dashboard/reports?month=2026-10", "month=2026-10"),
        ("/dashboard/payments?from=2026-10-01&to=2026-10-05&status=succeeded", "from=2026-10-01&to=2026-10-05"),
    ] {
        let form = owner.get(from).form("/dashboard/workspaces/switch").with(&[("target", &acme)]);
        let reply = owner.send(&form).is(303);
        let location = reply.header("location");
        assert!(
            location.starts_with("/w/acme/") && location.contains(kept) && !location.contains("status"),
            "{location}"
        );
    }
}

#[test]
fn those_who_chose_it_and_can_act_are_mailed_with_the_workspace_in_the_subject_and_the_list_id() {
    let team = Team::start();
    let Team { app, owner, member, reader, workspace, .. } = &team;
    owner.act("/dashboard/settings/payment-methods/manual", &BANK);
    let key = owner.add_key(&[]);
    let is_told = || {
        let counts = || team.everyone().map(|person| app.mails_to(&person.email).len());
        let before = counts();
        // A key creates the checkout, since a person who creates one is always told about it.
        let checkout = key.call("POST /checkout-sessions", json!({ "amount": 5000, "currency": "IDR" })).data();
        app.visitor().pay(&owner.hosted(checkout["id"].as_str().unwrap()), "manual").is(303);
        let after = counts();
        [0, 1, 2, 3].map(|index| after[index] > before[index])
    };
    assert_eq!(is_told(), [true, false, false, false]);
    for person in [member, reader] {
        person.act(NOTICES, &[("wanted", "on")]);
    }
    owner.act(NOTICES, &[]);
    assert_eq!(is_told(), [false, false, true, false]);

    let mail = app.last_mail(&member.email);
    assert!(mail.subject.contains("Acme"), "{}", mail.subject);
    assert!(String::from_utf8_lossy(&mail.raw).contains(&format!("List-Id: acme <{workspace}.")));

    let before = app.mails_to(&owner.email).len();
    owner.complete_checklist();
    assert!(app.mails_to(&owner.email).len() > before, "a security notice is compulsory");
}
