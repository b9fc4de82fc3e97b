use super::{INVITE, accept};
use crate::support::*;

fn button(owner: &Browser, verb: &str) -> String {
    owner
        .get("/dashboard/team")
        .forms()
        .into_iter()
        .map(|form| form.action)
        .find(|action| action.ends_with(verb))
        .unwrap()
}

#[test]
fn a_newcomer_signs_up_returns_to_the_invitation_and_is_verified_by_accepting() {
    let app = App::start();
    let link = app.owner_of("Olivia", "Acme").invite("Dewi.Test@Example.com", "member");
    let dewi = app.visitor();
    let sign_up = dewi.get(&link).says("Join Acme").links("main a.primary").remove(0);
    let back = dewi.submit(&dewi.get(&sign_up), "/signup", &[("name", "Dewi"), ("password", PASSWORD)]).at(&link);
    dewi.submit(&back, &accept(&link), &[]).says("You have joined Acme").omits("Please verify");
    assert_eq!(dewi.switcher(), ["acme"]);
}

#[test]
fn the_link_is_nowhere_but_in_the_mail() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let page = owner.act(INVITE, &[("emails", "dewi@example.com"), ("role", "member")]);
    let while_queued = owner.app.dump(JAKARTA);
    let token = &owner.app.last_mail("dewi@example.com").link()["/invitations/".len()..][..32];
    assert!(![page.body, while_queued, owner.get("/dashboard/audit-log.csv").body].concat().contains(token));
}

#[test]
fn a_pasted_list_gets_a_result_for_each_and_no_second_row() {
    let Team { app, owner, .. } = Team::start();
    owner.invite("old@example.com", "member");
    let pasted = "New One <new@example.com>; MEI@example.com\r\nOld@Example.com\tnew@example.com, two@example.com";
    let page = owner.act(INVITE, &[("emails", pasted), ("role", "admin")]);
    assert_eq!(page.texts(".rows li .badge"), ["Invited", "Already a member", "Already invited", "Invited"]);
    assert_eq!(app.rows(JAKARTA, "invitations").iter().filter(|row| row["state"] == "pending").count(), 3);
    owner
        .refused(422, INVITE, &[("emails", "Mei@Example.com"), ("role", "member")])
        .flags("emails", "already a member");
    owner.refused(422, INVITE, &[("emails", "OLD@example.com"), ("role", "member")]).flags("emails", "already invited");
}

#[test]
fn a_bad_list_or_role_invites_nobody() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let page = owner.refused(422, INVITE, &[("emails", "good@example.com, bad@"), ("role", "owner")]);
    assert_eq!(
        page.flags("emails", "“bad@”").flags("role", "Choose").form(INVITE).get("emails"),
        "good@example.com, bad@"
    );
    owner.refused(422, INVITE, &[("emails", &addresses("a", 101)), ("role", "member")]).flags("emails", "at most 100");
}

fn addresses(prefix: &str, count: usize) -> String {
    (0..count).map(|number| format!("{prefix}{number}@example.com\n")).collect()
}

#[test]
fn a_person_may_invite_twenty_a_day_until_verified_and_then_five_hundred() {
    let owner = App::start().owner_of("Olivia", "Acme");
    owner.act(INVITE, &[("emails", &addresses("a", 20)), ("role", "member")]);
    owner.create_workspace("Beta");
    owner.refused(429, INVITE, &[("emails", "b@example.com"), ("role", "member")]).says("the limit is 20");
    owner.verify();
    for prefix in ["c", "d", "e", "f", "g"] {
        owner.act(INVITE, &[("emails", &addresses(prefix, 100)), ("role", "member")]);
    }
    owner.post(INVITE, &[("emails", "h@example.com"), ("role", "member")]).is(429).says("the limit is 500");
    owner.app.advance(days(1));
    owner.act(INVITE, &[("emails", "h@example.com"), ("role", "member")]);
}

#[test]
fn invitations_that_could_not_be_saved_use_none_of_the_allowance() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let twenty = [("emails", &*addresses("a", 20)), ("role", "member")];
    let form = owner.form(INVITE, &twenty);
    owner.app.execute(JAKARTA, "ALTER TABLE audit_entries RENAME TO mislaid");
    owner.send(&form).is(503);
    owner.app.execute(JAKARTA, "ALTER TABLE mislaid RENAME TO audit_entries");
    owner.send(&form).is(303);
    owner.refused(429, INVITE, &[("emails", "b@example.com"), ("role", "member")]);
}

#[test]
fn a_workspace_holds_a_thousand_members() {
    let app = App::start();
    let owner = app.owner_of("Olivia", "Acme");
    let last = app.sign_up("Last");
    let late = app.sign_up("Late");
    let late_link = owner.invite(&late.email, "member");
    let workspace = owner.workspace();
    let others: Vec<_> = (0..998).map(|number| format!("('{workspace}', 'usr_{number:026}', 'member', 0)")).collect();
    app.execute(
        JAKARTA,
        &format!("INSERT INTO memberships (workspace_id, user_id, role, joined_at) VALUES {}", others.join(", ")),
    );
    last.join(&owner, "member");
    late.refused(409, &accept(&late_link), &[]).says("1,000 members");
    owner.refused(409, INVITE, &[("emails", "more@example.com"), ("role", "member")]).says("1,000 members");
}

