use crate::support::providers::{MIDTRANS, Order, Providers, XENDIT};
use crate::support::*;

const METHODS: &str = "/dashboard/settings/payment-methods";

/// Runs the check for each provider, with a live merchant and the secret that signs its callbacks.
fn with_each(check: impl Fn(&Providers, &Browser, &str)) {
    for (provider, keys) in [("midtrans", &MIDTRANS[..]), ("xendit", &XENDIT[..])] {
        let providers = Providers::start(&[]);
        let owner = providers.app.merchant();
        owner.go_live();
        owner.act(&format!("{METHODS}/{provider}"), keys);
        check(&providers, &owner, keys.last().unwrap().1);
    }
}

fn payments(providers: &Providers) -> usize {
    providers.app.rows(JAKARTA, "payments").len()
}

fn run_for_minutes(app: &App, minutes: i64) {
    for _ in 0..minutes {
        app.run_jobs();
        app.advance(TimeDelta::minutes(1));
    }
}

#[test]
fn a_live_checkout_and_a_refund_complete_and_the_keys_are_never_seen_again() {
    with_each(|providers, owner, secret| {
        let (hosted, order) = providers.open_order(owner, "150.000", "IDR");
        assert_eq!(providers.state().orders[&order].amount, 150_000.0);
        providers.set(&order, "paid");
        providers.call_back(&order, secret).is(200);
        owner.get(&hosted).says("Paid. Thank you.");
        let payment = owner.get("/dashboard/payments").links("td.main a").remove(0);
        owner.act(&format!("{payment}/refunds"), &[("amount", "50000")]).says("under way").says("Rp1.000");
        run_for_minutes(&providers.app, 3);
        assert_eq!(providers.state().orders[&order].refunds[0]["amount"], 50_000.0);
        assert_eq!(providers.app.events("refund.issued").len(), 1);
        assert!(
            ![providers.app.dump(JAKARTA), owner.get(METHODS).body, owner.add_key(&[]).get("/adapters").body]
                .concat()
                .contains(secret)
        );
    });
}

#[test]
fn a_forged_early_repeated_or_late_callback_makes_no_wrong_payment() {
    with_each(|providers, owner, secret| {
        let (_, order) = providers.open_order(owner, "5000", "IDR");
        let early = Order { state: "paid", ..providers.change(&order, |order| order.clone()) };
        providers.call_back_as(&order, &early, secret).is(503);
        assert_eq!(payments(providers), 0);
        providers.set(&order, "paid");
        for forged in ["", "another-workspaces-key", "operator-token"] {
            providers.app.unchanged(|| providers.call_back(&order, forged)).is(403);
        }
        at_once(5, |_| providers.call_back(&order, secret).is(200));
        providers.set(&order, "expired");
        providers.app.unchanged(|| providers.call_back(&order, secret)).is(200);
        assert_eq!(payments(providers), 1);
    });
}

#[test]
fn an_order_cannot_be_claimed_for_another_workspace_or_mode() {
    with_each(|providers, owner, secret| {
        let (_, order) = providers.open_order(owner, "5000", "IDR");
        let other = owner.create_workspace("Beta");
        for relabelled in [format!("{}{}", &other[3..], &order[26..]), order.replace("-live-", "-test-")] {
            let paid = Order { state: "paid", ..providers.state().orders[&order].clone() };
            providers.state().orders.insert(relabelled.clone(), paid);
            providers.app.unchanged(|| providers.call_back(&relabelled, secret));
        }
    });
}

#[test]
fn another_amount_makes_no_payment_and_the_owner_is_told() {
    with_each(|providers, owner, secret| {
        let (_, order) = providers.open_order(owner, "5000", "IDR");
        providers.set(&order, "paid");
        providers.state().orders.get_mut(&order).unwrap().amount = 50.0;
        providers.call_back(&order, secret).is(200);
        assert!(payments(providers) == 0 && providers.app.last_mail(&owner.email).subject.contains("wrong amount"));
    });
}

