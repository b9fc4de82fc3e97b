use std::sync::{Mutex, mpsc};
use std::time::Duration;

use crate::support::stand_in::StandIn;
use crate::support::*;

const WEBHOOKS: &str = "/dashboard/webhooks";

struct Hooked {
    owner: Browser,
    receiver: StandIn,
    path: String,
    secret: String,
}

fn hooked(statuses: &[u16]) -> Hooked {
    let owner = App::with(&["--webhook-allow-private", "--rate-limits=off"]).merchant();
    let receiver = StandIn::answering(statuses);
    let page = owner.act(WEBHOOKS, &[("url", &receiver.url), ("events", "plugipay.customer.created.v1")]);
    Hooked { secret: page.texts(".secret").remove(0), path: page.path, owner, receiver }
}

impl Hooked {
    /// How many attempts have arrived once that time has passed.
    fn after(&self, wait: TimeDelta) -> usize {
        self.owner.app.advance(wait);
        self.owner.app.run_jobs();
        self.receiver.calls().len()
    }

    fn delivery(&self) -> Page {
        self.owner.get(&self.owner.get(&self.path).links("td.main a")[0])
    }
}

#[test]
fn two_failures_a_restart_and_a_success_are_three_signed_attempts_at_one_event() {
    let hook = hooked(&[503, 503, 204]);
    let customer = hook.owner.add_customer("Budi");
    hook.owner.act(&format!("/dashboard/customers/{customer}"), &[("name", "Not subscribed to")]);
    assert_eq!((hook.after(SECOND), hook.after(TimeDelta::minutes(1))), (1, 2));
    hook.owner.app.restart();
    assert_eq!((hook.after(TimeDelta::minutes(5)), hook.after(days(4))), (3, 3));
    let calls = hook.receiver.calls();
    for call in &calls {
        let (time, signature) =
            call.headers["x-plugipay-signature"].trim_start_matches("t=").split_once(",v1=").unwrap();
        assert_eq!(
            (signature, &call.body),
            (&*hmac_hex(&hook.secret, &format!("{time}.{}", call.body)), &calls[0].body)
        );
    }
    let event = calls[0].json();
    assert_eq!(
        json!([event["type"], event["accountId"], event["data"]["object"]["name"]]),
        json!(["plugipay.customer.created.v1", hook.owner.workspace(), "Budi"])
    );
    assert_eq!(hook.delivery().texts("ol .badge"), ["503", "503", "204"]);
}

#[test]
fn retries_follow_the_schedule_for_72_hours_and_one_more_can_be_asked_for() {
    let hook = hooked(&[302]);
    hook.owner.add_customer("Budi");
    assert_eq!(hook.after(SECOND), 1);
    let retry = format!("{}/retry", hook.delivery().path);

    for (minutes, so_far) in [1, 5, 25, 120, 720, 720, 720, 720, 720].into_iter().zip(1..) {
        assert_eq!((hook.after(TimeDelta::minutes(minutes) - SECOND), hook.after(SECOND)), (so_far, so_far + 1));
    }
    assert_eq!(hook.after(days(2)), 10);
    hook.owner.submit(&hook.delivery().says("redirects are not followed"), &retry, &[]);
    assert_eq!((hook.after(SECOND), hook.after(days(1))), (11, 11));
}

#[test]
fn twenty_failures_over_a_day_switch_the_endpoint_off_and_tell_the_owner() {
    let hook = hooked(&[500]);
    (0..20).for_each(|number| drop(hook.owner.add_customer(&format!("C{number}"))));
    assert_eq!((hook.after(SECOND), hook.after(days(1) - SECOND * 5)), (20, 40));
    hook.owner.get(&hook.path).says("Failing");
    assert_eq!((hook.after(TimeDelta::minutes(6)), hook.after(days(1))), (41, 41));
    assert!(hook.owner.app.last_mail(&hook.owner.email).subject.contains("turned off"));
    hook.owner.refused(409, &format!("{}/retry", hook.delivery().path), &[]).has_code("endpoint_disabled");
    hook.owner.act(&format!("{}/enable", hook.path), &[]).omits("Endpoint Failing");
    hook.owner.act(&format!("{}/test", hook.path), &[]);
    assert_eq!(hook.after(SECOND), 42);
}

#[test]
fn a_deleted_endpoint_gets_none_of_its_pending_retries() {
    let hook = hooked(&[500]);
    hook.owner.add_customer("Budi");
    hook.after(SECOND);
    hook.owner.act(&format!("{}/delete", hook.path), &[]);
    assert_eq!(hook.after(days(1)), 1);
}

#[test]
fn events_of_another_mode_or_workspace_are_not_delivered() {
    let hook = hooked(&[204]);
    hook.owner.set_mode("live");
    hook.owner.add_customer("Live");
    hook.owner.create_workspace("Beta");
    hook.owner.add_customer("Beta");
    assert_eq!(hook.after(SECOND), 0);
}

