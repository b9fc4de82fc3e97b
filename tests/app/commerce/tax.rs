//! The default tax, and tax on checkouts, invoices and subscriptions.

use std::collections::HashMap;

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::support::*;

const TAX: &str = "/dashboard/settings/tax";
const CHECKOUTS: &str = "/dashboard/checkout-sessions";
const PPN: [(&str, &str); 2] = [("name", "PPN"), ("rate", "11")];

fn merchant_with(tax: &[(&str, &str)]) -> Browser {
    let owner = App::with(&["--rate-limits=off"]).merchant();
    owner.submit(&owner.get(TAX), TAX, tax);
    owner
}

/// Sends the form at `{list}/new` as it is prefilled, with those fields on top.
#[track_caller]
fn create(owner: &Browser, list: &str, fields: &[(&str, &str)]) -> Page {
    owner.submit(&owner.get(&format!("{list}/new")), list, fields)
}

fn draft(owner: &Browser, fields: &[(&str, &str)]) -> Page {
    let customer = owner.add_customer("Budi");
    let line = [("customer_id", &*customer), ("lines.0.description", "Beans"), ("lines.0.unit_amount", "100000")];
    create(owner, "/dashboard/invoices", &[&line, fields].concat())
}

fn figures<const COUNT: usize>(object: &Value, names: [&str; COUNT]) -> [i64; COUNT] {
    names.map(|name| object[name].as_i64().unwrap())
}

#[test]
fn the_default_prefills_a_checkout_an_invoice_and_a_plan_alike() {
    let cases: [(&[_], _, _); 4] = [
        (&PPN, [111_000, 11_000], "PPN 11%"),
        (&[PPN[0], PPN[1], ("inclusive", "on")], [100_000, 9_910], "Includes PPN 11% Rp9.910"),
        (&[("name", "PPN"), ("rate", "12%"), ("reduced_base", "on")], [111_000, 11_000], "Tax base (DPP) Rp91.667"),
        (&[("rate", "7,5")], [107_500, 7_500], "Tax 7.5%"),
    ];
    for (tax, expected, words) in cases {
        let owner = merchant_with(tax);
        let key = owner.add_key(&[]);
        let session = create(&owner, CHECKOUTS, &[("amount", "100000")]).says(words).id();
        let hosted = owner.hosted(&session);
        owner.get(&hosted).says(words);
        owner.pay(&hosted, "succeed").is(303);

        let invoice = draft(&owner, &[]).says(words).path;
        owner.act(&format!("{invoice}/finalize"), &[]);
        owner.act(&format!("{invoice}/pay"), &[]);

        let price =
            create(&owner, "/dashboard/plans", &[("name", "Gold"), ("amount", "100000")]).texts(".facts small code");
        owner.subscribe(&owner.add_customer("Sari"), &price[0]);
        let renewal = key.get("/invoices").data()[0].take();
        assert_eq!(figures(&renewal, ["total", "tax"]), expected, "{tax:?}");
        let hosted = owner.hosted(renewal["id"].as_str().unwrap());
        owner.get(&hosted).says(words);
        owner.pay(&owner.act(&hosted, &[]).says(words).path, "succeed").is(303);

        let payments = key.get("/payments").data();
        assert_eq!(payments.as_array().unwrap().len(), 3);
        for payment in payments.as_array().unwrap() {
            assert_eq!(figures(payment, ["amount", "tax"]), expected, "{tax:?}");
            owner.get(&format!("/r/acme/{}", payment["id"].as_str().unwrap())).says(words);
        }
    }
}

