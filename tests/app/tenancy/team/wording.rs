//! Pages and mail about the team promise only what will happen.

use crate::support::*;

fn end_access(owner: &Browser, member: &Browser, day: &str) {
    owner.act(&format!("/dashboard/team/members/{}/access", member.id()), &[("access_until", day)]);
}

#[test]
fn an_offer_and_an_invitation_end_with_their_recipients_last_day() {
    let Team { app, owner, member, .. } = Team::start();
    end_access(&owner, &member, "2026-10-06");
    let offer = [("user_id", &*member.id()), ("password", PASSWORD)];
    owner
        .act("/dashboard/settings/workspace/transfer", &offer)
        .says("has until 7 Oct 2026, 00:00")
        .says("Expires 7 Oct");
    assert!(!app.last_mail(&member.email).text.contains("12 Oct"));

    owner.invite_until("new@example.com", "member", "2026-10-06");
    let team = owner.get("/dashboard/team");
    let resend = team.forms().into_iter().find(|form| form.action.ends_with("/resend")).unwrap();
    owner.follow(owner.send(&resend)).says("valid until 7 Oct 2026, 00:00");
}

#[test]
fn a_timezone_that_would_end_someones_access_says_so_before_and_after() {
    let Team { owner, member, .. } = Team::start();
    let settings = "/dashboard/settings/workspace";
    owner.get(settings).omits("can end it immediately");
    end_access(&owner, &member, "2026-10-05");
    owner.travel_to("2026-10-05T15:00:00Z");
    let page = owner.get(settings).says("can end it immediately");
    owner.submit(&page, settings, &[("timezone", "Pacific/Auckland")]).says("has expired");
}

#[test]
fn someone_who_loses_their_only_workspace_is_not_welcomed() {
    let Team { owner, member, .. } = Team::start();
    member.get("/dashboard");
    owner.act(&format!("/dashboard/team/members/{}/remove", member.id()), &[]);
    member.open("/dashboard").says("You have no workspace now").omits("Welcome");
}

#[test]
fn an_archive_promises_no_return_after_a_last_day() {
    let Team { app, owner, member, admin, .. } = Team::start();
    end_access(&owner, &member, "2026-11-01");
    owner.archive("acme");
    assert!(app.last_mail(&member.email).text.contains("still expires on 1 Nov 2026"));
    assert!(app.last_mail(&admin.email).text.contains("you will be back"));
}

#[test]
fn a_restore_that_comes_too_late_says_why() {
    let owner = App::start().merchant();
    let workspace = owner.workspace();
    owner.archive("acme");
    owner.travel_to("2027-02-01T00:00:00Z");
    owner.restore(&workspace).is(404).says("permanently deleted after 90 days");
}

#[test]
fn an_open_offer_shows_on_each_members_page_and_a_demotion_says_that_it_ends_it() {
    let Team { owner, member, admin, .. } = Team::start();
    owner.offer_ownership(&member);
    owner
        .get(&format!("/dashboard/team/members/{}", admin.id()))
        .says("has been offered ownership")
        .omits("Offer ownership");
    let path = format!("/dashboard/team/members/{}", member.id());
    let page = owner.get(&path).says("ends that offer");
    owner
        .submit(&page, &format!("{path}/role"), &[("role", "read_only")])
        .says("The offer of ownership to them has ended");
    let log = owner.get("/dashboard/audit-log").texts(".entries").concat();
    assert!(log.contains("Read-only") && !log.contains("read_only"), "{log}");
}

#[test]
fn a_team_search_stays_out_of_the_top_bar_and_several_invitations_are_counted() {
    let owner = App::start().merchant();
    assert_eq!(owner.get("/dashboard/team?q=oli").attributes(".topbar [name=q]", "value"), [""]);
    let three = [("emails", "a@example.com b@example.com c@example.com"), ("role", "member")];
    owner.act("/dashboard/team/invitations", &three).says("3 invitations are in");
}
