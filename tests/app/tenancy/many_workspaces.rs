//! A page reads only a person's recent workspaces. Nothing may depend on whether one is among them.

use chrono::TimeDelta;

use crate::support::*;

const COOKIE: &str = "plugipay_active_workspace";
const SETTINGS: &str = "/dashboard/settings/workspace";

/// Creates enough workspaces that Acme drops out of the recent ones.
fn make_acme_least_recent(person: &Browser) {
    for number in 1..=13 {
        person.app.advance(TimeDelta::minutes(1));
        person.create_workspace(&format!("Shop {number:02}"));
    }
    assert!(!listed(person).contains(&"Acme".into()));
}

fn listed(person: &Browser) -> Vec<String> {
    person.get("/dashboard/team").is(200).texts("#switcher bdi")
}

fn open_now(person: &Browser) -> String {
    person.get("/dashboard/team").is(200).texts(".chip bdi").concat()
}

#[test]
fn the_switcher_has_the_recent_ones_and_leads_to_the_rest() {
    let owner = App::start().merchant();
    let leads_to_all = || owner.get("/dashboard/team").texts("#switcher a").contains(&"All workspaces".into());
    assert!(!leads_to_all());
    make_acme_least_recent(&owner);
    assert!(leads_to_all());
    assert_eq!(
        listed(&owner),
        (9..=13).rev().chain(2..9).map(|number| format!("Shop {number:02}")).collect::<Vec<_>>()
    );
    assert_eq!(owner.get("/dashboard/team").texts("#switcher .group")[0], "Recent");
    let rest = owner.get("/dashboard/team").attributes("#switcher form", "data-rest").concat();
    assert_eq!(owner.get(&rest).texts("button[name=target] bdi").len(), 14);
    let all = owner.get("/dashboard/workspaces");
    assert_eq!((all.texts("#switcher bdi").len(), all.texts("main .rows [name=target]").len()), (12, 9));

    owner.app.execute(JAKARTA, "UPDATE workspaces SET requires_second_factor = TRUE");
    assert_eq!(owner.get(&rest).texts("button[name=target] bdi").len(), 14);
}

#[test]
fn an_unlisted_one_is_reached_by_a_switch_a_link_a_held_form_and_a_new_browser() {
    let owner = App::start().merchant();
    let acme = owner.workspace();
    let form = owner.get(SETTINGS).form(SETTINGS);
    make_acme_least_recent(&owner);
    let shop = owner.workspace();
    owner.send(&form).is(409).says("Switch back and save");
    owner.switch_to(&acme);
    assert_eq!(open_now(&owner), "Acme");
    assert!(listed(&owner).contains(&"Acme".into()));

    owner.set_cookie(COOKIE, "");
    assert_eq!(owner.get("/dashboard/team").omits("no longer open").texts(".chip bdi"), ["Acme"]);
    owner.switch_to(&shop);
    assert_eq!(owner.open("/w/acme/team").texts(".chip bdi"), ["Acme"]);
}

#[test]
fn the_open_one_and_the_one_just_left_are_listed_though_all_were_used_today() {
    let owner = App::start().merchant();
    let acme = owner.workspace();
    make_acme_least_recent(&owner);
    let shop = owner.workspace();
    for workspace in [&acme, &shop] {
        owner.app.advance(TimeDelta::minutes(1));
        owner.switch_to(workspace);
    }
    owner.app.advance(TimeDelta::minutes(1));
    let seats = owner.app.rows(JAKARTA, "memberships");
    assert!(listed(&owner).contains(&"Acme".into()));
    assert_eq!(owner.app.rows(JAKARTA, "memberships"), seats, "looking at a page is no switch");

    owner.switch_to(&acme);
    owner.app.execute(JAKARTA, &format!("UPDATE memberships SET last_active_at = 0 WHERE workspace_id = '{acme}'"));
    owner.set_cookie(COOKIE, "");
    assert_eq!(owner.get("/dashboard/team").texts("#switcher [aria-current] bdi"), ["Acme"]);
}

#[test]
fn signing_in_does_not_lead_back_to_what_a_script_asked_for() {
    let owner = App::start().merchant();
    for path in ["/dashboard/workspaces/choices", "/dashboard/customers/matches?q=a"] {
        owner.post("/signout", &[]).is(303);
        owner.get("/dashboard/team").is(303);
        owner.request("GET", path, &[("x-requested-with", "fetch")], "").is(303);
        assert_eq!(owner.sign_in().path, "/dashboard/team");
    }
}

#[test]
fn the_cookie_opens_no_workspace_that_is_not_theirs() {
    let Team { app, owner, admin, workspace, .. } = Team::start();
    make_acme_least_recent(&admin);
    owner.offer_ownership(&admin);
    owner.act(&format!("/dashboard/team/members/{}/remove", admin.id()), &[]);
    for theirs in [workspace, app.owner_of("Other", "Beta").workspace()] {
        admin.set_cookie(COOKIE, &theirs);
        let page = admin.get("/dashboard/team");
        assert_eq!(page.texts(".chip bdi"), ["Shop 13"]);
        assert!(!page.body.contains("Acme") && !page.body.contains("Beta"));
    }
}

#[test]
fn an_unlisted_one_can_be_offered_and_restored() {
    let Team { owner, admin, workspace, .. } = Team::start();
    make_acme_least_recent(&admin);
    owner.offer_ownership(&admin);
    admin.get("/dashboard/team").says("Review the transfer");

    owner.archive("acme");
    make_acme_least_recent(&owner);
    owner.get("/dashboard/settings/workspaces/archived").says("Acme");
    owner.restore(&workspace).is(303);
    assert_eq!(open_now(&owner), "Acme");
}
