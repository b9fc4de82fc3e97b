//! A workspace's own fee schedule.

use super::*;

const BILLING: &str = "/dashboard/settings/billing";

/// The fee of a new payment of Rp100.000, in the smallest unit.
fn next_fee(shop: &Shop) -> Value {
    shop.sell("100.000");
    shop.latest("payments")["fee"].take()
}

#[test]
fn two_workspaces_of_one_owner_show_their_own_rates_and_are_charged_by_them() {
    let app = App::start();
    app.set_time("2100-01-04T03:00:00Z");
    let owner = app.merchant();
    owner.go_live();
    let acme = owner.workspace();
    owner.create_workspace("Beta");
    owner.go_live();
    assert!(owner.app.command("workspace set-fees acme --byo-flat 400").0);

    owner.take_payment("5000", "IDR");
    owner.get(BILLING).says("Rp1.000 a payment Standard rate").omits("Rp400");
    owner.switch_to(&acme);
    owner.set_mode("live");
    owner.take_payment("5000", "IDR");
    owner.get(BILLING).says("Rp400 a payment Agreed rate");
    let mut fees = Vec::from_iter(owner.app.rows(JAKARTA, "payments").iter().map(|row| row["fee"].as_i64().unwrap()));
    fees.sort_unstable();
    assert_eq!(fees, [400, 1000]);
}

#[test]
fn a_rate_starts_at_the_workspaces_midnight_and_each_payment_keeps_the_fee_of_its_day() {
    let shop = Shop::with("managed xendit");
    shop.operator("workspace set-fees acme --managed-basis-points 150 --from 2100-01-05 --reason Volume");
    shop.operator("workspace set-fees acme --managed-basis-points 0 --from 2100-01-06");
    shop.operator("workspace set-fees acme --standard --from 2100-01-07");
    let fee_at = |time| {
        shop.app.set_time(time);
        next_fee(&shop)
    };
    let times = ["2100-01-04T16:59:00Z", "2100-01-04T17:00:00Z", "2100-01-05T17:00:00Z", "2100-01-06T17:00:00Z"];
    assert_eq!(times.map(fee_at), [2900, 1500, 0, 2900]);
    assert_eq!(
        Vec::from_iter(shop.list("payments").iter().map(|payment| payment["fee"].clone())),
        [2900, 0, 1500, 2900]
    );
    assert_eq!(shop.available(), 400_000 - 7300);
}

#[test]
fn billing_shows_the_present_schedule_the_coming_one_and_the_past_ones() {
    let shop = Shop::with("managed xendit");
    shop.operator("workspace set-fees acme --managed-basis-points 150 --from 2100-01-05");
    shop.operator("workspace set-fees acme --byo-flat 500 --from 2100-02-01");
    shop.pass_hours(24);
    let page = shop.owner.get(BILLING).says("1.5% of the amount Agreed rate");
    assert_eq!(
        page.texts("#fee-schedule tbody tr"),
        [
            "1 Feb 2100 Upcoming Rp500 1.5%",
            "5 Jan 2100 Now Standard rate 1.5%",
            "4 Jan 2100 Past Standard rate Standard rate"
        ]
    );
}

#[test]
fn a_change_is_logged_and_mailed_to_the_owner() {
    let shop = Shop::with("managed xendit");
    let output = shop.operator("workspace set-fees acme --managed-basis-points 150 --from 2100-01-05 --reason Volume");
    assert!(output.contains("From 5 Jan 2100: 1.5% of a managed payment"), "{output}");
    shop.owner.get("/dashboard/audit-log").says("The operator changed the fees from 5 Jan 2100: Volume.");
    let mails = shop.app.mails_to(&shop.owner.email);
    let mail = mails.iter().find(|mail| mail.subject == "New fees for Acme from 5 Jan 2100").unwrap();
    assert!(mail.text.contains("1.5% of a managed payment") && mail.text.contains("Volume"));
}

