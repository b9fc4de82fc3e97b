//! A deactivation takes effect even when the rest of its request is invalid.

use super::*;

#[test]
fn a_deactivation_ends_access_whatever_else_in_the_call_is_wrong() {
    let team = team();
    let scim = team.owner.add_scim();
    for (person, address) in [(&team.member, "adi@example.com"), (&team.reader, "not an address")] {
        let route = format!("PUT /Users/{}", scim.id_of(&person.email));
        let user = |active| json!({ "userName": person.email, "active": active, "emails": [{ "value": address }] });
        assert!(scim.send(&route, user(true).to_string()).status >= 400);
        assert_eq!(scim.call(&route, user(false))["active"], false);
        assert_eq!(team.role_of(person), "");
    }
}

#[test]
fn a_deactivation_ends_access_though_the_rest_of_the_call_cannot_be_read() {
    let team = team();
    let scim = team.owner.add_scim();
    let guest = team.app.sign_up("Gita");
    guest.join(&team.owner, "member");
    let patch =
        |other: Value, active| json!({ "Operations": [other, { "op": "Replace", "value": { "active": active } }] });
    let calls: [(_, _, &dyn Fn(&'static str) -> Value); 4] = [
        (&guest, "PATCH", &|active| patch(json!({ "op": "replace", "value": "x" }), active)),
        (&team.admin, "PUT", &|active| json!({ "userName": "adi", "externalId": 7, "active": active })),
        (&team.member, "PATCH", &|active| patch(json!({ "op": "add", "path": "displayName", "value": [] }), active)),
        (&team.reader, "PATCH", &|active| patch(json!({ "op": "replace", "path": "userName", "value": "" }), active)),
    ];
    for (person, method, body) in calls {
        let route = format!("{method} /Users/{}", scim.id_of(&person.email));
        scim.refused(&route, body("True"), 400, "invalidValue");
        assert_eq!(scim.call(&route, body("False"))["active"], false);
        assert_eq!(team.role_of(person), "");
        scim.refused(&route, body("False"), 400, "invalidValue");
    }
}

#[test]
fn a_patch_that_is_too_long_does_nothing_but_deactivate() {
    let team = team();
    let scim = team.owner.add_scim();
    let route = format!("PATCH /Users/{}", scim.id_of(&team.member.email));
    let patch = |active: bool| {
        let mut operations = vec![json!({ "op": "add", "path": "displayName", "value": "Renamed" }); 1000];
        operations.push(json!({ "op": "replace", "path": "active", "value": active }));
        json!({ "Operations": operations })
    };
    scim.refused(&route, patch(true), 400, "invalidValue");
    assert_ne!(scim.call(&route, patch(false))["displayName"], "Renamed");
    assert_eq!(team.role_of(&team.member), "");
}

#[test]
fn deactivating_an_address_that_a_member_has_since_moved_to_ends_that_member() {
    for declines in [false, true] {
        let mut team = team();
        let scim = team.owner.add_scim();
        let id = scim.add_user("mei@corp.example");
        let invitation = team.app.last_mail("mei@corp.example").link();
        team.member.act("/dashboard/account/email", &[("email", "mei@corp.example"), ("password", PASSWORD)]);
        team.member.email = "mei@corp.example".into();
        team.member.verify();
        declines.then(|| team.member.act(&format!("{invitation}/decline"), &[]));
        scim.patch(&format!("/Users/{id}"), deactivation());
        assert_eq!(team.role_of(&team.member), "");
    }
}

#[test]
fn a_deactivation_is_found_however_its_path_names_the_whole_user() {
    let team = team();
    let (scim, urn) = (team.owner.add_scim(), "urn:ietf:params:scim:schemas:core:2.0:User");
    for (person, operation) in [
        (&team.admin, json!({ "op": "replace", "path": "", "value": { "active": false } })),
        (&team.member, json!({ "op": "replace", "path": urn, "value": { "active": false } })),
        (&team.reader, json!({ "op": "replace", "path": null, "value": { urn: { "active": false } } })),
    ] {
        scim.patch(&format!("/Users/{}", scim.id_of(&person.email)), json!([operation]));
        assert_eq!(team.role_of(person), "");
    }
}

#[test]
fn an_operation_that_lacks_its_value_removes_nothing_and_undoes_no_deactivation() {
    let team = team();
    let scim = team.owner.add_scim();
    let id = scim.id_of(&team.member.email);
    let user = format!("/Users/{id}");
    let group = format!("/Groups/{}", scim.add_group("Staff", &[&id]));
    for (path, op, attribute) in [(&group, "replace", "members"), (&user, "add", "displayName")] {
        let patch = json!({ "Operations": [{ "op": op, "path": attribute }] });
        scim.refused(&format!("PATCH {path}"), patch, 400, "invalidValue");
    }
    scim.patch(&group, json!([{ "op": "replace", "path": "members", "value": null }]));
    assert!(scim.get(&group)["members"][0].is_null());
    scim.patch(&user, json!([deactivation()[0], { "op": "replace", "path": "active" }]));
    assert_eq!(team.role_of(&team.member), "");
}

#[test]
fn a_group_that_still_names_a_deleted_user_is_taken_without_them() {
    let team = team();
    let scim = team.owner.add_scim();
    let [demoted, quitter, dropped] = [&team.admin, &team.member, &team.reader].map(|each| scim.id_of(&each.email));
    let group = scim.add_group("Leads", &[&demoted, &quitter]);
    team.owner.secure("scim/groups", &[("group_id", &group), ("role", "admin")]);
    team.member.act("/dashboard/account/delete", &[("password", PASSWORD)]);
    team.app.run_jobs();
    scim.send(&format!("DELETE /Users/{dropped}"), "").is(204);
    let stale = json!({ "displayName": "Leads", "members": [{ "value": quitter }, { "value": dropped }] });
    assert!(scim.call(&format!("PUT /Groups/{group}"), stale)["members"][0].is_null());
    assert_eq!(team.role_of(&team.admin), "read_only");
}
