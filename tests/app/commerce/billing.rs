use crate::support::providers::Providers;
use crate::support::*;

const BILLING: &str = "/dashboard/settings/billing";

/// The totals of Plugipay's fee invoices, newest first, after running due jobs.
fn invoices(owner: &Browser) -> Vec<String> {
    owner.app.run_jobs();
    owner
        .get(BILLING)
        .texts("li:has(a[href*='/invoices/']) :is(a, strong)")
        .chunks(2)
        .map(|pair| pair.join(": "))
        .collect()
}

fn managed_merchant(providers: &Providers) -> Browser {
    let owner = providers.app.merchant();
    owner.go_live();
    owner.act("/dashboard/settings/payment-methods/managed", &[]);
    owner
}

#[test]
fn each_workspace_has_its_own_invoice_for_its_live_payments_alone() {
    let owner = App::start().merchant();
    owner.take_payment("5000", "IDR");
    owner.get(BILLING).says("No live payments");
    owner.go_live();
    let jakarta = owner.workspace();
    (0..2).for_each(|_| drop(owner.take_payment("9.50", "USD")));
    owner.get(BILLING).says("Fees for October 2026").says("Rp2.000");
    owner.act("/dashboard/workspaces", &[("name", "Lion"), ("region", "sg-singapore"), ("timezone", "Asia/Singapore")]);
    owner.get(BILLING).omits("••••");
    owner.go_live();
    owner.take_payment("5000", "IDR");

    owner.travel_to("2026-10-31T16:00:01Z");
    assert_eq!(invoices(&owner), ["October 2026: S$0.10"]);
    owner.switch_to(&jakarta);
    assert!(invoices(&owner).is_empty());
    owner.travel_to("2026-10-31T17:00:01Z");
    assert_eq!(invoices(&owner), ["October 2026: Rp2.000"]);
    owner.open(&owner.app.last_mail(&owner.email).link()).says("PT Contoh").says("Rp2.000").omits("S$");
}

#[test]
fn after_a_transfer_the_next_invoice_goes_to_the_new_owner() {
    let Team { app, owner, admin, .. } = Team::start();
    owner.go_live();
    owner.take_payment("5000", "IDR");
    owner.offer_ownership(&admin);
    admin.accept_ownership("keep");
    app.set_time("2026-11-01T00:00:00Z");
    assert_eq!(
        [&owner, &admin].map(|person| app.last_mail(&person.email).subject.starts_with("Plugipay invoice")),
        [false, true]
    );
}

#[test]
fn a_month_is_billed_once_across_downtime_and_changes_of_timezone() {
    let owner = App::start().merchant();
    owner.go_live();
    owner.take_payment("5000", "IDR");
    owner.travel_to("2026-10-31T11:00:00Z");
    assert!(invoices(&owner).is_empty());
    owner.set_timezone("Pacific/Kiritimati");
    owner.travel_to("2026-10-31T12:00:01Z");
    assert_eq!(invoices(&owner), ["October 2026: Rp1.000"]);
    owner.set_timezone("America/Los_Angeles");
    (0..2).for_each(|_| drop(owner.take_payment("5000", "IDR")));
    owner.travel_to("2026-12-15T00:00:00Z");
    (0..3).for_each(|_| drop(owner.take_payment("5000", "IDR")));
    owner.travel_to("2027-03-01T00:00:00Z");
    at_once(2, |_| owner.app.run_jobs());
    assert_eq!(invoices(&owner), ["December 2026: Rp3.000", "November 2026: Rp2.000", "October 2026: Rp1.000"]);
}

#[test]
fn managed_sales_are_paid_out_on_the_schedule_and_the_operator_marks_things_paid() {
    let providers = Providers::start(&["--fee-managed-basis-points=250", "--fee-byo-id-jakarta=700"]);
    let app = &providers.app;
    let owner = managed_merchant(&providers);
    let payment = providers.take_payment(&owner, "100020", "IDR");
    let key = owner.add_key(&[]);
    assert_eq!(providers.state().orders.values().next().unwrap().key, "xnd_production_operator");
    owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "7519")]).says("Rp2.501");
    owner.take_payment("5000", "IDR");
    let paid_out_by = |time| {
        app.set_time(time);
        app.run_jobs();
        key.get("/payouts")
            .data()
            .as_array()
            .unwrap()
            .iter()
            .map(|payout| payout["amount"].as_i64().unwrap())
            .sum::<i64>()
    };
    assert_eq!(["2026-10-11T16:59:59Z", "2026-10-11T17:00:00Z"].map(paid_out_by), [0, 90_000]);
    owner.act(&format!("{BILLING}/schedule"), &[("schedule", "daily")]);
    providers.take_payment(&owner, "1000", "IDR");
    assert_eq!(
        ["2026-10-12T16:59:59Z", "2026-10-12T17:00:00Z", "2026-11-01T00:00:00Z"].map(paid_out_by),
        [90_000, 90_975, 90_975]
    );
    assert!(app.last_mail(&owner.email).text.contains("already deducted"));

    for (command, expected) in [("payouts", "Rp90.000\tBCA\t1234567890"), ("invoices", "October 2026\tRp700")] {
        let listed = app.command(&format!("{command} list")).1;
        let id = listed.lines().find(|line| line.contains(expected)).unwrap().split('\t').next().unwrap();
        assert!(command == "invoices" || app.command(&format!("payouts mark-in-transit {id}")).0);
        assert_eq!(
            [(); 2].map(|()| app.command(&format!("{command} mark-paid {id} --reference TRX-1")).0),
            [true, false]
        );
        assert!(!app.command(&format!("{command} list")).1.contains(id));
    }
    owner.get(BILLING).says("Bank reference TRX-1").says("Settled");
    assert_eq!(["created", "paid"].map(|verb| app.events(&format!("payout.{verb}")).len()), [2, 1]);
}