#[test]
fn a_form_can_drop_the_default_or_use_another_rate() {
    let owner = merchant_with(&PPN);
    create(&owner, CHECKOUTS, &[("amount", "100000"), ("tax", "")]).says("Rp100.000").omits("PPN");
    create(&owner, CHECKOUTS, &[("amount", "100000"), ("tax", "5")]).says("Rp105.000").says("Tax 5%");
    draft(&owner, &[("discount", "10%")]).says("Rp99.900");
    draft(&owner, &[("tax", "Rp500")]).says("Rp100.500");

    let owner = merchant_with(&[("name", "PPN"), ("rate", "12"), ("reduced_base", "on")]);
    create(&owner, CHECKOUTS, &[("amount", "100000"), ("tax", "12%")]).says("Rp112.000").omits("DPP");
    create(&owner, CHECKOUTS, &[("amount", "100000"), ("tax", "11%")]).says("Rp111.000").says("PPN 12% (DPP 11/12)");
}

#[test]
fn a_discount_that_is_a_rate_follows_the_lines_when_a_draft_is_edited() {
    let owner = merchant_with(&PPN);
    let path = draft(&owner, &[("discount", "10%")]).says("Rp99.900").path;
    let edit = owner.get(&format!("{path}/edit"));
    assert_eq!(edit.form(&path).get("discount"), "10%");
    owner.submit(&edit, &path, &[("lines.0.quantity", "3")]).says("Rp30.000").says("Rp299.700");
}

#[test]
fn what_is_stored_keeps_its_tax_when_the_default_changes() {
    let owner = merchant_with(&[("name", "PPN"), ("rate", "12"), ("reduced_base", "on")]);
    let invoice = draft(&owner, &[]).path;
    let price =
        create(&owner, "/dashboard/plans", &[("name", "Gold"), ("amount", "100000")]).texts(".facts small code");
    let untaxed = owner.add_plan("month", "").1;
    owner.act(TAX, &[("name", "VAT"), ("reduced_base", "")]).says("VAT 12%");

    owner.submit(&owner.get(&format!("{invoice}/edit")), &invoice, &[("memo", "Thanks")]).says("Rp111.000").says("PPN");
    for (price, words) in [(&price[0], "Rp111.000"), (&untaxed, "Rp99.000")] {
        owner.subscribe(&owner.add_customer("Sari"), price);
        assert!(owner.get("/dashboard/invoices").texts("tbody tr")[0].contains(words));
    }
    owner.act(TAX, &[("rate", "")]).omits("Default tax");
    assert_eq!(owner.app.audit_count("workspace.tax_changed"), 3);
}

#[test]
fn a_bad_tax_is_refused_beside_its_field() {
    let owner = App::start().merchant();
    for rate in ["101", "-1", "eleven", "1.2345"] {
        owner.refused(422, TAX, &[("rate", rate)]).flags("rate", "from 0% to 100%");
        owner.refused(422, CHECKOUTS, &[("amount", "5000"), ("tax", rate)]).flags("tax", "from 0% to 100%");
        let plan = [("name", "Gold"), ("amount", "5000"), ("interval", "month"), ("tax", rate)];
        owner.refused(422, "/dashboard/plans", &plan).flags("tax", "from 0% to 100%");
    }
    owner.refused(422, CHECKOUTS, &[("amount", "25000"), ("tax", "2.750")]).flags("tax", "For a rate, type 2.75%");
    owner.refused(422, TAX, &[("rate", "11"), ("reduced_base", "on")]).flags("rate", "goes with a rate of 12%");
    owner.refused(422, CHECKOUTS, &[("amount", "999999999999"), ("tax", "11")]).flags("amount", "");
    let customer = owner.add_customer("Budi");
    let line = [("customer_id", &*customer), ("lines.0.description", "Beans"), ("lines.0.unit_amount", "9000")];
    let included_amount = [&line[..], &[("tax", "Rp500"), ("tax_inclusive", "on")]].concat();
    owner.refused(422, "/dashboard/invoices", &included_amount).flags("tax", "as a rate");
}

