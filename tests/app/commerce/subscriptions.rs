use crate::support::*;

fn on(subscription: &str, verb: &str) -> String {
    format!("/dashboard/subscriptions/{subscription}/{verb}")
}

fn subscribed(interval: &str, trial_days: &str) -> (Browser, String) {
    let owner = App::start().merchant();
    let subscription = owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan(interval, trial_days).1);
    (owner, subscription)
}

/// What each invoice is for, oldest first, once due jobs have run.
fn billed(owner: &Browser, subscription: &str) -> Vec<String> {
    owner.app.run_jobs();
    let invoices =
        owner.app.events("invoice.finalized").into_iter().filter(|invoice| invoice["subscriptionId"] == subscription);
    invoices.map(|invoice| invoice["lines"][0]["description"].as_str().unwrap().replace("Gold, ", "")).collect()
}

fn status(owner: &Browser, subscription: &str) -> String {
    owner.get(&format!("/dashboard/subscriptions/{subscription}")).texts("h1 .badge").remove(0)
}

#[test]
fn a_monthly_plan_renews_on_the_workspaces_calendar_across_a_clock_change() {
    let owner = App::start().merchant();
    owner.set_timezone("America/Los_Angeles");
    owner.travel_to("2027-03-01T23:30:00-08:00");
    let subscription = owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("month", "").1);
    owner.travel_to("2027-04-01T23:29:59-07:00");
    assert_eq!(billed(&owner, &subscription), ["1 Mar 2027 to 1 Apr 2027"]);
    owner.travel_to("2027-04-01T23:30:01-07:00");
    assert_eq!(billed(&owner, &subscription)[1], "1 Apr 2027 to 1 May 2027");
    assert_eq!(owner.app.mails_to("budi@example.com").len(), 2);
}

#[test]
fn after_downtime_each_period_has_one_invoice_even_with_two_workers() {
    let (owner, subscription) = subscribed("week", "");
    owner.app.advance(days(22));
    owner.app.restart();
    at_once(2, |_| owner.app.run_jobs());
    let weeks = [
        "5 Oct 2026 to 12 Oct 2026",
        "12 Oct 2026 to 19 Oct 2026",
        "19 Oct 2026 to 26 Oct 2026",
        "26 Oct 2026 to 2 Nov 2026",
    ];
    assert_eq!(billed(&owner, &subscription), weeks);
}

#[test]
fn a_change_of_timezone_neither_skips_nor_repeats_a_period() {
    let (owner, subscription) = subscribed("day", "");
    for zone in ["Pacific/Kiritimati", "Pacific/Pago_Pago", "Asia/Jakarta", "Asia/Jakarta"] {
        owner.set_timezone(zone);
        owner.app.advance(days(1));
        owner.app.run_jobs();
    }
    let periods = owner.app.events("subscription.renewed");
    assert!(periods.windows(2).all(|pair| pair[0]["currentPeriodEnd"] == pair[1]["currentPeriodStart"]));
    assert_eq!(billed(&owner, &subscription).len(), 5);
}

#[test]
fn a_trial_is_free_and_billing_starts_at_its_end() {
    let (owner, subscription) = subscribed("month", "14");
    owner.app.advance(days(14) - SECOND);
    assert_eq!((billed(&owner, &subscription).len(), status(&owner, &subscription)), (0, "Trial".into()));
    owner.app.advance(SECOND * 2);
    assert_eq!(
        (billed(&owner, &subscription), status(&owner, &subscription)),
        (vec!["19 Oct 2026 to 19 Nov 2026".into()], "Active".into())
    );
}

#[test]
fn a_pause_bills_nothing_and_a_resume_keeps_paid_time_or_starts_afresh() {
    let (owner, subscription) = subscribed("week", "");
    owner.act(&on(&subscription, "pause"), &[]);
    owner.act(&on(&subscription, "resume"), &[]);
    owner.refused(422, &on(&subscription, "pause"), &[("resume_at", "2026-10-01")]).flags("resume_at", "future");
    owner.act(&on(&subscription, "pause"), &[("resume_at", "2026-10-28")]);
    owner.app.advance(days(20));
    assert_eq!(billed(&owner, &subscription).len(), 1);
    owner.app.advance(days(5));
    assert_eq!(billed(&owner, &subscription), ["5 Oct 2026 to 12 Oct 2026", "28 Oct 2026 to 4 Nov 2026"]);
}

#[test]
fn a_cancellation_is_now_or_at_the_periods_end_and_is_final() {
    for (at, meanwhile) in [("now", "Cancelled"), ("period_end", "Active")] {
        let (owner, subscription) = subscribed("week", "");
        owner.act(&on(&subscription, "cancel"), &[("at", at)]);
        assert_eq!(status(&owner, &subscription), meanwhile);
        owner.app.advance(days(15));
        assert_eq!((status(&owner, &subscription), billed(&owner, &subscription).len()), ("Cancelled".into(), 1));
        assert_eq!(owner.app.events("subscription.canceled").len(), 1);
        owner.refused(409, &on(&subscription, "resume"), &[]);
    }
}

#[test]
fn a_new_plan_applies_from_the_next_period_even_if_it_is_then_archived() {
    let (owner, subscription) = subscribed("week", "");
    let (monthly, price) = owner.add_plan("month", "");
    owner.act(&format!("/dashboard/subscriptions/{subscription}"), &[("price_id", &price)]);
    owner.act(&format!("/dashboard/plans/{monthly}/archive"), &[]);
    owner.app.advance(days(15));
    assert_eq!(billed(&owner, &subscription), ["5 Oct 2026 to 12 Oct 2026", "12 Oct 2026 to 12 Nov 2026"]);
}

#[test]
fn an_archived_plan_takes_no_new_subscriptions() {
    let owner = App::start().merchant();
    let (monthly, price) = owner.add_plan("month", "");
    owner.act(&format!("/dashboard/plans/{monthly}/archive"), &[]);
    let sari = owner.add_customer("Sari");
    owner
        .refused(422, "/dashboard/subscriptions", &[("customer_id", &sari), ("price_id", &price)])
        .flags("price_id", "archived");
}

#[test]
fn an_archive_lets_subscriptions_run_out_and_a_restore_keeps_those_still_running() {
    let (owner, weekly) = subscribed("week", "");
    let workspace = owner.workspace();
    let customer = owner.add_customer("Sari");
    let price = owner.add_plan("month", "").1;
    let [monthly, leaving] = [(); 2].map(|()| owner.subscribe(&customer, &price));
    owner.act(&on(&leaving, "cancel"), &[]);
    owner.get("/dashboard/settings/workspace/archive").says("3 subscriptions");
    owner.archive("acme");
    let states =
        || [&weekly, &monthly, &leaving].map(|id| format!("{} {}", billed(&owner, id).len(), status(&owner, id)));
    assert_eq!(states(), ["1 Active"; 3]);
    owner.app.advance(days(20));
    assert_eq!(states(), ["1 Cancelled", "1 Active", "1 Active"]);
    owner.restore(&workspace).is(303);
    owner.app.advance(days(20));
    assert_eq!(states(), ["1 Cancelled", "2 Active", "1 Cancelled"]);
}

#[test]
fn a_planned_cancellation_can_be_taken_back() {
    let (owner, subscription) = subscribed("week", "");
    owner.submit(&owner.act(&on(&subscription, "cancel"), &[]), &on(&subscription, "keep"), &[]);
    owner.app.advance(days(8));
    assert_eq!(billed(&owner, &subscription).len(), 2);
}
