use super::*;

#[test]
fn archive_then_restore_changes_only_what_it_says_whatever_state_each_thing_was_in() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    let customer = owner.add_customer("Budi");
    let (_, price) = owner.add_plan("week", "");
    let subscribe = |verb: &str, fields: &[(&str, &str)]| {
        owner.act(&format!("/dashboard/subscriptions/{}/{verb}", owner.subscribe(&customer, &price)), fields);
    };
    // These two are still paused long after the period that was paid for.
    subscribe("pause", &[]);
    subscribe("pause", &[("resume_at", "2100-06-01")]);
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(&app, 9);
    subscribe("pause", &[]);
    subscribe("cancel", &[("at", "period_end")]);
    subscribe("cancel", &[("at", "now")]);
    owner.subscribe(&customer, &price);
    owner.subscribe(&customer, &owner.add_plan("month", "14").1);
    owner.add_draft(&customer);
    owner.add_checkout("5000", "IDR");
    owner.pay(&owner.hosted(&owner.add_checkout("5000", "IDR")), "manual").is(303);
    providers.state().bank_is_slow = true;
    owner.act(&format!("/dashboard/payments/{}/refunds", providers.take_payment(&owner, "9000", "IDR")), &[]);
    app.run_jobs();

    let state = || {
        let tables = app.tables(JAKARTA).into_iter().filter(|table| {
            !["workspaces", "jobs", "audit_entries", "spent_requests", "memberships"].contains(&&**table)
        });
        Vec::from_iter(tables.map(|table| app.rows(JAKARTA, &table)))
    };
    let before = state();
    owner.archive("acme");
    app.advance(TimeDelta::hours(3));
    app.run_jobs();
    owner.restore(&owner.workspace()).is(303);
    app.run_jobs();
    before.iter().zip(state()).for_each(|(before, after)| assert_eq!(*before, after));

    owner.travel_to("2100-06-02T00:00:00Z");
    app.run_jobs();
    let mut states = owner.get("/dashboard/subscriptions").texts("tbody .badge");
    states.sort();
    assert_eq!(states, ["Active", "Active", "Active", "Cancelled", "Cancelled", "Paused", "Paused"]);
}
