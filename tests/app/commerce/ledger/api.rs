use super::*;

fn busy_shop() -> (Shop, String) {
    let shop = Shop::with("managed xendit");
    let (payment, order) = shop.sell("100.000");
    shop.payout();
    shop.sell("200.000");
    shop.refund(&payment, "30.000");
    shop.app.run_jobs();
    shop.tell(&order, |order| order.charged_back = 5_000.0);
    shop.providers.take_payment(&shop.owner, "10", "SGD");
    (shop, payment)
}

#[test]
fn the_ledger_pages_through_both_sides_of_every_transaction_under_any_filter() {
    let (shop, payment) = busy_shop();
    let transaction = shop.latest("ledger")["txId"].as_str().unwrap().to_owned();
    let filters = [
        ("", 20),
        ("code=balance", 9),
        ("sourceType=refund", 4),
        ("currency=SGD", 4),
        (&format!("sourceId={payment}"), 6),
        (&format!("txId={transaction}"), 2),
    ];
    for ((filter, count), order) in filters.into_iter().flat_map(|filter| [(filter, "asc"), (filter, "desc")]) {
        let all = shop.list(&format!("ledger?order={order}&{filter}"));
        for limit in [1, 3] {
            let mut paged = Vec::new();
            let mut cursor = Some(String::new());
            while let Some(after) = cursor {
                let reply = shop.key.get(&format!("/ledger?order={order}&limit={limit}&{filter}{after}")).json();
                paged.extend(reply["data"].as_array().unwrap().clone());
                cursor = reply["meta"]["cursor"].as_str().map(|cursor| format!("&cursor={cursor}"));
            }
            assert_eq!((all.len(), &paged), (count, &all), "{filter} {order} {limit}");
        }
    }
}

#[test]
fn balances_and_reports_agree_with_what_happened() {
    let (shop, _) = busy_shop();
    let balance = json!({ "ledgerBalance": 256_300, "locked": 97_100, "available": 159_200, "currency": "IDR" });
    assert_eq!(
        (shop.key.get("/payouts/balance").data(), &shop.key.get("/payouts/balance?currency=SGD").data()["available"]),
        (balance, &json!(971))
    );
    assert_eq!(shop.key.get("/payouts/bank-account").data()["bankAccountNumber"], "••••7890");
    assert_eq!(shop.list("ledger/balances").iter().map(|account| account["balance"].as_i64().unwrap()).sum::<i64>(), 0);

    let profit = shop.key.get("/reports/pnl?from=2100-01-01T00:00:00Z&to=2100-02-01T00:00:00Z").data();
    assert_eq!(
        ["revenue", "refunds", "reversals", "platformFees", "net"].map(|name| profit[name].clone()),
        [300_000, 30_000, 5_000, 8_700, 256_300]
    );
    let days = |to: &str| shop.key.get(&format!("/reports/cash-flow?from=2100-01-04&to={to}")).data()["buckets"].take();
    assert_eq!(
        days("2100-01-04"),
        json!([{ "day": "2100-01-04", "inflow": 100_000, "outflow": 2_900, "net": 97_100 }])
    );
    assert_eq!(days("2100-01-12")[1]["outflow"], 40_800);
    for query in ["from=2100-01-04", "from=May&to=June", "from=2100-01-09&to=2100-01-04"] {
        shop.key.get(&format!("/reports/pnl?{query}")).fails(400, "validation_error");
    }
}