#[test]
fn a_second_change_for_the_same_day_replaces_the_first() {
    let shop = Shop::with("managed xendit");
    for (points, zone) in [(15, "Asia/Makassar"), (1, "Asia/Jakarta"), (150, "Asia/Jakarta")] {
        shop.operator(&format!("workspace set-fees acme --managed-basis-points {points} --from 2100-01-05"));
        shop.owner.set_timezone(zone);
    }
    shop.pass_hours(24);
    assert_eq!((next_fee(&shop), shop.app.rows(JAKARTA, "fee_changes").len()), (json!(1500), 1));
}

#[test]
fn going_back_to_the_standard_rates_cancels_those_that_were_to_come() {
    let shop = Shop::with("managed xendit");
    shop.operator("workspace set-fees acme --managed-basis-points 150 --from 2100-01-05");
    assert!(!shop.operator("workspace set-fees acme --standard").contains("1.5%"));
    shop.pass_hours(24);
    assert_eq!(next_fee(&shop), 2900);
}

#[test]
fn bad_input_gets_a_clear_error_and_changes_nothing() {
    let shop = Shop::with("midtrans");
    for (arguments, why) in [
        ("acme --byo-flat 500 --from 2020-01-01", "is in the past"),
        ("acme --byo-flat 500 --from 01/02/2100", "--from"),
        ("other --byo-flat 500", "no workspace has the slug"),
        ("acme --managed-basis-points 10001", "10000 is 100%"),
        ("acme --managed-basis-points 2.9", "290 is 2.9%"),
        ("acme --managed-basis-points -1", "--managed-basis-points"),
        ("acme --managed-basis-points 100 --byo-flat -5", "--byo-flat"),
        ("acme --standard --byo-flat 5", "cannot be used with"),
        ("acme", "--standard"),
    ] {
        let (succeeded, output) = shop.app.unchanged(|| shop.app.command(&format!("workspace set-fees {arguments}")));
        assert!(!succeeded && output.contains(why), "{arguments}: {output}");
    }
}

#[test]
fn a_flat_fee_of_zero_leaves_nothing_to_pay() {
    let shop = Shop::with("midtrans");
    shop.operator("workspace set-fees acme --byo-flat 0");
    assert_eq!(next_fee(&shop), 0);
    shop.pass_hours(31 * 24);
    assert!(listed(&shop.app, "invoices").is_empty());
}

#[test]
fn the_schedule_stays_through_a_transfer_and_a_restore() {
    let shop = Shop::with("midtrans");
    shop.operator("workspace set-fees acme --byo-flat 400");
    let heir = shop.app.sign_up("Adi");
    heir.join(&shop.owner, "admin");
    shop.owner.offer_ownership(&heir);
    heir.accept_ownership("keep");
    heir.archive("acme");
    heir.restore(&heir.workspace()).is(303);
    heir.get(BILLING).says("Rp400 a payment Agreed rate");
}

#[test]
fn a_move_asks_for_the_flat_fee_in_the_new_currency() {
    let shop = Shop::with("midtrans");
    shop.operator("workspace set-fees acme --byo-flat 400 --managed-basis-points 150");
    shop.operator("workspace set-fees acme --byo-flat 300 --from 2100-02-01");
    let (succeeded, output) = shop.app.unchanged(|| shop.app.command("workspace move acme --to sg-singapore"));
    assert!(!succeeded && output.contains("Rp400") && output.contains("--byo-flat"), "{output}");

    shop.operator("workspace move acme --to sg-singapore --byo-flat 0.04");
    shop.pass_hours(40 * 24);
    assert_eq!((next_fee(&shop), &shop.latest("payments")["feeCurrency"]), (json!(4), &json!("SGD")));
    shop.owner.get(BILLING).says("S$0.04 a payment").says("1.5% of the amount").says("Rp400").omits("Rp300");
}
