//! A refund that the provider refuses is either retried or failed, and never stays pending for ever.

use super::*;

#[test]
fn a_refusal_that_will_pass_is_tried_again_whatever_its_status() {
    for (account, status, code, words) in [
        ("xendit", 400, "REFUND_IN_PROGRESS", "is busy"),
        ("xendit", 403, "TEMPORARILY_UNAVAILABLE", "is busy"),
        ("xendit", 503, "CHANNEL_UNAVAILABLE", "is busy"),
        ("xendit", 429, "RATE_LIMIT_EXCEEDED", "is busy"),
        ("xendit", 409, "DUPLICATE_ERROR", "is busy"),
        ("xendit", 403, "INSUFFICIENT_BALANCE", "too little"),
        ("xendit", 403, "REQUEST_FORBIDDEN_ERROR", "does not let it refund"),
        ("midtrans", 418, "Payment provider cannot do this now", "is busy"),
        ("midtrans", 414, "Insufficient balance", "too little"),
    ] {
        let shop = Shop::with(account);
        let (payment, _) = shop.sell("100.000");
        shop.providers.state().refund_error = Some((status, code));
        shop.refund(&payment, "");
        shop.pass_hours(5);
        shop.owner.get(&format!("/dashboard/payments/{payment}")).says(words);
        shop.providers.state().refund_error = None;
        (0..2).for_each(|_| shop.pass_hours(1));
        assert_eq!(shop.latest("refunds")["status"], "succeeded", "{code}");
    }
}

#[test]
fn a_refusal_that_will_not_pass_fails_at_once_and_offers_a_return_by_hand() {
    let shop = Shop::with("xendit");
    for refusal in [
        (403, "REFUND_NOT_SUPPORTED"),
        (403, "PARTIAL_REFUND_NOT_SUPPORTED"),
        (503, "REFUND_NOT_SUPPORTED"),
        (403, "INVALID_MERCHANT_SETTINGS"),
        (400, "A_CODE_OF_NEXT_YEAR"),
    ] {
        let (payment, _) = shop.sell("100.000");
        shop.providers.state().refund_error = Some(refusal);
        shop.refund(&payment, "");
        shop.app.run_jobs();
        let refund = shop.latest("refunds");
        assert_eq!([&refund["status"], &refund["failureMessage"]], ["failed", "Turned away"], "{refusal:?}");
        assert!(shop.app.last_mail(&shop.owner.email).text.contains("manually"));
        shop.owner.get(&format!("/dashboard/refunds/{}", refund["id"].as_str().unwrap())).says("returned manually");
        shop.owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("by_hand", "on")]).says("is recorded");
    }
    shop.owner.get(METHODS).omits("Key refused");
}

#[test]
fn a_refund_that_is_turned_away_for_30_days_fails() {
    let troubles: [fn(&mut State); 3] = [
        |state| state.refund_error = Some((400, "INSUFFICIENT_BALANCE")),
        |state| state.is_down = true,
        |state| state.revoked_keys.push(XENDIT[0].1.into()),
    ];
    for trouble in troubles {
        let shop = Shop::with("xendit");
        let (payment, _) = shop.sell("100.000");
        trouble(&mut shop.providers.state());
        shop.refund(&payment, "");
        shop.pass_hours(29 * 24);
        assert_eq!(shop.latest("refunds")["status"], "pending");
        shop.pass_hours(25);
        assert!(shop.latest("refunds")["failureMessage"].as_str().unwrap().contains("30 days"));
        assert_eq!(shop.latest("payments")["amountRefunding"], 0);
    }
}

#[test]
fn a_refund_that_the_balance_never_covers_fails_when_its_channel_no_longer_allows_it() {
    let shop = Shop::with("managed midtrans");
    let (payment, _) = shop.sell("100.000");
    shop.operator(&format!("payouts mark-in-transit {}", shop.payout()));
    shop.refund(&payment, "").says("waiting for funds");
    shop.pass_hours(35 * 24);
    assert_eq!(shop.latest("refunds")["waitsFor"], "funds");
    shop.pass_hours(3 * 24);
    assert_eq!(shop.latest("refunds")["status"], "failed");
}

#[test]
fn the_30_days_start_again_once_the_balance_covers_a_refund() {
    let shop = Shop::with("managed midtrans");
    let (payment, _) = shop.sell("100.000");
    shop.operator(&format!("payouts mark-in-transit {}", shop.payout()));
    shop.refund(&payment, "").says("waiting for funds");
    shop.pass_hours(29 * 24);
    shop.providers.state().refund_error = Some((429, "Too many requests"));
    shop.sell("200.000");
    shop.pass_hours(48);
    assert_eq!(shop.latest("refunds")["waitsFor"], "provider");
}

#[test]
fn a_refund_that_the_bank_never_confirms_stays_pending_and_the_owner_is_told() {
    let shop = Shop::with("xendit");
    let (payment, _) = shop.sell("100.000");
    shop.providers.state().bank_is_slow = true;
    shop.refund(&payment, "");
    shop.pass_hours(31 * 24);
    shop.owner.get("/dashboard").says("has not confirmed a refund");
    assert_eq!(shop.latest("refunds")["waitsFor"], "bank");
}

#[test]
fn a_bad_reply_to_a_refund_neither_loses_nor_doubles_it() {
    for shop in Shop::each(&["midtrans", "xendit"]) {
        for (status, body) in [(200, ""), (200, "{}"), (200, r#"{"status":"FROZEN"}"#), (400, "{}"), (502, "<html>")] {
            let (payment, order) = shop.sell("100.000");
            shop.providers.state().bad_reply = Some(("/refund", status, body));
            shop.refund(&payment, "30.000");
            shop.pass_hours(1);
            assert_eq!(shop.latest("refunds")["waitsFor"], "provider", "{body}");
            shop.providers.state().bad_reply = None;
            (0..2).for_each(|_| shop.pass_hours(1));
            assert_eq!(shop.latest("refunds")["status"], "succeeded", "{body}");
            assert_eq!(shop.providers.change(&order, |order| order.refunded()), 30_000.0);
        }
    }
}
