//! A user's whole lifecycle, as Entra and Okta send it. The requests follow each vendor's documentation.

use super::*;

const USER: &str = "urn:ietf:params:scim:schemas:core:2.0:User";
const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

fn accept(app: &App, name: &str) -> Browser {
    let link = app.last_mail(&format!("{}@example.com", name.to_lowercase())).link();
    let person = app.sign_up(name);
    person.act(&format!("{link}/accept"), &[]);
    person
}

#[test]
fn a_whole_life_from_entra() {
    let team = team();
    let app = &team.app;
    let owner = &team.owner;
    let scim = team.owner.add_scim();
    assert!(scim.find("Users", r#"userName eq "7f0c2a""#).is_empty());
    let sent = json!({
        "schemas": [USER, ENTERPRISE], "externalId": "E1", "userName": "budi_corp#EXT#", "active": true, "roles": [],
        "meta": { "resourceType": "User" }, ENTERPRISE: { "department": "Finance" },
    });
    let made = scim.send("POST /Users", sent.to_string()).is(201);
    let user = made.header("location").split_once("/v2").unwrap().1;
    owner.get(SECURITY).says("invited once the provider sends one");
    scim.patch(user, json!([{ "op": "Add", "path": "emails[type eq \"work\"].value", "value": "Budi@example.com" }]));
    let budi = accept(app, "Budi");
    assert_eq!(team.role_of(&budi), "read_only");
    for filter in [
        r#"externalId eq "E1""#,
        r#"emails[type eq "work"].value eq "budi@example.com""#,
        r#"USERNAME Eq "BUDI_CORP#ext#""#,
    ] {
        assert_eq!(scim.find("Users", filter).len(), 1, "{filter}");
    }

    let account = app.rows(DIRECTORY, "users");
    let renamed = scim.patch(user, json!([
    { "op": "Replace", "value": { "name.givenName": "Budiman", "displayName": "B. Santoso", format!("{ENTERPRISE}:department"): "Tax" } },
    { "op": "Replace", "path": "emails[type eq \"work\"].value", "value": "budiman@example.com" },
    { "op": "Add", "path": "phoneNumbers[type eq \"mobile\"].value", "value": "1" },
]));
    assert_eq!(
        (&renamed["name"], &renamed["emails"]),
        (&json!({ "givenName": "Budiman" }), &json!([{ "type": "work", "value": "budiman@example.com" }]))
    );
    assert!(account == app.rows(DIRECTORY, "users") && app.mails_to("budiman@example.com").is_empty());

    let id = renamed["id"].as_str().unwrap();
    let mei = scim.id_of("mei@example.com");
    let [finance, leads] = ["Finance", "Leads"].map(|name| scim.add_group(name, &[]));
    owner.secure("scim/groups", &[("group_id", &finance), ("role", "member")]);
    owner.secure("scim/groups", &[("group_id", &leads), ("role", "admin")]);
    let regroup = |op: &str, group: &str, id: &str| {
        scim.patch(
            &format!("/Groups/{group}"),
            json!([{ "op": op, "path": "members", "value": [{ "$ref": null, "value": id }] }]),
        );
        team.role_of(&budi)
    };
    assert_eq!([regroup("Add", &leads, id), regroup("Add", &finance, id), regroup("Add", &leads, &mei)], ["admin"; 3]);
    assert!(was_told(owner, "Budi is now an Admin"));
    assert_eq!((regroup("Remove", &leads, id), team.role_of(&team.member)), ("member".into(), "admin".into()));
    assert_eq!(scim.get(&format!("/Groups/{leads}?excludedAttributes=members")).get("members"), None);

    assert_eq!(scim.patch(user, json!([{ "op": "Replace", "path": "active", "value": "False" }]))["active"], false);
    assert!(team.role_of(&budi).is_empty() && was_told(&budi, "You were removed from Acme"));
    assert_eq!(scim.patch(user, json!([{ "op": "Replace", "path": "active", "value": "True" }]))["active"], true);
    let again = accept(app, "Budiman");
    assert_eq!((team.role_of(&again), team.role_of(&budi)), ("member".into(), String::new()));

    scim.send(&format!("DELETE {user}"), "").is(204);
    scim.refused(&format!("GET {user}"), Value::Null, 404, "");
    assert_eq!(
        (team.role_of(&again), &scim.get(&format!("/Groups/{finance}"))["members"]),
        (String::new(), &json!([]))
    );
    owner
        .get("/dashboard/audit-log?kind=team")
        .says("SCIM provisioning removed Budiman")
        .says("changed who is in the group Leads");
}

#[test]
fn a_whole_life_from_okta() {
    let team = team();
    let app = &team.app;
    let owner = &team.owner;
    let scim = team.owner.add_scim();
    let lookup = scim.get("/Users?filter=userName%20eq%20%22budi%40example.com%22&startIndex=1&count=100");
    assert_eq!((&lookup["totalResults"], &lookup["Resources"]), (&json!(0), &json!([])));
    let mut sent = json!({
        "schemas": [USER], "userName": "budi@example.com", "name": { "givenName": "Budi", "familyName": "S" }, "locale": "en-US",
        "emails": [{ "primary": true, "value": "budi@example.com", "type": "work" }], "groups": [], "password": "1mz050nq", "active": true,
    });
    let id = scim.call("POST /Users", sent.clone())["id"].as_str().unwrap().to_owned();
    let user = format!("/Users/{id}");
    scim.refused("POST /Users", sent.clone(), 409, "uniqueness");
    scim.refused("POST /Users", json!({ "userName": "MEI@example.com" }), 409, "uniqueness");
    assert!(!app.dump(JAKARTA).contains("1mz050nq"));

    // The group comes while the invitation is still open.
    let group = scim.add_group("Staff", &[]);
    let path = format!("/Groups/{group}");
    scim.patch(
        &path,
        json!([{ "op": "add", "path": "members", "value": [{ "value": id, "display": "budi@example.com" }] }]),
    );
    owner.secure("scim/groups", &[("group_id", &group), ("role", "member")]);
    let budi = accept(app, "Budi");
    scim.patch(&path, json!([{ "op": "replace", "value": { "id": group, "displayName": "All staff" } }]));
    sent["name"]["familyName"] = "Santoso".into();
    let renamed = scim.call(&format!("PUT {user}"), sent.clone());
    assert_eq!(
        (&renamed["name"]["familyName"], &renamed["groups"][0]["display"]),
        (&json!("Santoso"), &json!("All staff"))
    );
    assert_eq!(team.role_of(&budi), "member");
    assert_eq!(scim.call(&format!("PUT {user}"), sent.clone()), renamed);
    scim.patch(&path, json!([{ "op": "remove", "path": format!("members[value eq \"{id}\"]") }]));
    assert_eq!(team.role_of(&budi), "read_only");

    scim.patch(&user, json!([{ "op": "replace", "value": { "active": false } }]));
    assert_eq!((team.role_of(&budi), &scim.find("Users", "active eq false")[0]["id"]), (String::new(), &json!(id)));
    scim.call(&format!("PUT {user}"), sent.clone());
    let link = app.last_mail(&budi.email).link();
    sent["active"] = false.into();
    scim.call(&format!("PUT {user}"), sent);
    budi.get(&link).is(410);
}

#[test]
fn okta_can_put_the_owners_whole_profile_but_not_deactivate_or_readdress_them() {
    let Team { owner, .. } = team();
    let scim = owner.add_scim();
    let route = format!("PUT /Users/{}", scim.id_of(&owner.email));
    let profile = |email: &str, active: bool| {
        json!({
            "userName": owner.email, "name": { "givenName": "Olivia", "familyName": "Sample" }, "externalId": "00u1",
            "emails": [{ "primary": true, "type": "work", "value": email }], "locale": "en-US", "active": active,
        })
    };
    assert_eq!(scim.call(&route, profile(&owner.email, true))["name"]["familyName"], "Sample");
    scim.refused(&route, profile(&owner.email, false), 403, "");
    scim.refused(&route, profile("other@example.com", true), 403, "");
}
