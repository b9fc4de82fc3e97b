//! Nobody can grant a higher role or a later last day than they have.

use super::*;

const LAST_DAY: &str = "2026-10-20";

/// Adi's access ends on `LAST_DAY`.
fn with_a_temporary_admin() -> Team {
    let team = Team::start();
    team.owner.act(&on(&team.admin, "access"), &[("access_until", LAST_DAY)]);
    team
}

fn last_day_of(person: &Browser) -> Value {
    let memberships = person.app.rows(JAKARTA, "memberships");
    memberships.iter().find(|row| row["user_id"] == person.id()).unwrap()["last_day"].clone()
}

#[test]
fn an_invitation_with_no_date_ends_with_its_senders_access() {
    let Team { app, admin, .. } = with_a_temporary_admin();
    let twin = app.sign_up("Twin");
    admin.act(INVITE, &[("emails", &twin.email), ("role", "admin")]).says("expires with yours, on 20 Oct 2026");
    twin.act(&accept(&app.last_mail(&twin.email).link()), &[]);
    assert_eq!(last_day_of(&twin), LAST_DAY);
    app.set_time("2026-10-20T17:00:00Z");
    assert!(twin.switcher().is_empty());
}

#[test]
fn an_invitation_with_a_later_date_is_refused() {
    let Team { admin, .. } = with_a_temporary_admin();
    let invitation = |day| [("emails", "twin@example.com"), ("role", "read_only"), ("access_until", day)];
    admin
        .refused(422, INVITE, &invitation("2026-10-21"))
        .flags("access_until", "Your own access expires on 20 Oct 2026");
    admin.act(INVITE, &invitation(LAST_DAY));
}

#[test]
fn an_invitation_follows_a_last_day_that_its_sender_is_given_afterwards() {
    let Team { app, owner, admin, .. } = Team::start();
    let twin = app.sign_up("Twin");
    let link = admin.invite(&twin.email, "admin");
    owner.act(&on(&admin, "access"), &[("access_until", LAST_DAY)]);
    twin.submit(&twin.get(&link).says("Access expires 20 Oct 2026"), &accept(&link), &[]);
    assert_eq!(last_day_of(&twin), LAST_DAY);
}

#[test]
fn an_invitation_that_would_outlast_them_cannot_be_resent() {
    let Team { owner, admin, .. } = with_a_temporary_admin();
    owner.invite("twin@example.com", "admin");
    let resend = admin.get("/dashboard/team").attributes("form[action$=resend]", "action").remove(0);
    admin.refused(409, &resend, &[]).says("Ask the Owner to resend it");
}

#[test]
fn someone_who_will_outlast_them_can_be_demoted_but_not_promoted() {
    let Team { admin, member, reader, .. } = with_a_temporary_admin();
    admin.refused(422, &on(&member, "role"), &[("role", "admin")]).flags("role", "Your own access expires");
    admin.refused(422, &on(&reader, "role"), &[("role", "member")]);
    admin.act(&on(&member, "role"), &[("role", "read_only")]);
}

#[test]
fn a_last_day_can_be_brought_forward_but_not_put_past_their_own() {
    let Team { owner, admin, member, .. } = with_a_temporary_admin();
    let access = on(&member, "access");
    owner.act(&access, &[("access_until", "2026-12-31")]);
    admin.act(&access, &[("access_until", "2026-11-30")]);
    admin.act(&access, &[("access_until", "2026-10-10")]);
    for later in ["", "2026-10-21"] {
        admin.refused(422, &access, &[("access_until", later)]).flags("access_until", "Your own access expires");
    }
    admin.act(&access, &[("access_until", LAST_DAY)]);
}

#[test]
fn while_an_approval_rule_is_on_only_the_owner_makes_admins() {
    let Team { app, owner, admin, member, .. } = Team::start();
    let twin = app.sign_up("Twin");
    let earlier = admin.invite(&twin.email, "admin");
    owner.secure("approvals", &[("refunds_over", "1000"), ("currency", "IDR")]);

    twin.get(&earlier).is(409);
    twin.refused(409, &accept(&earlier), &[]).says("only the Owner can make someone an Admin");
    admin.refused(422, INVITE, &[("emails", "new@example.com"), ("role", "admin")]).flags("role", "only the Owner");
    admin.refused(422, &on(&member, "role"), &[("role", "admin")]).flags("role", "only the Owner");
    assert_eq!(
        admin.get("/dashboard/team").attributes("form[action$=invitations] option", "value"),
        ["member", "read_only"]
    );
    owner.act(&on(&member, "role"), &[("role", "admin")]);
}
