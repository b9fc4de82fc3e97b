use super::{on, page_of};
use crate::support::*;

const ONE_OWNER: &str = "Workspaces always have exactly one Owner.";

#[test]
fn the_owner_cannot_be_demoted_removed_or_leave_and_nobody_is_promoted_to_owner() {
    let Team { owner, admin, .. } = Team::start();
    let attempts = [
        (&owner, on(&owner, "role"), "admin"),
        (&owner, on(&owner, "remove"), ""),
        (&admin, on(&owner, "access"), ""),
        (&owner, "/dashboard/team/leave".into(), ""),
        (&admin, on(&owner, "role"), "member"),
        (&admin, on(&owner, "remove"), ""),
        (&owner, on(&admin, "role"), "owner"),
    ];
    for (person, action, role) in attempts {
        let page = person.refused(409, &action, &[("role", role)]).says(ONE_OWNER);
        assert_eq!(page.links("[role=alert] a"), ["/dashboard/settings/workspace/transfer"]);
    }
}

#[test]
fn an_admin_manages_only_those_below() {
    let team = Team::start();
    team.admin.act(&on(&team.member, "role"), &[("role", "admin")]);
    for peer in [&team.member, &team.admin] {
        assert!(!team.admin.get(&page_of(peer)).offers(&on(peer, "remove")));
        team.admin.refused(403, &on(peer, "role"), &[("role", "member")]);
        team.admin.refused(403, &on(peer, "remove"), &[]);
    }
    team.admin.act(&on(&team.reader, "remove"), &[]);
    assert_eq!(team.everyone().map(|person| team.role_of(person)), ["owner", "admin", "admin", ""]);
    assert_eq!(team.app.last_mail(&team.reader.email).subject, "You were removed from Acme");
}

#[test]
fn a_new_role_binds_on_the_next_request() {
    let Team { app, owner, admin, .. } = Team::start();
    let form = admin.get("/dashboard/team").form("/dashboard/team/invitations").with(&[("emails", "x@example.com")]);
    owner.submit(&owner.get(&page_of(&admin)), &on(&admin, "role"), &[("role", "read_only")]);
    app.unchanged(|| admin.send(&form)).is(403).says("Only the Owner and Admins");
    admin.get("/dashboard/team").says("Only the Owner and Admins can invite");
}

#[test]
fn a_demoted_admin_gets_no_write_in_after_the_demotion() {
    let team = Team::on(App::with(&["--rate-limits=off"]));
    for round in 0..30 {
        let demotion = team.owner.form(&on(&team.admin, "role"), &[("role", "read_only")]);
        let invitation = team
            .admin
            .form("/dashboard/team/invitations", &[("emails", &format!("x{round}@example.com")), ("role", "admin")]);
        at_once(2, |index| if index == 0 { team.owner.send(&demotion) } else { team.admin.send(&invitation) });
        let mut actions = team.app.audit_actions().into_iter().filter(|action| action != "invitation.lapsed");
        assert_eq!(actions.next_back().unwrap(), "member.role_changed");
        assert!(team.app.rows(JAKARTA, "invitations").iter().all(|invitation| invitation["state"] != "pending"));
        team.owner.act(&on(&team.admin, "role"), &[("role", "admin")]);
    }
}

#[test]
fn leaving_twice_acts_once_and_both_replies_lead_out() {
    let Team { app, reader, .. } = Team::start();
    let form = reader.get("/dashboard/team").form("/dashboard/team/leave");
    for _ in 0..2 {
        reader.follow(reader.send(&form).is(303)).at("/dashboard/workspaces/new");
    }
    assert_eq!(app.audit_count("member.left"), 1);
}

#[test]
fn demoting_an_admin_points_out_the_keys_whose_secrets_they_saw() {
    let Team { owner, admin, member, .. } = Team::start();
    let key = admin.add_key(&[]);
    let give =
        |person: &Browser, role| owner.act(&format!("/dashboard/team/members/{}/role", person.id()), &[("role", role)]);
    give(&admin, "member").says("They created 1 API key that still works");
    give(&admin, "admin").omits("still works");
    give(&member, "read_only").omits("still work");
    key.get("/customers").is(200);
}