#[test]
fn an_api_call_gets_tax_only_when_it_asks() {
    let owner = merchant_with(&[("name", "PPN"), ("rate", "12"), ("reduced_base", "on")]);
    let key = owner.add_key(&[]);
    let customer = owner.add_customer("Budi");
    let with = |mut body: Value, tax: &Value| {
        body.as_object_mut().unwrap().extend(tax.as_object().unwrap().clone());
        body
    };
    let calls = |tax: Value| {
        let line = json!({ "description": "Beans", "quantity": 1, "unitAmount": 100_000 });
        let price = with(json!({ "currency": "IDR", "unitAmount": 100_000 }), &tax);
        [
            key.call("POST /checkout-sessions", with(json!({ "amount": 100_000, "currency": "IDR" }), &tax)),
            key.call(
                "POST /invoices",
                with(json!({ "customerId": customer, "currency": "IDR", "lines": [line] }), &tax),
            ),
            key.call("POST /plans", json!({ "name": "Gold", "interval": "month", "prices": [price] })),
        ]
    };
    for (tax, expected) in [
        (json!({}), [100_000, 0]),
        (json!({ "taxMode": "inclusive" }), [100_000, 0]),
        (json!({ "useDefaultTax": true }), [111_000, 11_000]),
        (json!({ "taxRate": 12 }), [112_000, 12_000]),
        (json!({ "taxRate": 25, "taxMode": "inclusive", "taxName": "VAT" }), [100_000, 20_000]),
    ] {
        let [session, invoice, plan] = calls(tax.clone()).map(|reply| reply.data());
        key.call("POST /subscriptions", json!({ "customerId": customer, "priceId": plan["prices"][0]["id"] })).data();
        let renewal = key.get("/invoices").data()[0].take();
        let found = [
            figures(&session, ["amount", "tax"]),
            figures(&invoice, ["total", "tax"]),
            figures(&renewal, ["total", "tax"]),
        ];
        assert_eq!(found, [expected; 3], "{tax}");
    }
    for tax in
        [json!({ "taxMode": "exclusive" }), json!({ "taxRate": 101 }), json!({ "useDefaultTax": true, "taxRate": 1 })]
    {
        calls(tax).iter().for_each(|reply| drop(reply.fails(400, "validation_error")));
    }
    owner.act(TAX, &[("rate", "")]);
    calls(json!({ "useDefaultTax": true })).iter().for_each(|reply| drop(reply.fails(400, "validation_error")));
}

