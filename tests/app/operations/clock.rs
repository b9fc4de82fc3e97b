//! A clock that leaps.

use super::*;
use crate::support::stand_in::StandIn;

const SETTLING: &str = "--clock-settle-seconds=900";

fn settle(app: &App) {
    app.run_jobs();
    app.advance(TimeDelta::seconds(901));
    app.run_jobs();
}

#[test]
fn a_clock_that_is_wrong_for_a_moment_has_no_lasting_effect() {
    let (providers, Team { app, owner, member, .. }) = managed_team(&[SETTLING]);
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("month", "").1);
    owner.act(&format!("/dashboard/team/members/{}/access", member.id()), &[("access_until", "2100-02-01")]);
    providers.take_payment(&owner, "100000", "IDR");
    providers.open_order(&owner, "5000", "IDR");
    app.owner_of("Nia", "Closed").archive("closed");
    settle(&app);
    for leap in [days(100), days(-100)] {
        app.unchanged(|| {
            app.restart_after(leap);
            assert_eq!(app.run_jobs(), 0);
            app.advance(SECOND * 8);
            app.run_jobs();
            app.advance(-leap);
            app.run_jobs();
        });
    }
}

#[test]
fn what_is_done_while_the_clock_is_wrong_goes_on_once_it_is_right() {
    let (providers, Team { app, owner, .. }) = managed_team(&[SETTLING, "--webhook-allow-private=true"]);
    let receiver = StandIn::answering(&[503, 204]);
    owner.set_mode("test");
    owner.act("/dashboard/webhooks", &[("url", &receiver.url), ("events", "plugipay.checkout_session.completed.v1")]);
    owner.set_mode("live");
    settle(&app);
    let open_month = || app.rows(JAKARTA, "workspaces")[0]["first_open_month"].clone();
    providers.take_payment(&owner, "1000", "IDR");
    let before = open_month();
    app.execute(JAKARTA, "DELETE FROM jobs");

    app.advance(days(100));
    owner.sign_in();
    owner.set_mode("live");
    providers.take_payment(&owner, "100000", "IDR");
    owner.set_mode("test");
    owner.take_payment("5000", "IDR");
    app.run_jobs();
    assert_eq!(receiver.calls().len(), 1);
    owner.act("/dashboard/team/invitations", &[("emails", "dewi@example.com"), ("role", "member")]);
    app.advance(days(-100) + TimeDelta::minutes(2));

    assert_eq!((app.mails_to("dewi@example.com").len(), receiver.calls().len(), open_month()), (1, 2, before));
    (0..8).for_each(|_| {
        app.advance(TimeDelta::hours(23));
        app.run_jobs();
    });
    assert_eq!(listed(&app, "payouts")[0][3], "Rp98.071");
}

#[test]
fn wrong_passwords_under_a_wrong_clock_lock_nobody_out_afterwards() {
    let owner = App::with(&[SETTLING]).merchant();
    let browser = Browser::new(&owner.app, &owner.email);
    owner.app.advance(days(100));
    let guesses = (0..11).map(|_| browser.post("/signin", &[("email", &owner.email), ("password", "a guess")]).status);
    assert_eq!(guesses.last(), Some(429));
    owner.app.advance(days(-100));
    browser.sign_in().at("/dashboard");
}

#[test]
fn a_real_leap_is_acted_on_once_the_clock_is_steady_and_a_purge_gets_a_weeks_notice() {
    let app = App::with(&[SETTLING]);
    let owner = app.merchant();
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("month", "").1);
    let [saved, lost] = ["Saved", "Lost"].map(|name| app.owner_of(name, name));
    let saved_id = saved.workspace();
    saved.archive("saved");
    lost.archive("lost");
    app.run_jobs();

    app.restart_after(days(100));
    app.run_jobs();
    app.advance(TimeDelta::minutes(14));
    app.run_jobs();
    assert_eq!(
        (app.rows(JAKARTA, "invoices").len(), count_mails(&app, &lost.email, "soon be permanently deleted")),
        (1, 0)
    );
    settle(&app);
    assert_eq!(
        (app.rows(JAKARTA, "invoices").len(), count_mails(&app, &lost.email, "soon be permanently deleted")),
        (4, 1)
    );

    // Days on which no server ran do not count.
    app.restart_after(days(8));
    settle(&app);
    saved.sign_in();
    saved.restore(&saved_id).is(303);
    let workspaces_after = |hours: i64| {
        app.advance(TimeDelta::hours(hours));
        app.run_jobs();
        app.rows(JAKARTA, "workspaces").len()
    };
    assert_eq!([23, 23, 23, 23, 23, 23, 23, 6, 2].map(workspaces_after), [3, 3, 3, 3, 3, 3, 3, 3, 2]);
}

#[test]
fn a_leap_is_not_trusted_while_another_server_records_the_right_time() {
    let app = App::with(&[SETTLING]);
    let owner = app.merchant();
    owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("month", "").1);
    app.run_jobs();
    app.advance(days(100));
    for _ in 0..3 {
        app.execute(DIRECTORY, "UPDATE installation SET clock_seen_at = clock_seen_at + 600000");
        app.run_jobs();
        app.advance(TimeDelta::minutes(10));
    }
    assert_eq!(app.rows(JAKARTA, "invoices").len(), 1);
}
