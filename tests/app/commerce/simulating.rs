//! A merchant's automated test pays a checkout and renews a subscription through the API.

use crate::support::*;

#[test]
fn a_test_key_fails_and_then_pays_a_checkout_whose_payment_has_its_metadata() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    let session = key
        .call("POST /checkout-sessions", json!({ "amount": 5000, "currency": "IDR", "metadata": { "order": "7" } }))
        .data();
    let simulate = |outcome| {
        key.call(
            &format!("POST /checkout-sessions/{}/simulate", session["id"].as_str().unwrap()),
            json!({ "outcome": outcome }),
        )
    };
    simulate("maybe").is(400);
    assert_eq!(["fail", "succeed"].map(|outcome| simulate(outcome).data()["status"].take()), ["open", "completed"]);
    simulate("succeed").is(409);

    assert_eq!(key.get("/payments").data()[0]["metadata"], json!({ "order": "7" }));
    for kind in ["checkout_session.payment_failed", "payment.succeeded"] {
        let events = key.get(&format!("/events?type=plugipay.{kind}.v1")).data();
        assert_eq!(
            (events.as_array().unwrap().len(), &events[0]["data"]["object"]["metadata"]["order"]),
            (1, &json!("7")),
            "{kind}"
        );
    }
}

#[test]
fn a_test_key_moves_a_subscription_to_its_next_period_or_to_its_end() {
    let owner = App::start().merchant();
    let path =
        format!("/subscriptions/{}", owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("month", "7").1));
    let key = owner.add_key(&[]);
    let advance = || key.call(&format!("POST {path}/advance"), json!({}));
    for invoices in 1..=2 {
        let end = key.get(&path).data()["currentPeriodEnd"].take();
        assert_eq!(
            (advance().data()["currentPeriodStart"].take(), owner.app.rows(JAKARTA, "invoices").len()),
            (end, invoices)
        );
    }
    owner.app.advance(days(40));
    owner.app.run_jobs();
    assert_eq!(owner.app.rows(JAKARTA, "invoices").len(), 2, "no period is billed twice");

    key.call(&format!("POST {path}/cancel"), json!({ "at": "period_end" })).data();
    assert_eq!(advance().data()["status"], "canceled");
    advance().is(409);
}

#[test]
fn a_live_key_can_do_neither() {
    let owner = App::start().merchant();
    owner.go_live();
    let subscription = owner.subscribe(&owner.add_customer("Budi"), &owner.add_plan("month", "").1);
    let session = owner.add_checkout("5000", "IDR");
    let key = owner.add_key(&[]);
    key.call(&format!("POST /checkout-sessions/{session}/simulate"), json!({ "outcome": "succeed" }))
        .fails(403, "forbidden");
    key.call(&format!("POST /subscriptions/{subscription}/advance"), json!({})).fails(403, "forbidden");
    assert_eq!(["payments", "invoices"].map(|table| owner.app.rows(JAKARTA, table).len()), [0, 1]);
}
