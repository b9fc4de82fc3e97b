//! What an archive and a workspace's requirements shut off.

use super::*;

#[test]
fn an_archived_workspace_can_be_read_and_not_changed() {
    let stock = stocked();
    stock.owner.archive("acme");
    // What a restored backup has lost is put right in an archived workspace too.
    let is_exempt = |name: &str| name.ends_with("/restore") || name.contains("/recovery/");
    for route in routes().filter(|route| route.who <= Who::Reader && !is_exempt(route.name)) {
        let call = || route.call(&stock.owner, route.for_stock(&stock));
        if (route.who < Who::Reader && !route.name.ends_with(".zip")) || route.is_post() {
            stock.owner.app.unchanged(call).is(409).says("workspace_archived");
        } else {
            stock.owner.follow(call()).is(200);
        }
    }
}

#[test]
fn a_member_without_a_required_second_factor_reaches_nothing_of_the_workspace() {
    let stock = stocked();
    let admin = stock.hire("admin");
    crate::identity::second_factor::turn_on(&stock.owner);
    stock.owner.act("/dashboard/settings/workspace/second-factor", &[("required", "on")]);
    every_route_leads_to("/dashboard/account/two-factor", &stock, &admin);
}

#[test]
fn a_member_who_has_not_passed_the_gate_reaches_nothing_of_the_workspace() {
    let stock = stocked();
    let admin = stock.hire("admin");
    stock.owner.secure("sso/require", &[]);
    every_route_leads_to("/dashboard/sso", &stock, &admin);
    stock.owner.app.advance(days(1));
    every_route_leads_to("/dashboard/sso", &stock, &stock.owner);
}

fn every_route_leads_to(page: &str, stock: &Stock, person: &Browser) {
    let is_a_way_out = |route: &Route| ["/team/leave", "/transfer/cancel"].iter().any(|end| route.name.ends_with(end));
    person.app.unchanged(|| {
        for route in routes().filter(|route| route.who <= Who::Reader && !is_a_way_out(route)) {
            let reply = route.call(person, route.for_stock(stock));
            // A form with input is held on a page that links there.
            let link = reply.attributes("form.message a[target]", "href").concat().replace("/w/acme", "/dashboard");
            let led_to = if reply.status == 403 { &link } else { reply.header("location") };
            assert_eq!(led_to.split('?').next(), Some(page), "{}", route.name);
        }
    });
}
