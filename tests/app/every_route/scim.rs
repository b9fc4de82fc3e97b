//! Every SCIM route, tested for isolation between workspaces.

use super::fixture::Fixture;
use super::{never_made, with_fixture};
use crate::support::*;

const USER: &str = r#"{"userName": "someone@example.com"}"#;
const GROUP: &str = r#"{"displayName": "Others", "members": [{"value": "{scim_user}"}]}"#;

/// Each route, the object that its path names, and a valid body, where `{x}` is the id of the fixture's `x`.
const ROUTES: &[(&str, &str, &str)] = &[
    ("GET /ServiceProviderConfig", "", ""),
    ("GET /ResourceTypes", "", ""),
    ("GET /ResourceTypes/{id}", "User", ""),
    ("GET /Schemas", "", ""),
    ("GET /Schemas/{id}", "urn:ietf:params:scim:schemas:core:2.0:User", ""),
    ("POST /.search", "", "{}"),
    ("GET /Users", "", ""),
    ("POST /Users/.search", "", "{}"),
    ("GET /Users/{id}", "{scim_user}", ""),
    ("PUT /Users/{id}", "{scim_user}", USER),
    ("POST /Users", "", r#"{"userName": "another@example.com"}"#),
    ("PATCH /Users/{id}", "{scim_user}", r#"{"Operations": [{"op": "replace", "value": {"active": false}}]}"#),
    ("GET /Groups", "", ""),
    ("POST /Groups/.search", "", "{}"),
    ("GET /Groups/{id}", "{scim_group}", ""),
    (
        "PATCH /Groups/{id}",
        "{scim_group}",
        r#"{"Operations": [{"op": "add", "path": "members", "value": [{"value": "{scim_user}"}]}]}"#,
    ),
    ("PUT /Groups/{id}", "{scim_group}", GROUP),
    ("DELETE /Groups/{id}", "{scim_group}", ""),
    ("POST /Groups", "", GROUP),
    ("DELETE /Users/{id}", "{scim_user}", ""),
];
const OBJECTS: [&str; 2] = ["scim_user", "scim_group"];

pub fn route_names() -> impl Iterator<Item = String> {
    ROUTES.iter().map(|(route, ..)| route.replace(' ', " /scim/v2"))
}

fn call(scim: &Scim, (route, id, body): &(&str, &str, &str), id_of: impl Fn(&str) -> String) -> Page {
    let fill = |text: &str| {
        OBJECTS.iter().fold(text.to_owned(), |text, object| text.replace(&format!("{{{object}}}"), &id_of(object)))
    };
    scim.send(&route.replace("{id}", &fill(id)), fill(body))
}

#[test]
fn another_workspaces_id_is_answered_like_one_that_never_was_and_none_of_its_people_show() {
    let ours = with_fixture();
    let theirs = Fixture::new(&ours.server, "Rival", JAKARTA);
    let their_rows =
        || ours.owner.app.dump(JAKARTA).lines().filter(|row| row.contains(theirs.id("workspace"))).collect::<String>();
    let before = their_rows();
    for route @ (name, id, body) in ROUTES {
        for foreign in OBJECTS.into_iter().filter(|object| id.contains(object) || body.contains(object)) {
            let with = |id: String| {
                call(&ours.scim, route, |object| if object == foreign { id.clone() } else { ours.id(object).into() })
            };
            let (real, fake) =
                ours.owner.app.unchanged(|| (with(theirs.id(foreign).into()), with(never_made(theirs.id(foreign)))));
            assert_eq!((real.status, &real.body), (fake.status, &fake.body), "{name}");
            assert_eq!(real.status, if id.contains(foreign) { 404 } else { 400 }, "{name}");
        }
        let reply = call(&ours.scim, route, |object| ours.id(object).into());
        assert!(reply.status < 300 && !reply.body.to_lowercase().contains("rival"), "{name}: {}", reply.body);
    }
    assert_eq!(their_rows(), before);
}

#[test]
fn no_route_answers_without_a_working_token_of_its_own_kind() {
    let fixture = with_fixture();
    let grafted = format!(
        "{}{}",
        &fixture.scim.token[..37],
        &Fixture::new(&fixture.server, "Rival", JAKARTA).id("workspace")[3..]
    );
    Key { client: fixture.owner.app.visitor(), key_id: String::new(), secret: fixture.scim.token.clone() }
        .get("/customers")
        .fails(401, "invalid_key");
    let refuses = |token: &str| {
        let scim = Scim { client: fixture.owner.app.visitor(), token: token.into() };
        fixture.owner.app.unchanged(|| {
            ROUTES.iter().for_each(|route| drop(call(&scim, route, |object| fixture.id(object).into()).is(401)))
        });
    };
    ["", "scim_", &fixture.key.secret, &grafted].into_iter().for_each(refuses);
    fixture.owner.archive("acme");
    refuses(&fixture.scim.token);
    fixture.owner.restore(fixture.id("workspace")).is(303);
    refuses(&fixture.scim.token);
}
