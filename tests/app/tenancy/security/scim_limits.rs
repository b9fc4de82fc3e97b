//! Filters, patches and syncs at and past their limits.

use rand::{SeedableRng, rngs::StdRng, seq::IndexedRandom};

use super::*;

#[test]
fn a_first_sync_of_a_thousand_people_is_accepted_at_once_and_invited_within_each_days_limit() {
    let app = App::start();
    let owner = app.owner_of("Olivia", "Acme");
    owner.verify();
    let scim = owner.add_scim();
    let ids = Vec::from_iter((0..1000).map(|number| scim.add_user(&format!("person{number}@example.com"))));
    let group = scim.add_group("Staff", &Vec::from_iter(ids.iter().map(String::as_str)));
    owner
        .secure("scim/groups", &[("group_id", &group), ("role", "member")])
        .says("500. The day's invitations are used up");
    assert_eq!(app.rows(JAKARTA, "invitations").len(), 500);
    let pages =
        (0..11).map(|page| scim.get(&format!("/Users?startIndex={}&count=100&attributes=active", page * 100 + 1)));
    let listed = Vec::from_iter(pages.flat_map(|page| page["Resources"].as_array().unwrap().clone()));
    assert!(
        listed.len() == 1001
            && listed[1..].iter().zip(&ids).all(|(user, id)| user["id"] == *id && user["active"] == true)
    );

    scim.patch(&format!("/Users/{}", ids[999]), json!([{ "op": "replace", "value": { "active": false } }]));
    app.advance(days(1) + SECOND * 60);
    app.run_jobs();
    let invitations = app.rows(JAKARTA, "invitations");
    assert!(invitations.len() == 999 && invitations.iter().all(|row| row["role"] == "member"));
    assert_eq!(std::fs::read_dir(app.folder().join("outbox")).unwrap().count(), 999 + 2);
    owner.get(SECURITY).omits("Yet to be invited");
}

#[test]
fn an_unverified_owners_token_is_no_way_round_their_limit() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let scim = owner.add_scim();
    (0..25).for_each(|number| drop(scim.add_user(&format!("person{number}@example.com"))));
    owner.secure("scim/revoke", &[]);
    owner.app.advance(days(2));
    owner.app.run_jobs();
    assert_eq!(owner.app.rows(JAKARTA, "invitations").len(), 20);
}

#[test]
fn filters_mean_what_the_rfc_says() {
    let scim = team().owner.add_scim();
    scim.call("POST /Users", json!({ "userName": "x", "externalId": "Ab", "active": false, "emails": [{ "value": "x@home.example", "type": "home" }] }));
    for (filter, count) in [
        (r#"userName ew "@EXAMPLE.com""#, 4),
        (r#"userName sw "a" or userName sw "m" and active eq false"#, 1),
        (r#"not (userName co "i")"#, 1),
        (r#"externalId eq "ab""#, 0),
        ("externalId pr", 1),
        (r#"externalId ne "Ab""#, 4),
        (r#"emails co "home""#, 1),
        (r#"emails[type eq "work" and value sw "x"]"#, 0),
        (r#"urn:ietf:params:scim:schemas:core:2.0:User:userName ge "rina""#, 2),
        (r#"meta.lastModified gt "2100-01-01T00:00:00Z""#, 5),
        (r#"userName eq "a\u0000""#, 0),
        ("title pr", 0),
    ] {
        assert_eq!(scim.find("Users", filter).len(), count, "{filter}");
    }
}

#[test]
fn what_is_too_long_too_deep_or_malformed_gets_a_scim_error() {
    let scim = team().owner.add_scim();
    let patch = format!("PATCH /Users/{}", scim.id_of("mei@example.com"));
    let nested = |depth: usize| format!("{}id pr{}", "not (".repeat(depth), ")".repeat(depth));
    for filter in
        [nested(65), nested(20_000), ["id pr"; 200].join(" or "), "userName eq".into(), "userName eq 'a'".into()]
    {
        scim.refused("POST /Users/.search", json!({ "filter": filter }), 400, "invalidFilter");
    }
    let rename = json!({ "op": "add", "path": "displayName", "value": "N" });
    for (operations, scim_type) in [
        (json!(vec![&rename; 1001]), "invalidValue"),
        (json!([rename, { "op": "move" }]), "invalidSyntax"),
        (json!([{ "op": "remove" }]), "noTarget"),
        (json!([{ "op": "remove", "path": "userName" }]), "mutability"),
        (json!([{ "op": "remove", "path": format!("emails[{}]", nested(40)) }]), "invalidPath"),
        (json!([{ "op": "add", "path": "emails[", "value": 1 }]), "invalidPath"),
        (json!([rename, { "op": "replace", "path": "active", "value": "perhaps" }]), "invalidValue"),
        (json!([{ "op": "replace", "path": "emails.value", "value": "no address" }]), "invalidValue"),
        (json!([{ "op": "replace", "path": "displayName", "value": "a\u{0}b" }]), "invalidValue"),
        (json!([{ "op": "replace", "path": "emails[type co \"z\"].value", "value": "z@example.com" }]), "noTarget"),
    ] {
        scim.refused(&patch, json!({ "Operations": operations }), 400, scim_type);
    }
    assert!(scim.send(&patch, "[".repeat(100_000)).is(400).body.contains("invalidSyntax"));
    scim.refused(&patch, json!({ "padding": "x".repeat(300_000) }), 413, "");
    scim.refused("GET /Users?count=many", Value::Null, 400, "invalidValue");
    scim.refused("DELETE /Schemas", Value::Null, 405, "");
    scim.refused("POST /Bulk", json!({}), 501, "");
    assert_eq!(scim.get("/Users?startIndex=9223372036854775807&count=-1")["totalResults"], 4);
}

#[test]
fn any_patch_is_refused_or_gives_a_user_that_a_put_leaves_as_it_is() {
    let scim = team().owner.add_scim();
    let dice = &mut StdRng::seed_from_u64(17);
    let user = format!("/Users/{}", scim.add_user("budi"));
    let paths = r#"name name.givenName NAME.x displayName externalId active emails emails.type emails[type~eq~"work"] emails[type~eq~"home"].value emails[primary~eq~true].primary emails[not~(type~pr)] groups name[a~pr] id"#;
    let paths = Vec::from_iter(paths.split(' ').map(|path| json!(path.replace('~', " "))).chain([Value::Null]));
    let values = json!([null, "", "b@example.com", "False", true, 7, [], [[]], {}, { "givenName": "B" }, { "active": true, "name.familyName": "S" },
    [{ "value": "c@example.com", "primary": true }], { "value": "d@example.com", "type": "work" }]);
    let mut accepted = 0;
    for _ in 0..250 {
        let mut operation = || json!({ "op": (["add", "Replace", "remove"].choose(dice)), "path": paths.choose(dice), "value": values.as_array().unwrap().choose(dice) });
        let sent = json!({ "Operations": [operation()] });
        let before = scim.get(&user);
        let reply = scim.send(&format!("PATCH {user}"), sent.to_string());
        let after = scim.get(&user);
        assert!(reply.status == 200 || (reply.status == 400 && after == before), "{sent}: {}", reply.body);
        assert_eq!(scim.call(&format!("PUT {user}"), after.clone()), after, "{sent}");
        accepted += usize::from(after != before);
    }
    assert!(accepted > 20, "{accepted}");
}
