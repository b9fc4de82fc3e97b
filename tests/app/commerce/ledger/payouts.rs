use super::*;

#[test]
fn refunding_all_of_a_due_payout_cancels_it_and_the_fee_is_invoiced() {
    for shop in Shop::each(&["managed xendit", "managed midtrans"]) {
        let (payment, _) = shop.sell("10.000.000");
        let payout = shop.payout();
        assert_eq!(listed(&shop.app, "payouts")[0][3], "Rp9.710.000");
        shop.refund(&payment, "").says("under way");
        assert!(listed(&shop.app, "payouts").is_empty() && shop.operator("invoices list").contains("-Rp290.000"));
        assert!(!shop.app.command(&format!("payouts mark-paid {payout} --reference X")).0);
        shop.owner.get(BALANCE).says("-Rp290.000").says("Cancelled");
        shop.pass_hours(30 * 24);
        let invoice = listed(&shop.app, "invoices").remove(0);
        assert_eq!((&*invoice[3], shop.available(), shop.events("payout.cancelled")), ("Rp290.000", 0, 1));
        shop.owner.get(&format!("/dashboard/settings/billing/invoices/{}", invoice[0])).says("Shortfall Rp290.000");
        shop.operator(&format!("invoices mark-paid {} --reference X", invoice[0]));
    }
}

#[test]
fn a_shortfall_that_new_sales_make_up_is_not_invoiced() {
    let shop = Shop::with("managed xendit");
    shop.refund(&shop.sell("100.000").0, "");
    shop.sell("200.000");
    shop.pass_hours(30 * 24);
    assert!(listed(&shop.app, "invoices").is_empty());
    assert_eq!(shop.latest("payouts")["amount"], 194_200 - 2_900);
}

#[test]
fn a_due_payout_follows_the_books_and_the_account_and_one_in_transit_does_not() {
    let shop = Shop::with("managed xendit");
    let (payment, order) = shop.sell("1.000.000");
    let payout = shop.payout();
    let set_account = |number| {
        let fields = [BANK[0], ("account_number", number), BANK[2], ("password", PASSWORD)];
        shop.owner.act("/dashboard/settings/billing/payout-account", &fields);
    };
    shop.refund(&payment, "100.000");
    set_account("555000111");
    assert!(shop.operator(&format!("payouts mark-in-transit {payout}")).contains("Rp871.000 for BCA, 555000111"));
    shop.tell(&order, |order| order.charged_back = 200_000.0);
    set_account("777000222");
    assert!(listed(&shop.app, "payouts").is_empty() && !shop.app.command(&format!("payouts cancel {payout}")).0);
    assert!(shop.operator("payouts list --in-transit").contains("Rp871.000\tBCA\t555000111"));
    assert_eq!((shop.list("payouts?status=in_transit").len(), shop.available()), (1, -200_000));

    shop.operator(&format!("payouts mark-failed {payout} --reason Closed"));
    assert!(shop.app.mails_to(&shop.owner.email).iter().any(|mail| mail.text.contains("Closed")));
    let again = shop.payout();
    assert_eq!(listed(&shop.app, "payouts")[0][3..6], ["Rp671.000", "BCA", "777000222"]);
    assert!(shop.app.pay_out(&again, "TRX"));
    for verb in ["mark-failed", "cancel", "mark-in-transit"] {
        assert!([&payout, &again].iter().all(|id| !shop.app.command(&format!("payouts {verb} {id}")).0));
    }
}

#[test]
fn a_cancelled_payout_goes_out_with_the_next() {
    let shop = Shop::with("managed xendit");
    shop.sell("100.000");
    shop.operator(&format!("payouts cancel {}", shop.payout()));
    shop.sell("100.000");
    let page = shop.owner.get(&format!("/dashboard/payouts/{}", shop.payout()));
    assert_eq!(
        page.texts(".lines tr"),
        ["Gross sales Rp100.000", "Fees -Rp2.900", "Back from a payout that was due Rp97.100", "Total Rp194.200"]
    );
}

#[test]
fn each_figure_of_a_payout_leads_to_its_own_payments() {
    let shop = Shop::with("managed xendit");
    shop.sell("7.000");
    assert!(shop.app.pay_out(&shop.payout(), "X"));
    let first = shop.sell("100.000").0;
    let second = shop.sell("300.000").0;
    shop.refund(&first, "10.000");
    let payout = shop.payout();
    shop.refund(&second, "50.000");
    shop.sell("9.000");
    let page = shop.owner.get(&format!("/dashboard/payouts/{payout}"));
    assert_eq!(page.texts(".lines .figure"), ["Rp400.000", "-Rp11.600", "-Rp10.000", "-Rp50.000", "Rp328.400"]);
    let behind = |link: &String| shop.owner.get(link).links("td small a").join(" ").replace("/dashboard/payments/", "");
    let both = format!("{second} {first}");
    assert_eq!(Vec::from_iter(page.links(".lines a").iter().map(behind)), [&*both, &both, &first, &second]);
}

#[test]
fn what_is_in_transit_or_still_a_buyers_at_the_purge_stays_on_the_operators_lists() {
    let shop = Shop::with("managed xendit");
    shop.sell("100.000");
    let payout = shop.payout();
    shop.operator(&format!("payouts mark-in-transit {payout}"));
    shop.providers.state().bank_is_slow = true;
    let (payment, order) = shop.sell("50.000");
    shop.refund(&payment, "48.550");
    shop.sell_by("9.000", |order| order.amount = 8_000.0);
    shop.owner.archive("acme");
    pass_days(&shop.app, 91);
    let due = listed(&shop.app, "payouts");
    assert_eq!(Vec::from_iter(due.iter().map(|line| &line[3])), ["Rp48.550", "Rp8.000"]);
    assert!(due[0][6].contains(&order) && shop.operator("payouts list --in-transit").contains("Rp97.100"));
    shop.operator(&format!("payouts mark-failed {payout}"));
    assert_eq!(listed(&shop.app, "payouts")[0][3..6], ["Rp97.100", "-", "-"]);
}

#[test]
fn a_payout_that_comes_back_after_it_was_marked_as_paid_is_reversed_and_goes_again() {
    let shop = Shop::with("managed xendit");
    shop.sell("100.000");
    let payout = shop.payout();
    assert!(shop.app.pay_out(&payout, "X"));
    assert!(!shop.app.command(&format!("payouts mark-failed {payout}")).0);
    shop.operator(&format!("payouts mark-failed {payout} --reason Returned"));
    assert_eq!((shop.available(), &shop.latest("payouts")["paidAt"]), (97_100, &Value::Null));
    assert_ne!(shop.payout(), payout);
    assert_eq!(listed(&shop.app, "payouts")[0][3], "Rp97.100");
}
