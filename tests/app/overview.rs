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
            page.texts(".stats dd").join(" "),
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
