//! The overview's figures in live mode, beside the API's.

use super::*;

#[test]
fn net_is_the_apis_after_fees_a_refund_and_a_chargeback_that_is_won() {
    for shop in Shop::each(&["xendit", "managed xendit"]) {
        let [(refunded, _), (_, order)] = ["200.000", "100.000"].map(|amount| shop.sell(amount));
        shop.owner.act(&format!("/dashboard/payments/{refunded}/refunds"), &[("amount", "30.000"), ("by_hand", "on")]);
        shop.tell(&order, |order| order.charged_back = order.amount);
        let assert_net_before_fees = |expected: i64| {
            let report = |name| shop.key.get(&format!("/reports/{name}?from=2100-01-01&to=2100-01-31")).data();
            let fees = report("pnl")["platformFees"].as_i64().unwrap();
            let shown = shop.owner.get("/dashboard").texts(".stats .amount")[3].replace(['R', 'p', '.'], "");
            assert!(fees > 0);
            assert_eq!(
                [&report("pnl")["net"], &report("cash-flow")["net"], &shown.parse().unwrap()],
                [&json!(expected - fees); 3]
            );
        };
        assert_net_before_fees(170_000);
        shop.tell(&order, |order| order.won_back = std::mem::take(&mut order.charged_back));
        assert_net_before_fees(270_000);
    }
}

#[test]
fn sales_are_split_and_filtered_by_how_buyers_paid() {
    let shop = Shop::with("midtrans");
    for (amount, channel) in
        [("10.000", "gopay"), ("20.000", "qris"), ("30.000", "bank_transfer"), ("40.000", "echannel")]
    {
        shop.sell_by(amount, |order| order.channel = channel);
    }
    assert_eq!(
        shop.owner.get("/dashboard").texts("#methods li"),
        [
            "Virtual account 2 payments · 70% Rp70.000",
            "QRIS 1 payment · 20% Rp20.000",
            "GoPay 1 payment · 10% Rp10.000"
        ]
    );
    let found = |method| shop.owner.get(&format!("/dashboard/payments?method={method}")).texts("td.figure").join(" ");
    assert_eq!(["va", "ewallet", "card"].map(found), ["Rp40.000 Rp30.000", "Rp10.000", ""]);
}

#[test]
fn the_next_payout_has_its_amount_and_day_or_says_why_it_is_held() {
    let shop = Shop::with("managed xendit");
    let card = || shop.owner.get("/dashboard").texts("#next-payout li").join(" ");
    assert_eq!(card(), "");
    shop.sell("100.000");
    assert!(card().starts_with("Expected on 11 Jan 2100") && card().ends_with("Rp97.100"), "{}", card());
    shop.operator("workspace suspend acme --reason checks");
    assert!(card().starts_with("Payouts are paused"), "{}", card());
    shop.operator("workspace unsuspend acme");
    shop.payout();
    assert!(card().starts_with("Being paid out") && card().ends_with("Rp97.100"), "{}", card());
}

#[test]
fn the_pay_button_names_what_the_provider_offers_for_that_checkout() {
    let shop = Shop::with("midtrans");
    let button = |amount, methods| {
        let session = shop.create_checkout(amount, "IDR", methods).data();
        shop.app.visitor().get(&shop.owner.hosted(session["id"].as_str().unwrap())).texts("[value=online]").concat()
    };
    assert_eq!(button(50_000, &[]), "Pay Rp50.000 QRIS, GoPay, Card, Virtual account and more");
    assert_eq!(button(50_000, &["card"]), "Pay Rp50.000 Card");
    assert_eq!(button(15_000_000, &["qris", "va"]), "Pay Rp15.000.000 Virtual account");
}