#[test]
fn a_lost_callback_is_made_good_by_a_status_check() {
    with_each(|providers, owner, _| {
        let (_, order) = providers.open_order(owner, "5000", "IDR");
        run_for_minutes(&providers.app, 5);
        providers.set(&order, "paid");
        providers.app.restart();
        providers.app.advance(days(3));
        providers.app.run_jobs();
        assert_eq!(payments(providers), 1);
    });
}

#[test]
fn an_answer_that_never_comes_neither_charges_nor_refunds_twice() {
    with_each(|providers, owner, _| {
        let hosted = owner.hosted(&owner.add_checkout("5000", "IDR"));
        let buyer = providers.app.visitor();
        providers.state().drop_answers_to = Some("POST");
        buyer.pay(&hosted, "online").is(503).says("Nothing was charged");
        providers.state().drop_answers_to = None;
        let pages =
            at_once(4, |_| providers.app.visitor().pay(&hosted, "online").is(303).header("location").to_owned());
        assert!(pages.iter().all(|page| *page == pages[0]));

        let payment = providers.take_payment(owner, "9000", "IDR");
        providers.state().drop_answers_to = Some("POST");
        owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "1000")]);
        run_for_minutes(&providers.app, 5);
        assert_eq!(providers.state().orders.values().flat_map(|order| &order.refunds).count(), 1);
        assert_eq!(providers.app.events("refund.issued").len(), 1);
    });
}

#[test]
fn a_refused_refund_fails_and_frees_its_amount() {
    with_each(|providers, owner, _| {
        let page = format!("/dashboard/payments/{}", providers.take_payment(owner, "5000", "IDR"));
        providers.state().refuses_refunds = true;
        owner.act(&format!("{page}/refunds"), &[]);
        owner.refused(409, &format!("{page}/refunds"), &[]);
        assert!(providers.app.last_mail(&owner.email).text.contains("denied by the bank"));
        owner.get(&page).says("Failed").says("the remaining Rp5.000");
        assert_eq!(providers.app.events("refund.failed").len(), 1);
    });
}

#[test]
fn money_that_arrives_late_or_twice_is_recorded_and_shown() {
    with_each(|providers, owner, secret| {
        let [expired, twice, renamed, archived] = [(); 4].map(|()| providers.open_order(owner, "5000", "IDR"));
        let arrive = |order: &str| drop((providers.set(order, "paid"), providers.call_back(order, secret).is(200)));
        owner.pay(&twice.0, "manual").is(303);
        owner.act(&format!("{}/confirm", twice.0.replace("/c/acme", "/dashboard/checkout-sessions")), &[]);
        arrive(&twice.1);
        owner.rename_slug("acme-2").is(303);
        arrive(&renamed.1);
        assert!(owner.get(&format!("/return/{}", renamed.1)).header("location").contains("/c/acme-2/"));
        providers.app.advance(days(1) + SECOND);
        arrive(&expired.1);
        owner.archive("acme-2");
        arrive(&archived.1);
        owner.get("/dashboard").says("money in suspense").says("had expired").says("was archived");
        assert_eq!((payments(providers), providers.app.events("checkout_session.completed").len()), (4, 4));
        assert_eq!(
            providers.app.mails_to(&owner.email).iter().filter(|mail| mail.subject.contains("needs review")).count(),
            2
        );
    });
}

#[test]
fn the_region_sets_the_order_among_providers_that_take_the_currency_and_a_merchant_can_change_it() {
    let providers = Providers::start(&[]);
    let owner = providers.app.sign_up("Olivia");
    for (region, first, second) in [("id-jakarta", "midtrans", "xendit"), ("sg-singapore", "xendit", "midtrans")] {
        owner.act("/dashboard/workspaces", &[("name", region), ("region", region)]);
        owner.go_live();
        assert_eq!(owner.get(METHODS).offers(&format!("{METHODS}/managed")), region == "id-jakarta");
        owner.act(&format!("{METHODS}/xendit"), &XENDIT);
        owner.act(&format!("{METHODS}/midtrans"), &MIDTRANS);
        let used = |amount, currency| {
            let (_, order) = providers.open_order(&owner, amount, currency);
            (providers.state().orders[&order].clone()).provider
        };
        assert_eq!([used("5000", "IDR"), used("12.50", "SGD")], [first, "xendit"]);
        owner.act(&format!("{METHODS}/{second}/first"), &[]);
        assert_eq!(used("5000", "IDR"), second);
        providers.state().drop_answers_to = Some(if second == "midtrans" { "snap" } else { "sessions" });
        assert_eq!(used("5000", "IDR"), first);
        providers.state().drop_answers_to = None;
    }
    assert!(providers.state().orders.values().any(|order| order.amount == 12.5));
    owner.refused(409, &format!("{METHODS}/managed"), &[]);
    owner
        .refused(422, &format!("{METHODS}/xendit"), &[("secret_key", "xnd_development_x")])
        .flags("secret_key", "for the other mode");
}

