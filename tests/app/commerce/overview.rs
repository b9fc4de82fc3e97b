use crate::support::*;

#[test]
fn volume_is_by_local_day_and_never_mixes_currencies() {
    let owner = App::start().merchant();
    for (time, amount, currency) in [
        ("2026-10-05T16:59:00Z", "1000", "IDR"),
        ("2026-10-05T17:01:00Z", "2000", "IDR"),
        ("2026-10-05T17:02:00Z", "9.50", "SGD"),
    ] {
        owner.app.set_time(time);
        let payment = owner.take_payment(amount, currency);
        owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "1")]);
    }
    let figures = |query: &str| {
        let page = owner.get(&format!("/dashboard{query}"));
        (
            page.texts(".stats .amount").join(" "),
            page.texts(".figures tr:nth-child(-n+2) td").join(" "),
            page.texts(".chart rect").len(),
        )
    };
    assert_eq!(figures(""), ("Rp3.000 Rp2 Rp2.998".into(), "6 Oct 1 Rp2.000 Rp1 5 Oct 1 Rp1.000 Rp1".into(), 2));
    assert_eq!(figures("?currency=SGD").0, "S$9.50 S$1.00 S$8.50");
    owner.set_timezone("Asia/Kathmandu");
    assert_eq!(figures("").1, "5 Oct 2 Rp3.000 Rp2 4 Oct 0 Rp0 Rp0");
    owner.travel_to("2026-11-04T12:00:00Z");
    assert_eq!(figures("").0, "Rp0 Rp0 Rp0");
}

#[test]
fn each_payment_counts_once_through_changes_of_timezone_and_with_no_daily_sums() {
    let owner = App::start().merchant();
    let days = || owner.get("/dashboard").texts(".figures tr:nth-child(-n+2) td").join(" ");
    let pay_at = |time: &str, amount: &str| {
        owner.travel_to(time);
        owner.take_payment(amount, "IDR");
    };
    pay_at("2026-10-05T16:00:00Z", "1000");
    pay_at("2026-10-05T18:00:00Z", "2000");
    owner.set_timezone("UTC");
    pay_at("2026-10-05T18:01:00Z", "4000");
    assert_eq!(days(), "5 Oct 3 Rp7.000 Rp0 4 Oct 0 Rp0 Rp0");
    owner.set_timezone("Asia/Jakarta");
    assert_eq!(days(), "6 Oct 2 Rp6.000 Rp0 5 Oct 1 Rp1.000 Rp0");
    pay_at("2026-10-05T19:00:00Z", "8000");
    pay_at("2026-10-05T20:00:00Z", "16000");
    assert_eq!(days(), "6 Oct 4 Rp30.000 Rp0 5 Oct 1 Rp1.000 Rp0");

    // An upgrade leaves this table empty.
    owner.app.execute(JAKARTA, "DELETE FROM daily_volumes");
    assert_eq!(days(), "6 Oct 4 Rp30.000 Rp0 5 Oct 1 Rp1.000 Rp0");
    pay_at("2026-11-04T12:00:00Z", "32000");
    assert_eq!(owner.get("/dashboard").texts(".stats .amount")[0], "Rp62.000");
    pay_at("2027-01-24T12:00:00Z", "1000");
    assert_eq!(owner.app.rows(JAKARTA, "daily_volumes").len(), 1);
}

#[test]
fn each_period_is_compared_with_the_one_before_it() {
    let owner = App::start().merchant();
    // Each amount is a power of two, so a sum shows which payments are in it.
    let days = ["01-30", "02-01", "02-28", "03-01", "03-17", "03-18", "03-24", "03-25", "03-30", "03-31"];
    for (power, day) in days.iter().enumerate() {
        owner.travel_to(&format!("2027-{day}T05:00:00Z"));
        owner.take_payment(&(1000 << power).to_string(), "IDR");
    }
    for (period, gross, earlier, compared) in [
        ("today", "Rp512.000", "+100% was Rp256.000", "all of 30 Mar"),
        ("7d", "Rp896.000", "+833% was Rp96.000", "18 Mar to 24 Mar"),
        ("30d", "Rp1.008.000", "+7100% was Rp14.000", "31 Jan to 1 Mar"),
        ("month", "Rp1.016.000", "+16833% was Rp6.000", "1 Feb to 28 Feb"),
    ] {
        let page = owner.get(&format!("/dashboard?period={period}")).says(compared);
        assert_eq!([&page.texts(".stats .amount")[0], &page.texts(".stats .earlier")[0]], [gross, earlier]);
    }
    owner.get("/dashboard?period=never&currency=gold").is(200).says("Rp1.008.000");
}
