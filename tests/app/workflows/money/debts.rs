use super::*;

#[test]
fn what_is_owed_each_way_is_shown_before_an_archive_outlives_the_purge_and_can_be_settled() {
    // With the jobs run daily, and with the server away until the purge is due.
    for is_running in [true, false] {
        let (providers, Team { app, owner, .. }) = managed_team(&[]);
        let workspace = owner.workspace();
        providers.take_payment(&owner, "100000", "IDR");
        owner.take_payment("5000", "IDR");
        owner.get("/dashboard/settings/workspace/archive").says("owes you Rp97.100").says("You owe Plugipay Rp1.000");
        owner.archive("acme");
        pass_days(&app, if is_running { 40 } else { 0 });
        pass_days(&app, 91);
        assert!(app.rows(JAKARTA, "workspaces").is_empty());

        let ([payout], [invoice]) = (&listed(&app, "payouts")[..], &listed(&app, "invoices")[..]) else { panic!() };
        assert_eq!(payout[3..], ["Rp97.100", "BCA", "1234567890", "PT Contoh"]);
        assert_eq!(invoice[1], format!("Acme (purged, {workspace}), ask Olivia (olivia@example.com)"));
        assert_eq!(invoice[2..5], ["January 2100", "Rp1.000", if is_running { "PP-ID-000001" } else { "-" }]);
        assert!(!app.dump(JAKARTA).contains("1234567890") && !app.dump(JAKARTA).contains("olivia@"));
        for (what, id) in [("invoices", &payout[0]), ("payouts", &invoice[0])] {
            assert!(!app.command(&format!("{what} mark-paid {id} --reference TRX")).0);
        }
        assert!(!app.command(&format!("payouts mark-paid {} --reference TRX", payout[0])).0);
        assert!(app.command(&format!("payouts mark-in-transit {}", payout[0])).0);
        for (what, id) in [("payouts", &payout[0]), ("invoices", &invoice[0])] {
            let settle = || app.command(&format!("{what} mark-paid {id} --reference TRX")).0;
            assert!(settle() && !settle() && listed(&app, what).is_empty());
        }
        assert!(app.rows(JAKARTA, "debts").iter().all(|debt| debt["sealed_counterpart"].is_null()));
    }
}

#[test]
fn a_balance_below_zero_is_left_as_a_sum_owed_and_a_settled_workspace_leaves_nothing() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    let payment = providers.take_payment(&owner, "100000", "IDR");
    owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[]);
    owner.archive("acme");
    let other = app.owner_of("Wei", "Beta");
    other.get("/dashboard/settings/workspace/archive").says("Nothing is owed");
    other.archive("beta");
    pass_days(&app, 1);
    pass_days(&app, 90);
    assert_eq!((app.rows(JAKARTA, "debts").len(), &*listed(&app, "invoices")[0][3]), (1, "Rp2.900"));
}

#[test]
fn an_account_that_a_new_owner_never_confirmed_is_not_left_to_pay_into() {
    let (providers, Team { app, owner, admin, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    owner.offer_ownership(&admin);
    admin.accept_ownership("keep");
    admin.archive("acme");
    pass_days(&app, 91);
    assert_eq!(
        listed(&app, "payouts")[0][3..],
        [
            "Rp97.100",
            "-",
            "-",
            "ask Adi (adi@example.com); payouts were paused until the new Owner confirms the payout account"
        ]
    );
}

#[test]
fn a_purge_after_downtime_hears_of_a_chargeback_before_it_says_what_is_owed() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(&app, 8);
    owner.archive("acme");
    providers.state().orders.values_mut().for_each(|order| order.charged_back = 100_000.0);
    pass_days(&app, 100);
    pass_days(&app, 1);
    assert!(app.rows(JAKARTA, "workspaces").is_empty() && listed(&app, "payouts").is_empty());
    assert_eq!(listed(&app, "invoices")[0][3], "Rp2.900");
}

#[test]
fn a_balance_that_is_held_stays_in_sight_and_held_through_a_purge() {
    for why in ["is suspended", "a refund waits for funds"] {
        let (providers, Team { app, owner, .. }) = managed_team(&[]);
        let payment = providers.take_payment(&owner, "100000", "IDR");
        pass_days(&app, 8);
        assert!(app.pay_out(&listed(&app, "payouts")[0][0], "X"));
        providers.take_payment(&owner, "50000", "IDR");
        if why == "is suspended" {
            assert!(app.command("workspace suspend acme --reason Fraud").0);
        } else {
            owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[]);
        }
        let notes = app.command("payouts list").1;
        assert!(notes.contains("acme has a balance of Rp48.550") && notes.contains(why), "{notes}");
        owner.archive("acme");
        pass_days(&app, 91);
        pass_days(&app, 1);
        let debt = listed(&app, "payouts").remove(0);
        assert!(debt[3..6] == ["Rp48.550", "-", "-"] && debt[6].ends_with(why), "{debt:?}");
    }
}

#[test]
fn a_payout_in_transit_keeps_its_account_through_a_purge_and_has_someone_to_ask_if_it_fails() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(&app, 8);
    let id = listed(&app, "payouts")[0][0].clone();
    assert!(app.command(&format!("payouts mark-in-transit {id}")).0);
    owner.act(
        "/dashboard/settings/billing/payout-account",
        &[BANK[0], ("account_number", "5555555"), BANK[2], ("password", PASSWORD)],
    );
    owner.archive("acme");
    pass_days(&app, 91);
    pass_days(&app, 1);
    assert!(app.command("payouts list --in-transit").1.contains("1234567890"));
    assert!(app.command(&format!("payouts mark-failed {id}")).1.contains("Rp97.100 for BCA, 1234567890"));
    assert_eq!(listed(&app, "payouts")[0][6], "ask Olivia (olivia@example.com)");
}