#[test]
fn someone_who_ignores_the_link_is_offered_the_invitation_once_verified() {
    let app = App::start();
    let owner = app.owner_of("Olivia", "Acme");
    owner.invite("dewi@example.com", "admin");
    let dewi = app.sign_up("Dewi").unverified();
    dewi.open("/dashboard").omits("Acme");
    let action = format!(
        "/dashboard/invitations/{}/{}/accept",
        owner.workspace(),
        app.rows(JAKARTA, "invitations")[0]["id"].as_str().unwrap()
    );
    dewi.refused(404, &action, &[]);
    dewi.verify();
    dewi.submit(&dewi.open("/dashboard").says("Your invitations"), &action, &[]);
    assert_eq!(dewi.switcher(), ["acme"]);
}

#[test]
fn another_account_is_told_so_and_can_change_account_without_spending_the_link() {
    let app = App::start();
    let mut browser = app.owner_of("Olivia", "Acme");
    let dewi = app.sign_up("Dewi");
    let link = browser.invite(&dewi.email, "member");
    for verb in ["accept", "decline"] {
        browser.refused(403, &format!("{link}/{verb}"), &[]);
    }
    browser.submit(&browser.get(&link).says("for another email").says("Change account"), "/signout", &[]);
    browser.email = dewi.email;
    browser.submit(&browser.sign_in().at(&link), &accept(&link), &[]).says("You have joined");
}

#[test]
fn an_invitation_lasts_seven_days_and_a_resend_starts_seven_more() {
    let app = App::start();
    let owner = app.owner_of("Olivia", "Acme");
    let early = app.sign_up("Early");
    let late = app.sign_up("Late");
    let early_link = owner.invite(&early.email, "member");
    let old_link = owner.invite(&late.email, "member");
    app.advance(days(7) - SECOND);
    early.act(&accept(&early_link), &[]);
    app.advance(SECOND * 2);
    late.refused(410, &accept(&old_link), &[]).says("expired");
    app.advance(days(1));
    owner.get("/dashboard/team").says("Expired");
    owner.act(&button(&owner, "resend"), &[]);
    app.advance(days(6));
    late.get(&old_link).is(410).says("newer invitation");
    late.act(&accept(&app.last_mail(&late.email).link()), &[]).says("You have joined");
}

#[test]
fn a_person_can_be_invited_again_however_the_last_invitation_ended() {
    let team = Team::start();
    let app = &team.app;
    let owner = &team.owner;
    for (ending, reason) in [
        ("expiry", "newer invitation"),
        ("decline", "declined"),
        ("revocation", "revoked"),
        ("removal", "accepted already"),
    ] {
        let dewi = app.sign_up(ending);
        let old = owner.invite(&dewi.email, "admin");
        match ending {
            "expiry" => app.advance(days(8)),
            "decline" => drop(dewi.act(&format!("{old}/decline"), &[])),
            "revocation" => drop(owner.act(&button(owner, "revoke"), &[])),
            _ => drop((
                dewi.act(&accept(&old), &[]),
                owner.act(&format!("/dashboard/team/members/{}/remove", dewi.id()), &[]),
            )),
        }
        let new = owner.invite(&dewi.email, "read_only");
        dewi.get(&old).is(410).says(reason);
        dewi.refused(410, &accept(&old), &[]).says(reason);
        dewi.act(&accept(&new), &[]);
        assert_eq!(team.role_of(&dewi), "read_only");
    }
}

#[test]
fn accepting_many_times_at_once_makes_one_membership_and_one_entry() {
    let app = App::start();
    let owner = app.owner_of("Olivia", "Acme");
    let dewi = app.sign_up("Dewi");
    let action = accept(&owner.invite(&dewi.email, "member"));
    let tabs = [dewi.form(&action, &[]), dewi.form(&action, &[])];
    at_once(6, |index| dewi.send(&tabs[index % 2]).is(303));
    assert_eq!((app.rows(JAKARTA, "memberships").len(), app.audit_count("invitation.accepted")), (2, 1));
}

#[test]
fn of_an_accept_and_a_revoke_at_once_only_one_acts() {
    let team = Team::on(App::with(&["--rate-limits=off"]));
    let dewi = team.app.sign_up("Dewi");
    for _ in 0..10 {
        let accepting = dewi.form(&accept(&team.owner.invite(&dewi.email, "member")), &[]);
        let revoking = team.owner.form(&button(&team.owner, "revoke"), &[]);
        let statuses =
            at_once(2, |index| if index == 0 { dewi.send(&accepting) } else { team.owner.send(&revoking) }.status);
        assert_eq!(statuses, if team.role_of(&dewi).is_empty() { [410, 303] } else { [303, 409] });
        dewi.post("/dashboard/team/leave", &[]);
    }
}

#[test]
fn the_link_of_an_archived_or_purged_workspace_explains_itself_and_spoils_no_other() {
    let app = App::start();
    let owner = app.owner_of("Olivia", "Acme");
    let dewi = app.sign_up("Dewi");
    let doomed = owner.invite(&dewi.email, "member");
    owner.archive("acme");
    dewi.get(&doomed).is(410).says("archived");
    dewi.refused(410, &accept(&doomed), &[]).says("archived");
    app.advance(days(89));
    let healthy = app.owner_of("Other", "Beta").invite(&dewi.email, "member");
    app.advance(days(2));
    app.run_jobs();
    dewi.sign_in();
    dewi.get(&doomed).is(410).says("has been deleted");
    dewi.act(&accept(&healthy), &[]).says("You have joined Beta");
}
