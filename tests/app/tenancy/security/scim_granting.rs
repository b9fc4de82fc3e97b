//! A token gives only what its maker could give now, and never undoes a last day.

use super::*;

fn activation() -> Value {
    json!([{ "op": "replace", "path": "active", "value": true }])
}

fn last_day_of(person: &Browser) -> Value {
    let memberships = person.app.rows(JAKARTA, "memberships");
    memberships.iter().find(|row| row["user_id"] == person.id()).unwrap()["last_day"].clone()
}

/// Olivia made the token and a group of Admins, and then handed the workspace to Adi.
fn made_by_a_former_owner() -> (Team, Scim, String) {
    let team = team();
    let scim = team.owner.add_scim();
    let group = scim.add_group("Admins", &[]);
    team.owner.secure("scim/groups", &[("group_id", &group), ("role", "admin")]);
    hand_over(&team.owner, &team.admin);
    (team, scim, group)
}

fn add_to(scim: &Scim, group: &str, user: &str) {
    scim.patch(&format!("/Groups/{group}"), json!([{ "op": "add", "path": "members", "value": [{ "value": user }] }]));
}

#[test]
fn its_invitations_end_with_its_makers_access() {
    let (Team { app, owner, admin, .. }, scim, _) = made_by_a_former_owner();
    admin.act(&member_page(&owner, "access"), &[("access_until", "2100-01-31")]);
    let twin = app.sign_up("Twin");
    scim.add_user(&twin.email);
    twin.act(&format!("{}/accept", app.last_mail(&twin.email).link()), &[]);
    assert_eq!(last_day_of(&twin), "2100-01-31");
}

#[test]
fn a_role_that_its_maker_could_not_give_is_withheld_and_the_owner_is_told() {
    let limits: [fn(&Team); 2] = [
        |team| drop(team.admin.act(&member_page(&team.owner, "access"), &[("access_until", "2100-01-31")])),
        |team| drop(team.admin.secure("approvals", &[("refunds_over", "1000"), ("currency", "IDR")])),
    ];
    for limit in limits {
        let (team, scim, group) = made_by_a_former_owner();
        limit(&team);
        add_to(&scim, &group, &scim.id_of(&team.member.email));
        assert_eq!(team.role_of(&team.member), "member");
        assert!(
            was_told(&team.admin, "SCIM could not set a role") && team.app.audit_count("scim_user.role_withheld") == 1
        );
    }
}

#[test]
fn an_admins_token_cannot_demote_another_admin_but_can_deactivate_them() {
    let (team, scim, group) = made_by_a_former_owner();
    let mei = scim.id_of(&team.member.email);
    add_to(&scim, &group, &mei);
    scim.patch(&format!("/Groups/{group}"), json!([{ "op": "remove", "path": "members" }]));
    assert_eq!(team.role_of(&team.member), "admin");
    scim.patch(&format!("/Users/{mei}"), deactivation());
    assert_eq!(team.role_of(&team.member), "");
}

#[test]
fn deactivating_and_activating_someone_does_not_take_their_last_day_away() {
    let Team { app, owner, member, .. } = team();
    let scim = owner.add_scim();
    owner.act(&member_page(&member, "access"), &[("access_until", "2100-01-31")]);
    let user = format!("/Users/{}", scim.id_of(&member.email));
    scim.patch(&user, deactivation());
    scim.patch(&user, activation());
    let invitation = app.mails_to(&member.email).into_iter().rfind(|mail| mail.subject.contains("invited you"));
    member.act(&format!("{}/accept", invitation.unwrap().link()), &[]);
    assert_eq!(last_day_of(&member), "2100-01-31");
}

#[test]
fn someone_whose_last_day_has_passed_is_not_invited_again_however_they_are_sent() {
    let Team { app, owner, member, .. } = team();
    let scim = owner.add_scim();
    owner.act(&member_page(&member, "access"), &[("access_until", "2100-01-05")]);
    let user = format!("/Users/{}", scim.id_of(&member.email));
    app.advance(days(3));
    app.run_jobs();
    let invitations = app.rows(JAKARTA, "invitations");

    assert_eq!(scim.patch(&user, activation())["active"], false);
    scim.send(&format!("DELETE {user}"), "").is(204);
    assert_eq!(scim.call("POST /Users", json!({ "userName": member.email }))["active"], false);
    assert_eq!(app.rows(JAKARTA, "invitations"), invitations);
    member.join(&owner, "member");
    assert!(last_day_of(&member).is_null());
}
