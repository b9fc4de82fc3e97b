//! What an archive, required two-factor authentication and required single sign-on block.

use super::*;

#[test]
fn an_archived_workspace_can_be_read_and_not_changed() {
    let fixture = with_fixture();
    fixture.owner.archive("acme");
    // Recovery after a restore from backup also works in an archived workspace.
    let is_exempt = |name: &str| name.ends_with("/restore") || name.contains("/recovery/");
    for route in routes().filter(|route| route.who <= Who::Reader && !is_exempt(route.name)) {
        let call = || route.call(&fixture.owner, route.for_fixture(&fixture));
        let is_export = [".zip", "/setup.json", "/data.json", "/erase"].iter().any(|end| route.name.ends_with(end));
        if (route.who < Who::Reader && !is_export) || route.is_post() {
            fixture.owner.app.unchanged(call).is(409).has_code("workspace_archived");
        } else {
            fixture.owner.follow(call()).is(200);
        }
    }
}

#[test]
fn a_member_without_a_required_second_factor_reaches_nothing_of_the_workspace() {
    let fixture = with_fixture();
    let admin = fixture.add_member("admin");
    crate::identity::second_factor::turn_on(&fixture.owner);
    fixture.owner.act("/dashboard/settings/workspace/second-factor", &[("required", "on")]);
    every_route_leads_to("/dashboard/account/two-factor", &fixture, &admin);
}

#[test]
fn a_member_who_has_not_passed_single_sign_on_reaches_nothing_of_the_workspace() {
    let fixture = with_fixture();
    let admin = fixture.add_member("admin");
    fixture.owner.secure("sso/require", &[]);
    every_route_leads_to("/dashboard/sso", &fixture, &admin);
    fixture.owner.app.advance(days(1));
    every_route_leads_to("/dashboard/sso", &fixture, &fixture.owner);
}

fn every_route_leads_to(page: &str, fixture: &Fixture, person: &Browser) {
    let is_a_way_out = |route: &Route| ["/team/leave", "/transfer/cancel"].iter().any(|end| route.name.ends_with(end));
    person.app.unchanged(|| {
        for route in routes().filter(|route| route.who <= Who::Reader && !is_a_way_out(route)) {
            let reply = route.call(person, route.for_fixture(fixture));
            // A form with input is held on a page that links there.
            let link = reply.links("form.message a[target]").concat();
            let led_to = if reply.status == 403 { link } else { reply.destination() };
            assert_eq!(led_to.split('?').next(), Some(page), "{}", route.name);
        }
    });
}