#[test]
fn an_order_is_paid_and_refunded_after_a_change_of_key_or_of_account() {
    for is_same_account in [true, false] {
        with_each(|providers, owner, secret| {
            let (hosted, order) = providers.open_order(owner, "5000", "IDR");
            let provider = providers.state().orders[&order].provider;
            let new_key = if provider == "midtrans" { "Mid-server-new" } else { "xnd_production_new" };
            let keys = [("server_key", new_key), ("secret_key", new_key), XENDIT[1]];
            owner.act(&format!("{METHODS}/{provider}"), &keys);
            if is_same_account {
                providers.state().orders.get_mut(&order).unwrap().key = new_key.into();
            }
            providers.set(&order, "paid");
            providers.call_back(&order, secret).is(200);
            owner.get(&hosted).says("Paid. Thank you.");
            let payment = owner.get("/dashboard/payments").links("td.main a").remove(0);
            owner.act(&format!("{payment}/refunds"), &[]);
            run_for_minutes(&providers.app, 3);
            assert_eq!(providers.app.events("refund.issued").len(), 1);
        });
    }
}

#[test]
fn the_page_of_an_account_that_was_replaced_or_removed_is_closed_and_not_offered_again() {
    with_each(|providers, owner, _| {
        let (hosted, first) = providers.open_order(owner, "5000", "IDR");
        let provider = providers.state().orders[&first].provider;
        let press = || providers.app.visitor().pay(&hosted, "online").is(303).header("location").to_owned();
        let state_of = |order: &str| providers.change(order, |order| order.state);
        owner.act(&format!("{METHODS}/{provider}"), &[MIDTRANS[0], XENDIT[0], XENDIT[1]]);
        providers.app.run_jobs();
        assert!(press().ends_with(&first) && state_of(&first) != "expired");

        let new_key = if provider == "midtrans" { "Mid-server-new" } else { "xnd_production_new" };
        owner.act(&format!("{METHODS}/{provider}"), &[("server_key", new_key), ("secret_key", new_key), XENDIT[1]]);
        let second = press().rsplit('/').next().unwrap().to_owned();
        providers.app.run_jobs();
        assert_eq!((state_of(&first), &*providers.change(&second, |order| order.key.clone())), ("expired", new_key));

        owner.act(&format!("{METHODS}/{provider}/remove"), &[]);
        providers.app.run_jobs();
        assert_eq!(state_of(&second), "expired");
    });
}

#[test]
fn a_page_that_was_being_made_as_its_account_was_removed_is_never_shown() {
    let providers = Providers::start(&[]);
    let app = &providers.app;
    let owner = providers.app.merchant();
    owner.go_live();
    owner.act(&format!("{METHODS}/midtrans"), &MIDTRANS);
    owner.act(&format!("{METHODS}/xendit"), &XENDIT);
    let hosted = owner.hosted(&owner.add_checkout("5000", "IDR"));
    let page = std::thread::scope(|threads| {
        // The stand-in provider cannot answer while this lock is held.
        let stalled = providers.state();
        let buyer = threads.spawn(|| app.visitor().pay(&hosted, "online"));
        while app.rows(JAKARTA, "provider_charges").is_empty() && !buyer.is_finished() {
            std::thread::yield_now();
        }
        owner.act(&format!("{METHODS}/midtrans/remove"), &[]);
        drop(stalled);
        buyer.join().unwrap().is(303)
    });
    let orders = &providers.state().orders;
    assert_eq!((orders.len(), orders[page.header("location").rsplit('/').next().unwrap()].provider), (2, "xendit"));
}
