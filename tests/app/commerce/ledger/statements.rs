use super::*;

fn statement(owner: &Browser, month: &str) -> Vec<String> {
    owner.get(&format!("/dashboard/reports?month={month}")).texts(".lines .figure")
}

fn column(owner: &Browser, file: &str, name: &str) -> Vec<String> {
    let body = owner.get(&format!("/dashboard/reports/exports/{file}")).is(200).body;
    let mut reader = csv::Reader::from_reader(body.as_bytes());
    let index = reader.headers().unwrap().iter().position(|header| header == name).unwrap();
    reader.records().map(|row| row.unwrap()[index].into()).collect()
}

#[test]
fn a_refund_is_in_the_month_in_which_it_was_made_and_the_month_before_stays_as_it_was() {
    let shop = Shop::with("midtrans");
    let owner = &shop.owner;
    let (payment, _) = shop.sell("240000");
    owner.travel_to("2100-01-31T16:00:00Z");
    shop.providers.state().bank_is_slow = true;
    shop.refund(&payment, "35000");
    shop.pass_hours(2);
    let january = ["Rp0", "Rp240.000", "Rp0", "Rp0", "-Rp1.000", "Rp0", "-Rp240.000", "-Rp1.000"];
    assert_eq!(statement(owner, "2100-01"), january);
    // It is January again in the new timezone, but not in the books.
    owner.set_timezone("America/Los_Angeles");
    shop.sell("5000");
    owner.set_timezone("Asia/Jakarta");
    shop.providers.state().confirm_refunds("SUCCEEDED");
    shop.pass_hours(24);

    assert_eq!(statement(owner, "2100-01"), january);
    assert_eq!(
        statement(owner, "2100-02"),
        ["-Rp1.000", "Rp5.000", "-Rp35.000", "Rp0", "-Rp1.000", "Rp0", "Rp30.000", "-Rp2.000"]
    );
    assert_eq!(column(owner, "refunds.csv?from=2100-02-01&to=2100-02-28", "refunded"), ["-35000"]);
    assert!(column(owner, "refunds.csv?to=2100-01-31", "refunded").is_empty());
    for query in ["from=2100-02-01&to=2100-02-28&account=refunds", "month=2100-02&cause=refund"] {
        assert_eq!(column(owner, &format!("ledger.csv?{query}"), "amount"), ["35000", "-35000"]);
    }
}

#[test]
fn every_figure_is_the_sum_of_the_entries_that_it_links_to() {
    let shop = Shop::with("managed xendit");
    let (payment, _) = shop.sell("500.000");
    let (_, order) = shop.sell("80.000");
    shop.owner.take_payment("7.000", "IDR");
    shop.refund(&payment, "35.000");
    assert!(shop.app.pay_out(&shop.payout(), "X"));
    shop.sell("200.000");
    shop.payout();
    shop.tell(&order, |order| order.charged_back = 80_000.0);
    let number = |text: &String| text.replace(['R', 'p', '.'], "").parse::<i64>().unwrap();
    for path in [BALANCE, "/dashboard/reports?month=2100-01"] {
        let page = shop.owner.get(path);
        let figures = page.texts(".lines a").into_iter().zip(page.links(".lines a"));
        for (figure, link) in figures {
            let sum: i64 = shop.owner.get(&link).texts("td.figure").iter().map(number).sum();
            assert_eq!(sum.abs(), number(&figure).abs(), "{link}");
        }
    }
    assert_eq!(shop.owner.get(BALANCE).texts(".lines a"), ["Rp0", "Rp114.200", "Rp1.000"]);
    let figures = Vec::from_iter(statement(&shop.owner, "2100-01").iter().map(number));
    assert_eq!((figures[..figures.len() - 1].iter().sum::<i64>(), figures.last()), (113_200, Some(&113_200)));
}

#[test]
fn a_bad_month_or_filter_is_explained() {
    let owner = App::start().merchant();
    for path in [
        "reports?month=2100-13",
        "balance/ledger?account=cash",
        "balance/ledger?month=May",
        "reports/exports/ledger.csv?month=0",
    ] {
        owner.get(&format!("/dashboard/{path}")).is(422);
    }
}
