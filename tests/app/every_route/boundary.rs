//! No route reaches another workspace's data, or the other mode's.

use super::*;

#[test]
fn another_workspaces_id_is_answered_like_one_that_never_was() {
    as_each_role(|ours, person, who| {
        let theirs = Fixture::new(&ours.server, "Rival", JAKARTA);
        for route in routes() {
            for foreign in route.named_objects().filter(|object| !["token", "page", "kind", "issuer"].contains(object))
            {
                let call = |id: String| {
                    route.call(
                        person,
                        route.fill(|object| if object == foreign { id.clone() } else { ours.id(object).into() }),
                    )
                };
                let (real, fake) =
                    person.app.unchanged(|| (call(theirs.id(foreign).into()), call(never_made(theirs.id(foreign)))));
                assert_eq!((real.status, real.text()), (fake.status, fake.text()), "{}", route.name);
                // For a slug to confirm, an order id and an upload that has expired, the form comes back.
                let is_typed = (route.name.ends_with("/archive") && foreign == "slug")
                    || ["lost_order", "setup_upload"].contains(&foreign);
                assert!(
                    real.status == 404 || who > route.who || is_typed,
                    "{} with their {foreign}: {}",
                    route.name,
                    real.status
                );
            }
        }
    });
}

#[test]
fn a_test_object_is_not_found_in_live_mode() {
    let fixture = with_fixture();
    let owner = &fixture.owner;
    owner.act("/dashboard/activation/go-live", &[]);
    let has_mode = |object: &str| {
        fixture.id(object).contains('_')
            && !["workspace", "teammate", "fee_invoice", "payout"].contains(&object)
            && !["invitation", "request", "scim", "live"].iter().any(|part| object.contains(part))
    };
    for route in routes().filter(|route| route.who <= Who::Reader && route.objects != "payout") {
        let call = || route.call(owner, route.for_fixture(&fixture));
        if route.named_objects().any(has_mode) {
            assert_eq!(owner.app.unchanged(call).status, 404, "{}", route.name);
        } else if !route.is_post()
            && !["audit-log", ".zip"].iter().any(|of_both_modes| route.name.contains(of_both_modes))
        {
            let page = owner.follow(call());
            assert!(
                fixture.ids.iter().all(|(object, id)| !has_mode(object) || !page.body.contains(id)),
                "{}",
                route.name
            );
        }
    }
}

#[test]
fn no_page_shows_another_workspaces_data_even_to_a_member_of_both() {
    let ours = with_fixture();
    let theirs = Fixture::new(&ours.server, "Rival", JAKARTA);
    ours.owner.join(&theirs.owner, "admin");
    ours.owner.switch_to(ours.id("workspace"));
    for route in routes().filter(|route| !route.is_post()) {
        let page = ours.owner.follow(route.call(&ours.owner, route.for_fixture(&ours)));
        let lists = ["/dashboard/workspaces", "/dashboard/account/export.json", "/dashboard/account/delete"];
        let is_list_of_workspaces = lists.iter().any(|list| page.path.starts_with(list));
        assert!(is_list_of_workspaces || !page.text().to_lowercase().contains("rival"), "{}", route.name);
        let mut their_ids = theirs.ids.iter().filter(|(object, id)| **object != "workspace" && id.contains('_'));
        assert!(their_ids.all(|(_, id)| !page.body.contains(id)), "{}", route.name);
    }
}

#[test]
fn the_sql_guard_catches_a_statement_without_its_workspace() {
    for bad in [
        "SELECT `invitations`.`workspace_id` FROM `invitations` WHERE (`invitations`.`id` = ?)",
        "UPDATE \"workspaces\" SET \"name\" = $1",
        "DELETE FROM memberships",
    ] {
        assert!(sql_guard::fault_in(bad).is_some(), "{bad}");
    }
    assert_eq!(sql_guard::fault_in("DELETE FROM `invitations` WHERE (`invitations`.`workspace_id` = ?)"), None);
}
