//! Callbacks that fit no workspace.

use super::*;
use crate::support::providers::MIDTRANS;

#[test]
fn a_chargeback_after_the_purge_is_kept_once_for_the_operator_until_they_resolve_it() {
    let (providers, Team { app, owner, .. }) = managed_team(&[]);
    providers.take_payment(&owner, "100000", "IDR");
    owner.archive("acme");
    [91, 1].iter().for_each(|count| pass_days(&app, *count));
    let order = providers.state().orders.keys().next().unwrap().clone();
    providers.change(&order, |order| order.charged_back = 60_000.0);

    app.unchanged(|| providers.call_back(&order, "a guess")).is(200);
    (0..2).for_each(|_| drop(providers.call_back(&order, "operator-token").is(200)));
    let [line] = &listed(&app, "suspense")[..] else { panic!("not one line") };
    assert_eq!([&line[1], &line[3], &line[4]], ["acme", "Rp60.000", &order]);
    assert!(line[5].contains("LOST") && app.rows(SINGAPORE, "unmatched_callbacks").is_empty());

    refused(&app, &format!("suspense accept {}", line[0]), "`suspense resolve`");
    run(&app, &format!("suspense resolve {} --reason Invoiced", line[0]));
    providers.call_back(&order, "operator-token").is(200);
    assert!(listed(&app, "suspense").is_empty());
}

#[test]
fn a_payment_of_a_lost_order_is_kept_and_one_of_another_shop_or_with_no_money_is_not() {
    let (providers, Team { app, owner, workspace, .. }) =
        managed_team(&["--managed-sg-singapore=midtrans:operator-key"]);
    owner.act("/dashboard/settings/payment-methods/midtrans", &MIDTRANS);
    let [merchants, operators] =
        [MIDTRANS[0].1, "operator-key"].map(|key| providers.add_paid_order(&workspace, "midtrans", key, 5000.0));
    let other_shops = providers.add_paid_order("SHOP", "midtrans", MIDTRANS[0].1, 5000.0);
    app.unchanged(|| {
        providers.call_back(&other_shops, MIDTRANS[0].1).is(200);
        providers.call_back(&merchants, "a guess").is(200);
        providers.set(&operators, "pending");
        providers.call_back(&operators, "operator-key").is(200);
    });
    providers.call_back(&merchants, MIDTRANS[0].1).is(200);
    assert_eq!(listed(&app, "suspense")[0][4], merchants);
    providers.set(&operators, "paid");
    providers.call_back(&operators, "operator-key").is(200);
    assert_eq!(app.rows(SINGAPORE, "unmatched_callbacks")[0]["amount"], 5000);
}
