//! Trading again after a restore: members, keys, subscriptions and missed events.

use crate::support::stand_in::StandIn;
use crate::support::*;

const RESTART: &str = "/dashboard/restored/subscriptions";
const LIST: &str = "Left to do after the restore";

/// Archives Acme, and restores it at 03:00 UTC on 4 December, 60 days after the tests' start.
fn come_back(owner: &Browser) -> Page {
    let workspace = owner.workspace();
    owner.archive("acme");
    owner.travel_to("2026-12-04T03:00:00Z");
    owner.app.run_jobs();
    owner.restore(&workspace).is(303);
    owner.set_mode("test");
    owner.get("/dashboard")
}

#[test]
fn the_owner_chooses_who_comes_back() {
    let team = Team::start();
    let Team { owner, member, workspace, .. } = &team;
    let member_id = member.id();
    owner.archive("acme");
    let path = format!("/dashboard/settings/workspaces/{workspace}/restore");
    let form = owner.get(&path).says("Mei").form(&path).without("members").with(&[("members", &member_id)]);
    owner.follow(owner.send(&form).is(303)).says("2 members have not come back");
    assert_eq!(
        (team.role_of(member), team.admin.switcher(), team.app.audit_count("member.removed")),
        ("member".into(), vec![], 2)
    );
}

#[test]
fn each_key_that_the_archive_revoked_is_replaced_once_with_its_name_and_access() {
    let owner = App::start().merchant();
    let old = owner.add_key(&[("name", "Books"), ("access", "read_only")]);
    owner.add_key(&[("name", "Leaked")]);
    let keys = owner.app.rows(JAKARTA, "api_keys");
    let path = |name: &str| {
        format!(
            "/dashboard/settings/api-keys/{}",
            keys.iter().find(|key| key["name"] == name).unwrap()["id"].as_str().unwrap()
        )
    };
    owner.act(&format!("{}/revoke", path("Leaked")), &[]);

    let overview = come_back(&owner).says("Replace the API key Books");
    assert_eq!(overview.texts("#restored li").len(), 1);
    let new = Key::shown_on(&owner, &owner.submit(&overview, &format!("{}/replace", path("Books")), &[]));
    assert_eq!(
        [
            old.get("/customers").status,
            new.get("/customers").status,
            new.call("POST /customers", json!({ "name": "N" })).status
        ],
        [401, 200, 403]
    );
    for name in ["Books", "Leaked"] {
        owner.refused(409, &format!("{}/replace", path(name)), &[]);
    }
    owner.get("/dashboard").omits(LIST);
}

#[test]
fn subscriptions_that_the_archive_ended_restart_on_the_chosen_day_and_the_gap_is_not_billed() {
    let owner = App::start().merchant();
    let price = owner.add_plan("month", "").1;
    let customers = ["Running", "Paused", "Leaving", "Retyped"].map(|name| owner.add_customer(name));
    let [_, paused, leaving, _] = customers.each_ref().map(|customer| owner.subscribe(customer, &price));
    owner.act(&format!("/dashboard/subscriptions/{paused}/pause"), &[]);
    owner.act(&format!("/dashboard/subscriptions/{leaving}/cancel"), &[("at", "period_end")]);

    let overview = come_back(&owner).says("Restart 3 subscriptions");
    owner.subscribe(&customers[3], &price);
    let invoices = || owner.app.rows(JAKARTA, "invoices").len();
    let before = invoices();
    for day in ["2026-12-03", "2027-12-10"] {
        owner.refused(422, RESTART, &[("first_day", day)]).flags("first_day", "within the next 180 days");
    }
    owner.submit(&overview, RESTART, &[("first_day", "2026-12-10")]).says("2 subscriptions are restarted").omits(LIST);
    owner.act(RESTART, &[]).says("0 subscriptions");
    assert_eq!(invoices(), before);

    owner.travel_to("2026-12-11T03:00:00Z");
    owner.app.run_jobs();
    let key = owner.add_key(&[]);
    let newest = customers.each_ref().map(|id| key.get(&format!("/subscriptions?customerId={id}")).data()[0].take());
    assert_eq!(
        newest.each_ref().map(|subscription| subscription["status"].as_str().unwrap()),
        ["active", "paused", "canceled", "active"]
    );
    assert!(newest[0]["currentPeriodStart"].as_str().unwrap().starts_with("2026-12-09T17:00:00"), "{}", newest[0]);
    assert_eq!(invoices(), before + 1);
}

#[test]
fn an_endpoint_gets_the_missed_events_of_its_types_once_and_as_they_were() {
    let owner = App::with(&["--webhook-allow-private"]).merchant();
    let receiver = StandIn::answering(&[200]);
    let endpoint = owner
        .act("/dashboard/webhooks", &[("url", &receiver.url), ("events", "plugipay.subscription.canceled.v1")])
        .id();
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("month", "").1);
    let overview = come_back(&owner).says("Send the missed events");
    owner.app.run_jobs();
    assert_eq!(receiver.calls().len(), 0);

    let send = format!("/dashboard/restored/webhooks/{endpoint}");
    owner.submit(&overview, &send, &[]).says("1 missed event is on its way").omits("Send the missed events");
    owner.act(&send, &[]).says("0 missed events");
    owner.app.run_jobs();
    let original = owner.add_key(&[]).get("/events?type=plugipay.subscription.canceled.v1").data()[0].take();
    let sent = Vec::from_iter(
        receiver.calls().iter().map(|call| (call.json()["id"].take(), call.json()["occurredAt"].take())),
    );
    assert_eq!(sent, [(original["id"].clone(), original["occurredAt"].clone())]);
}

#[test]
fn the_list_can_be_dismissed() {
    let owner = App::start().merchant();
    owner.add_key(&[]);
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("month", "").1);
    owner.submit(&come_back(&owner).says(LIST), "/dashboard/restored/dismiss", &[]).omits(LIST);
    owner.act(RESTART, &[]).says("0 subscriptions");
}