#[test]
fn the_statement_the_exports_and_the_api_agree_whatever_is_sold_and_refunded() {
    let owner = merchant_with(&PPN);
    let key = owner.add_key(&[]);
    let dice = &mut StdRng::seed_from_u64(35);
    // The tax that should remain of each payment, worked out here with whole numbers.
    let mut expected = 0;
    let nearest = |numerator: i64, denominator: i64| (2 * numerator + denominator) / (2 * denominator);
    for _ in 0..40 {
        let price = dice.random_range(1000..2_000_000);
        let tenths: i64 = dice.random_range(0..300);
        let is_inclusive = dice.random();
        let tax = nearest(price * tenths, if is_inclusive { 1000 + tenths } else { 1000 });
        let total = if is_inclusive { price } else { price + tax };
        let rate: Value = format!("{}.{}", tenths / 10, tenths % 10).parse().unwrap();
        let mode = if is_inclusive { "inclusive" } else { "exclusive" };
        let body = json!({ "amount": price, "currency": "IDR", "taxRate": rate, "taxMode": mode });
        let session = key.call("POST /checkout-sessions", body).data()["id"].take();
        let route = format!("POST /checkout-sessions/{}/simulate", session.as_str().unwrap());
        let payment = key.call(&route, json!({ "outcome": "succeed" })).data()["paymentId"].take();
        let mut refunded = 0;
        for _ in 0..dice.random_range(0..4) {
            let amount =
                if dice.random_ratio(1, 4) { total - refunded } else { dice.random_range(0..=total - refunded) };
            if amount > 0 {
                let path = format!("/dashboard/payments/{}/refunds", payment.as_str().unwrap());
                owner.act(&path, &[("amount", &amount.to_string())]);
                refunded += amount;
            }
        }
        expected += tax - nearest(tax * refunded, total);
    }

    let net = |payment: &Value| payment["tax"].as_i64().unwrap() - payment["taxReturned"].as_i64().unwrap();
    let sum = |payments: &Value| payments.as_array().unwrap().iter().map(net).sum::<i64>();
    let json: Value = serde_json::from_str(&owner.get("/dashboard/reports/exports/payments.json").body).unwrap();
    let csv = owner.get("/dashboard/reports/exports/payments.csv").bytes;
    let rows = Vec::from_iter(csv::Reader::from_reader(&csv[..]).deserialize().map(Result::unwrap));
    let cells = |row: &HashMap<String, String>| ["tax", "tax_returned"].map(|name| row[name].parse::<i64>().unwrap());
    let found = [
        sum(&key.get("/payments?limit=100").data()),
        sum(&json),
        rows.iter().flat_map(cells).sum(),
        key.get("/reports/pnl?from=2026-10-01&to=2026-10-31").data()["tax"].as_i64().unwrap(),
        key.get("/reports/statement?month=2026-10&currency=IDR").data()["tax"].as_i64().unwrap(),
    ];
    assert!(expected > 0);
    assert_eq!(found, [expected; 5]);

    let column = |file: &str, name: &str| -> i64 {
        let csv = owner.get(&format!("/dashboard/reports/exports/{file}")).bytes;
        let cell = |row: csv::Result<HashMap<String, String>>| row.unwrap()[name].parse::<i64>().unwrap();
        csv::Reader::from_reader(&csv[..]).deserialize().map(cell).sum()
    };
    let refunds = key.get("/refunds?limit=100").data();
    let by_api: i64 = refunds.as_array().unwrap().iter().map(|refund| refund["tax"].as_i64().unwrap()).sum();
    assert_eq!([column("refunds.csv", "tax_returned"), -by_api], [column("payments.csv", "tax_returned"); 2]);
    assert!(by_api > 0 && owner.app.command("ledger verify").0);
    owner.app.execute(JAKARTA, "UPDATE tax_sums SET amount = 1");
    let (passed, output) = owner.app.command("ledger verify");
    assert!(!passed && output.contains("the tax in October 2026 is stored as Rp1,"), "{output}");
}

#[test]
fn the_setup_file_carries_the_default_and_each_prices_tax() {
    let owner = merchant_with(&[PPN[0], PPN[1], ("inclusive", "on")]);
    create(&owner, "/dashboard/plans", &[("name", "Gold"), ("amount", "100000")]);
    let download = || owner.get("/dashboard/settings/setup.json").body;
    let file = download();
    owner.create_workspace("Beta");
    let apply = |file: &str| {
        let preview = owner.follow(owner.upload("/dashboard/settings/setup", "file", file).is(303));
        owner.submit(&preview, "/dashboard/settings/setup/apply", &[]);
        preview
    };
    apply(&file).says("Rp100.000 including PPN 11%");
    assert_eq!(download(), file);

    let key = owner.add_key(&[]);
    let report = key.call("PUT /setup", json!({ "version": 1, "tax": { "rate": 50 } })).data();
    assert_eq!(report["skipped"], json!(["tax"]));
    apply(r#"{"version":1,"tax":{"name":"VAT"}}"#);
    owner.get(TAX).says("VAT 11%").says("the buyer pays Rp100.000");
    apply(r#"{"version":1,"tax":{"rate":0}}"#);
    owner.get(TAX).omits("Default tax");
    let bad = r#"{"version":1,"tax":{"rate":11,"reducedBase":true}}"#;
    owner.upload("/dashboard/settings/setup", "file", bad).is(422).flags("file", "tax.rate");
}
