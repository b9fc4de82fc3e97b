//! The upgrade recovers from the audit log what format 1 stored nowhere else.

use super::Upgraded;
use crate::support::*;

#[test]
fn invitations_whose_sender_had_gone_or_been_demoted_have_lapsed_and_no_other_has_changed() {
    let upgraded = Upgraded::start(1);
    for name in ["invitation by gone", "invitation by demoted"] {
        upgraded.app.visitor().get(&upgraded.link(name)).is(410).says("no longer valid");
    }
    let count = |state| upgraded.app.rows(JAKARTA, "invitations").iter().filter(|row| row["state"] == state).count();
    assert_eq!(["lapsed", "pending", "accepted"].map(count), [2, 3, 7]);
}

#[test]
fn a_departure_after_the_upgrade_reaches_what_was_made_before_it() {
    let upgraded = Upgraded::start(1);
    let owner = upgraded.person("olivia");
    let admin = upgraded.person("adi").id();
    let page =
        owner.open(&format!("/w/acme/team/members/{admin}")).says("Invited by Olivia").says("Last active here 3 Nov");
    let page = page.says("by-admin@example.com").says("3 API keys and 1 webhook endpoint");
    owner.submit(&page, &format!("{}/remove", page.path), &[("revoke_keys", "on")]);
    upgraded.app.visitor().get(&upgraded.link("invitation by admin")).is(410).says("no longer valid");
    upgraded.key("acme test bearer").get("/customers").fails(401, "invalid_key");
    owner.get("/dashboard").says("Review a webhook endpoint");
}

#[test]
fn earlier_departures_are_on_record() {
    let upgraded = Upgraded::start(1);
    let app = &upgraded.app;
    let gone = upgraded.person("gita");
    let [departure] = &app.rows(JAKARTA, "departures")[..] else { panic!("one person had left") };
    assert_eq!(departure["user_id"], gone.id());
}
