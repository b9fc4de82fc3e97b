//! Tax and discounts as they are typed, and the tax in the API's report.

use super::*;

const INVOICES: &str = "/dashboard/invoices";

fn invoice_form(owner: &Browser, fields: &[(&str, &str)]) -> Form {
    let customer = owner.add_customer("Budi");
    let line = [("customer_id", &*customer), ("lines.0.description", "Beans"), ("lines.0.unit_amount", "1000000")];
    owner.form(INVOICES, &line).with(fields)
}

#[test]
fn a_bare_number_that_could_be_a_rate_is_asked_about() {
    let owner = App::start().merchant();
    let form = invoice_form(&owner, &[]);
    for field in ["tax", "discount"] {
        let page = owner.app.unchanged(|| owner.send(&form.clone().with(&[(field, "11")]))).is(422);
        page.flags(field, "Do you mean 11% or Rp11?");
    }
    owner.send(&form.clone().with(&[("tax", "11,5")])).is(422).flags("tax", "For a rate, type 11.5%.");
    let in_dollars = form.with(&[("currency", "USD"), ("tax", "7.5")]);
    owner.send(&in_dollars).is(422).flags("tax", "Do you mean 7.5% or");
}

#[test]
fn either_answer_is_then_taken_as_it_is_typed() {
    for (field, typed, total) in [
        ("tax", "11%", "Rp1.110.000"),
        ("tax", "Rp11", "Rp1.000.011"),
        ("tax", "11.000", "Rp1.011.000"),
        ("tax", "0", "Rp1.000.000"),
        ("discount", "10%", "Rp900.000"),
    ] {
        let owner = App::start().merchant();
        let draft = owner.follow(owner.send(&invoice_form(&owner, &[(field, typed)])).is(303)).says(total);
        owner.submit(&owner.get(&format!("{}/edit", draft.path)), &draft.path, &[]).says(total);
    }
}

#[test]
fn the_report_has_the_tax_that_was_collected_less_the_share_that_was_refunded() {
    let shop = Shop::with("midtrans");
    let invoice = shop.owner.follow(shop.owner.send(&invoice_form(&shop.owner, &[("tax", "11%")]))).id();
    for step in ["finalize", "pay"] {
        shop.owner.act(&format!("{INVOICES}/{invoice}/{step}"), &[]);
    }
    let report = |from: &str, to: &str| {
        let report = shop.key.get(&format!("/reports/pnl?from={from}&to={to}")).data();
        ["revenue", "tax", "net"].map(|name| report[name].as_i64().unwrap())
    };
    assert_eq!(report("2100-01-04", "2100-01-04"), [1_110_000, 110_000, 1_109_000]);

    let payment = shop.latest("payments")["id"].as_str().unwrap().to_owned();
    for amount in ["111000", "999000"] {
        shop.pass_hours(24);
        shop.refund(&payment, amount);
    }
    let days = ["2100-01-04", "2100-01-05", "2100-01-06"];
    assert_eq!(days.map(|day| report(day, day)[1]), [110_000, -11_000, -99_000]);
    assert_eq!(report(days[0], days[2])[1], 0);
}
