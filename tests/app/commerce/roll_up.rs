//! What a program or a spreadsheet needs to join the books of several workspaces.

use std::collections::HashMap;

use crate::support::*;

fn rows(owner: &Browser, export: &str) -> Vec<HashMap<String, String>> {
    let file = owner.get(&format!("/dashboard/reports/exports/{export}")).is(200);
    csv::Reader::from_reader(&file.bytes[..]).deserialize().map(Result::unwrap).collect()
}

/// A paid invoice of 100,000 with 11,000 of tax, half of which is refunded.
fn trade(owner: &Browser) -> Key {
    let key = owner.add_key(&[]);
    let customer = key.call("POST /customers", json!({ "name": "Budi", "taxId": "0123" })).data()["id"].take();
    let line = json!({ "description": "Beans", "quantity": 1, "unitAmount": 100_000 });
    let invoice =
        json!({ "customerId": customer, "currency": "IDR", "status": "open", "lines": [line], "tax": 11_000 });
    let invoice = key.call("POST /invoices", invoice).data()["id"].take();
    key.call(&format!("POST /invoices/{}/pay", invoice.as_str().unwrap()), json!({})).data();
    let payment = key.get("/payments").data()[0]["id"].take();
    key.call("POST /refunds", json!({ "chargeId": payment, "amount": 55_500 })).data();
    key
}

#[test]
fn the_statement_is_the_same_in_the_api_and_the_csv_and_has_the_tax() {
    let owner = App::start().merchant();
    let key = trade(&owner);
    owner.travel_to("2026-11-02T00:00:00Z");
    let statement = key.get("/reports/statement?month=2026-10").data();
    let row = &rows(&owner, "statement.csv?month=2026-10")[0];
    for (field, column, amount) in
        [("grossSales", "gross_sales", 111_000), ("refunds", "refunds", -55_500), ("tax", "tax", 5_500)]
    {
        assert_eq!((&statement[field], &row[column]), (&json!(amount), &amount.to_string()), "{field}");
    }
    let parts = "opening grossSales refunds reversals fees payouts ownAccounts plugipayInvoicesPaid adjustments";
    assert_eq!(statement["closing"], parts.split(' ').map(|part| statement[part].as_i64().unwrap()).sum::<i64>());
    assert_eq!((&statement["closed"], &statement["workspace"]), (&json!(true), &json!("acme")));
    assert_eq!((&statement["mode"], row["mode"].as_str()), (&json!("test"), "test"));
    owner.get("/dashboard/reports?month=2026-10").says("Rp5.500");

    assert_eq!(key.get("/reports/statement").data()["tax"], 0);
    key.get("/reports/statement?month=2026-12").is(400).says("has not begun");
}

#[test]
fn every_export_names_its_workspace_and_has_what_a_bookkeeper_needs() {
    let owner = App::with(&["--rate-limits=off"]).merchant();
    trade(&owner);
    for export in ["customers", "payments", "refunds", "invoices", "ledger", "statement"] {
        assert_eq!(rows(&owner, &format!("{export}.csv"))[0]["workspace"], "acme", "{export}");
    }
    let (payment, invoice) = (&rows(&owner, "payments.csv")[0], &rows(&owner, "invoices.csv")[0]);
    assert_eq!(
        ["fee", "tax", "to_balance", "payout_id"].map(|column| payment[column].as_str()),
        ["0", "11000", "0", ""]
    );
    assert!(invoice["customer_tax_id"].ends_with("0123"));
    assert_eq!(invoice["tax_base"], "100000");
}
