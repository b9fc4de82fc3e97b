//! Plugipay's own invoices, and the operator's revenue.

use super::*;

const ISSUER: [&str; 4] = [
    "--operator-name=PT Operator",
    "--operator-address=Jl. Contoh 9",
    "--operator-tax-id=01.234",
    "--fee-tax-basis-points=1100",
];

fn numbers(app: &App, region: &str) -> Vec<String> {
    let mut numbers =
        Vec::from_iter(app.rows(region, "fee_invoices").iter().map(|row| row["number"].as_str().unwrap().into()));
    numbers.sort();
    numbers
}

#[test]
fn an_invoice_has_its_issuer_number_due_date_tax_and_reference_and_keeps_them() {
    let providers = server(&ISSUER);
    let app = &providers.app;
    let owner = merchant(app, "Acme", JAKARTA, "5550001");
    providers.take_payment(&owner, "100000", "IDR");
    owner.take_payment("5000", "IDR");
    pass_days(app, 28);
    let mail = mail_about(app, &owner.email, "Plugipay invoice");
    app.restart_with(|flag| flag.replace("PT Operator", "PT Lain").replace("=1100", "=1200"));
    sign_in_again(&owner);
    let page = owner.open(&mail.link()).text();
    // The fees are Rp2.900 and Rp1.000, and 11/111 of their sum is Rp386.
    for fact in [
        "PT Operator",
        "Jl. Contoh 9",
        "Tax ID 01.234",
        "PP-ID-000001",
        "15 Feb 2100",
        "Rp3.900",
        "11%",
        "Rp386",
        "PPID000001",
    ] {
        assert!(page.contains(fact) && mail.text.contains(fact), "{fact}: {page} {}", mail.text);
    }

    assert!(run(app, "invoices mark-paid ppid000001 --reference TRX-9 --reason Statement").contains("Rp1.000 of acme"));
    assert!(
        mail_about(app, &owner.email, "was received").text.contains("Statement") && listed(app, "invoices").is_empty()
    );
    refused(app, "invoices waive PP-ID-000001", "Nothing is owed on this invoice: it is paid");
    refused(app, "invoices waive PP-ID-000002", "no invoice has the number or ID PP-ID-000002");
}

#[test]
fn each_region_has_one_series_with_no_gaps_and_a_restore_starts_another() {
    let providers = server(&[]);
    let app = &providers.app;
    let shops = [("Alpha", JAKARTA), ("Beta", JAKARTA), ("Lion", SINGAPORE)];
    let owners = shops.map(|(name, region)| merchant(app, name, region, "5550001"));
    let sell_for_a_month = || {
        for owner in &owners {
            sign_in_again(owner);
            owner.take_payment("5000", "IDR");
        }
        pass_days(app, 31);
    };
    sell_for_a_month();
    let backup = app.back_up();
    sell_for_a_month();
    assert_eq!(numbers(app, JAKARTA), ["PP-ID-000001", "PP-ID-000002", "PP-ID-000003", "PP-ID-000004"]);
    assert_eq!(numbers(app, SINGAPORE), ["PP-SG-000001", "PP-SG-000002"]);

    app.restore(&backup);
    sell_for_a_month();
    let after = numbers(app, SINGAPORE);
    let new = Vec::from_iter(after.iter().filter(|number| *number != "PP-SG-000001"));
    assert!(new.len() == 1 && new[0].len() == "PP-SG-7C2F-000001".len() && new[0].ends_with("-000001"), "{after:?}");
}

#[test]
fn revenue_counts_both_fees_less_waivers_and_stays_the_same_through_a_purge() {
    let providers = server(&ISSUER);
    let app = &providers.app;
    let owners = ["Alpha", "Beta"].map(|name| merchant(app, name, JAKARTA, "5550001"));
    for owner in &owners {
        providers.take_payment(owner, "100000", "IDR");
        owner.take_payment("5000", "IDR");
    }
    let revenue = || {
        let rows = json_of(app, "revenue --month 2100-01");
        let figures = |row: &Value| {
            ["managedFees", "ownAccountFees", "waived", "total", "tax"].map(|name| row[name]["minor"].clone())
        };
        json!(Vec::from_iter(rows.as_array().unwrap().iter().map(figures)))
    };
    let (charged, waived) = (json!([2900, 1000, 0, 3900, 386]), json!([2900, 1000, 1000, 2900, 287]));
    assert_eq!(revenue(), json!([charged, charged]));
    pass_days(app, 28);
    let invoice_of =
        |slug: &str| listed(app, "invoices").into_iter().find(|row| row[1].to_lowercase().starts_with(slug)).unwrap();
    let alpha = invoice_of("alpha").remove(0);
    run(app, &format!("invoices waive {alpha} --reason Goodwill"));
    refused(app, &format!("invoices waive {alpha}"), "Nothing is owed");
    refused(
        app,
        &format!("invoices mark-paid {alpha} --reference TRX"),
        "Nothing is owed on this invoice: it was waived",
    );
    let mail = mail_about(app, &owners[0].email, "waived");
    owners.iter().for_each(sign_in_again);
    assert!(mail.text.contains("Goodwill"));
    owners[0].open(&mail.link()).says("Waived").says("Tax waived Rp99").says("Goodwill").omits("How to pay");
    owners[0].get("/dashboard/settings/workspace/archive").omits("You owe Plugipay");
    assert_eq!(revenue(), json!([waived, charged]));
    run(app, "ledger verify");

    owners[0].archive("alpha");
    owners[1].archive("beta");
    pass_days(app, 91);
    assert!(app.rows(JAKARTA, "workspaces").is_empty());
    assert_eq!(revenue(), json!([waived, charged]));
    run(app, &format!("invoices waive {}", invoice_of("beta")[4]));
    assert_eq!((revenue(), listed(app, "invoices").len()), (json!([waived, waived]), 0));
    refused(app, "revenue --month January", "such as 2027-03");
}

#[test]
fn fees_that_a_purge_found_uninvoiced_can_be_waived_too() {
    let providers = server(&[]);
    let app = &providers.app;
    let owner = merchant(app, "Acme", JAKARTA, "5550001");
    owner.take_payment("5000", "IDR");
    owner.archive("acme");
    pass_days(app, 91);
    run(app, &format!("invoices waive {}", listed(app, "invoices")[0][0]));
    assert_eq!(json_of(app, "revenue --month 2100-01")[0]["waived"]["minor"], 1000);
}
