//! The limits of what SCIM can change, and how transfers, restores and moves affect it.

use super::*;

#[test]
fn it_cannot_make_change_or_remove_the_owner() {
    let team = team();
    let scim = team.owner.add_scim();
    let id = scim.id_of("olivia@example.com");
    scim.refused(&format!("PATCH /Users/{id}"), json!({ "Operations": deactivation() }), 403, "");
    scim.refused(&format!("PUT /Users/{id}"), json!({ "userName": "else@example.com" }), 403, "");
    scim.refused(&format!("DELETE /Users/{id}"), Value::Null, 403, "");
    scim.refused(
        "POST /Users",
        json!({ "userName": "o", "emails": [{ "value": "olivia@example.com" }] }),
        409,
        "uniqueness",
    );
    let group = scim.add_group("Owner", &[&id, &scim.id_of("adi@example.com")]);
    team.owner.cannot_secure(422, "scim/groups", &[("group_id", &group), ("role", "owner")]);
    assert_eq!(team.role_of(&team.admin), "admin");
    team.owner.secure("scim/groups", &[("group_id", &group), ("role", "read_only")]);
    assert_eq!([&team.owner, &team.admin].map(|person| team.role_of(person)), ["owner", "read_only"]);
}

#[test]
fn it_reveals_nothing_of_an_account_outside_and_touches_no_other_workspace() {
    let team = team();
    let scim = team.owner.add_scim();
    let outsider = team.app.owner_of("Dewi", "Hers");
    assert!(scim.find("Users", r#"userName co "dewi""#).is_empty());
    let shape = |address: &str| {
        let user = scim.get(&format!("/Users/{}", scim.add_user(address)));
        (Vec::from_iter(user.as_object().unwrap().keys().cloned()), user["active"].clone())
    };
    assert_eq!(shape(&outsider.email), shape("nobody@example.com"));
    assert_eq!(team.role_of(&outsider), "");
    outsider.act(&format!("{}/accept", team.app.last_mail(&outsider.email).link()), &[]);
    scim.send(&format!("DELETE /Users/{}", scim.id_of(&outsider.email)), "").is(204);
    assert_eq!(outsider.switcher(), ["hers"]);
}

#[test]
fn what_was_made_by_hand_keeps_one_id_through_acceptance_and_ends_as_any_departure_does() {
    let Team { app, owner, admin, .. } = team();
    let scim = owner.add_scim();
    let budi = app.sign_up("Budi");
    let link = admin.invite(&budi.email, "admin");
    let id = scim.id_of(&budi.email);
    budi.act(&format!("{link}/accept"), &[]);
    let friend = budi.invite("friend@example.com", "admin");
    let key = budi.add_key(&[]);
    scim.patch(&format!("/Users/{id}"), deactivation());
    app.visitor().get(&friend).is(410);
    key.get("/customers").is(200);
    owner.get("/dashboard").says("Roll or keep the API key");
    assert!(budi.switcher().is_empty());
}

#[test]
fn someone_who_leaves_declines_or_runs_out_of_days_shows_as_inactive_and_a_rename_does_not_bring_them_back() {
    let Team { app, owner, admin, member, reader, .. } = team();
    let scim = owner.add_scim();
    let budi = app.sign_up("Budi");
    scim.add_user(&budi.email);
    budi.act(&format!("{}/decline", app.last_mail(&budi.email).link()), &[]);
    member.act("/dashboard/team/leave", &[]);
    owner.act(&member_page(&reader, "access"), &[("access_until", "2100-01-05")]);
    app.advance(days(3));
    let invited = app.rows(JAKARTA, "invitations").len();
    for person in [&budi, &member, &reader] {
        let user = format!("/Users/{}", scim.id_of(&person.email));
        assert_eq!(scim.get(&user)["active"], false);
        assert_eq!(scim.patch(&user, json!([{ "op": "add", "path": "displayName", "value": "X" }]))["active"], false);
    }
    assert_eq!(app.rows(JAKARTA, "invitations").len(), invited);
    admin.act("/dashboard/account/delete", &[("password", PASSWORD)]);
    app.run_jobs();
    assert!(scim.find("Users", r#"userName sw "adi""#).is_empty());
}

#[test]
fn an_invitation_follows_a_corrected_address() {
    let Team { app, owner, .. } = team();
    let scim = owner.add_scim();
    let id = scim.add_user("bdui@example.com");
    let link = app.last_mail("bdui@example.com").link();
    scim.call(&format!("PUT /Users/{id}"), json!({ "userName": "budi@example.com" }));
    app.visitor().get(&link).is(410);
    app.visitor().get(&app.last_mail("budi@example.com").link()).says("Olivia");
}

#[test]
fn the_token_is_shown_once_and_ends_when_replaced_or_revoked() {
    let Team { app, owner, admin, .. } = team();
    let first = owner.add_scim();
    let second = owner.add_scim();
    first.refused("GET /Users", Value::Null, 401, "");
    second.get("/Users");
    assert!(
        !owner.get(SECURITY).says("last used on").body.contains(&second.token)
            && !app.dump(JAKARTA).contains(&second.token)
    );
    owner.secure("scim/revoke", &[]);
    second.refused("GET /Users", Value::Null, 401, "");
    assert!(was_told(&admin, "A SCIM token was created") && app.audit_count("scim_token.revoked") == 1);
}

#[test]
fn the_token_outlasts_a_transfer_and_a_move_but_not_its_makers_right_to_invite() {
    for (verb, input) in
        [("remove", ("", "")), ("role", ("role", "member")), ("access", ("access_until", "2100-01-05"))]
    {
        let Team { app, owner, admin, .. } = team();
        let scim = owner.add_scim();
        hand_over(&owner, &admin);
        admin.get(SECURITY).says("A former Owner created it");
        if verb == "remove" {
            operator(&app, "workspace move acme --to sg-singapore");
        }
        scim.add_user("own.second.address@example.com");
        let link = app.last_mail("own.second.address@example.com").link();
        admin.act(&member_page(&owner, verb), &[input]);
        app.advance(days(3));
        scim.refused("GET /Users", Value::Null, 401, "");
        app.visitor().get(&link).is(410);
        assert!(was_told(&admin, "Take over the security") && was_told(&admin, "SCIM has stopped in Acme"), "{verb}");
    }
}

#[test]
fn after_a_restore_a_new_token_finds_the_same_users() {
    let Team { owner, workspace, .. } = team();
    let id = owner.add_scim().add_user("budi@example.com");
    owner.get("/dashboard/settings/workspace/archive").says("The token will be permanently revoked");
    owner.archive("acme");
    owner.restore(&workspace).is(303);
    let scim = owner.add_scim();
    assert_eq!(scim.get(&format!("/Users/{id}"))["active"], false);
    assert_eq!(
        scim.patch(&format!("/Users/{id}"), json!([{ "op": "replace", "value": { "active": true } }]))["active"],
        true
    );
}

#[test]
fn the_same_user_sent_twice_at_once_is_made_once() {
    let Team { app, owner, .. } = team();
    let scim = owner.add_scim();
    let mut statuses = at_once(4, |_| scim.send("POST /Users", r#"{"userName": "budi@example.com"}"#).status);
    statuses.sort();
    assert_eq!((statuses, app.mails_to("budi@example.com").len()), (vec![201, 409, 409, 409], 1));
}

#[test]
fn its_own_invitations_pass_to_whoever_replaces_the_token_and_are_named_to_them() {
    let Team { owner, admin, .. } = team();
    let by_hand = owner.invite("olivia.again@example.com", "admin");
    let id = owner.add_scim().add_user("new@corp.example");
    hand_over(&owner, &admin);
    let scim = admin.add_scim();
    assert!(
        admin
            .app
            .last_mail(&admin.email)
            .text
            .lines()
            .any(|line| line == "Still invited by the earlier token: new@corp.example")
    );
    admin.act(&member_page(&owner, "remove"), &[]);
    assert_eq!(scim.get(&format!("/Users/{id}"))["active"], true);
    admin.app.sign_up("Olivia.Again").open(&by_hand).says("no longer valid");
}

#[test]
fn during_a_move_a_provider_can_read_and_is_told_to_send_its_changes_again() {
    let Team { app, owner, member, .. } = team();
    let scim = owner.add_scim();
    let route = format!("PATCH /Users/{}", scim.id_of(&member.email));
    let leaving = json!({ "Operations": deactivation() });
    app.execute(JAKARTA, "UPDATE workspaces SET move_state = 'held'");
    assert_eq!(scim.get("/Users")["totalResults"], 4);
    scim.refused(&route, leaving.clone(), 503, "");
    assert_eq!(scim.send(&route, leaving.to_string()).header("retry-after"), "5");
    operator(&app, "workspace move acme --to sg-singapore");
    assert_eq!(scim.call(&route, leaving)["active"], false);
}