#[test]
fn after_an_archive_nothing_new_is_queued_and_pending_deliveries_stop_at_24_hours() {
    let hook = hooked(&[500]);
    let owner = &hook.owner;
    let workspace = hook.owner.workspace();
    owner.add_checkout("5000", "IDR");
    owner.act(&hook.path, &[("events", "*")]);
    owner.add_customer("Budi");
    owner.archive("acme");
    assert_eq!((hook.after(SECOND), hook.after(days(1) - SECOND * 5)), (1, 2));
    owner.app.advance(SECOND * 10);
    assert_eq!((hook.after(days(1)), owner.app.events("checkout_session.expired").len()), (2, 1));
    hook.delivery().says("24 hours after the workspace was archived");
    owner.restore(&workspace).is(303);
    owner.add_customer("Sari");
    assert_eq!(hook.after(SECOND), 3);
}

#[test]
fn a_delivery_that_was_pending_through_an_archive_and_a_restore_is_still_retried() {
    let hook = hooked(&[500, 500, 204]);
    hook.owner.add_customer("Budi");
    assert_eq!(hook.after(SECOND), 1);
    hook.owner.archive("acme");
    hook.owner.restore(&hook.owner.workspace()).is(303);
    hook.owner.app.advance(TimeDelta::hours(25));
    assert_eq!((hook.after(SECOND), hook.after(TimeDelta::hours(1))), (2, 3));
    hook.delivery().omits("archived");
}

#[test]
fn private_addresses_are_refused_by_number_and_by_what_a_name_resolves_to() {
    let owner = App::start().merchant();
    let receiver = StandIn::answering(&[204]);
    for host in ["127.0.0.1", "2130706433", "[::ffff:127.0.0.1]"] {
        owner.refused(422, WEBHOOKS, &[("url", &receiver.url.replace("127.0.0.1", host))]).flags("url", "loopback");
    }
    let by_name = receiver.url.replace("127.0.0.1", "localhost");
    let delivery = owner.act(&format!("{}/test", owner.act(WEBHOOKS, &[("url", &by_name)]).path), &[]).path;
    owner.app.run_jobs();
    owner.get(&delivery).says("does not send to loopback");
    assert!(receiver.calls().is_empty());
    owner.set_mode("live");
    owner.refused(422, WEBHOOKS, &[("url", &by_name)]).flags("url", "https");
}

#[test]
fn an_endpoint_that_hangs_holds_up_no_other() {
    let (release, released) = mpsc::channel::<()>();
    let (arrive, arrivals) = mpsc::channel();
    let released = Mutex::new(released);
    let hanging = StandIn::start(move |_| (released.lock().unwrap().recv().map_or(204, |()| 204), String::new()));
    let healthy =
        StandIn::start(move |call| (arrive.send(call.json()["id"].to_string()).map_or(500, |()| 204), String::new()));
    let owner = App::with(&["--webhook-allow-private"]).merchant();
    owner.app.set_time("2020-01-01T00:00:00Z");
    for url in [&hanging.url, &healthy.url] {
        owner.act(WEBHOOKS, &[("url", url)]);
    }
    (0..8).for_each(|number| drop(owner.add_customer(&format!("C{number}"))));
    let _real_worker = owner.app.second_server();
    let events: std::collections::HashSet<_> =
        (0..8).map(|_| arrivals.recv_timeout(Duration::from_secs(60)).unwrap()).collect();
    // If they shared a queue, the hanging endpoint would have had several attempts by now.
    assert!(events.len() == 8 && healthy.calls().len() == 8 && hanging.calls().len() <= 2);
    drop(release);
}

#[test]
fn a_delivery_that_has_failed_once_can_be_retried_at_once_and_its_retries_go_on() {
    let hook = hooked(&[503]);
    hook.owner.add_customer("Budi");
    assert_eq!(hook.after(SECOND), 1);
    let delivery = hook.delivery();
    hook.owner.submit(&delivery, &format!("{}/retry", delivery.path), &[]);
    assert_eq!(hook.after(SECOND), 2);
    assert_eq!((hook.after(TimeDelta::minutes(4)), hook.after(TimeDelta::minutes(1))), (2, 3));
}

#[test]
fn a_token_in_an_endpoints_url_is_kept_from_readers_and_from_the_zip() {
    let Team { owner, reader, .. } = Team::start();
    let endpoint =
        owner.act("/dashboard/webhooks", &[("url", "https://example.com/hook?token=hush")]).says("token=hush");
    for path in [&endpoint.path, "/dashboard/webhooks"] {
        assert!(!reader.get(path).says("example.com/hook").body.contains("hush"));
    }
    let zip = owner.get("/dashboard/reports/exports/workspace.zip").body;
    assert!(zip.contains("example.com/hook") && !zip.contains("hush"));
}
