use serde_json::Value;

use crate::support::*;

const EXPORTS: &str = "/dashboard/reports/exports";

fn exported_times(owner: &Browser, day: &str) -> Vec<String> {
    let payments: Vec<Value> =
        serde_json::from_str(&owner.get(&format!("{EXPORTS}/payments.json?from={day}&to={day}")).body).unwrap();
    let listed = owner.get(&format!("/dashboard/payments?from={day}&to={day}")).links("td.main a");
    let ids: Vec<_> = payments
        .iter()
        .rev()
        .map(|payment| format!("/dashboard/payments/{}", payment["id"].as_str().unwrap()))
        .collect();
    assert_eq!(listed, ids);
    payments.iter().map(|payment| payment["createdAt"].as_str().unwrap().into()).collect()
}

fn pay_at(owner: &Browser, times: &[&str]) {
    for time in times {
        owner.travel_to(time);
        owner.take_payment("5000", "IDR");
    }
}

fn csv_rows(page: Page) -> Vec<csv::StringRecord> {
    assert!(page.body.starts_with('\u{feff}') && page.header("content-disposition").starts_with("attachment"));
    csv::Reader::from_reader(page.body.as_bytes()).records().map(Result::unwrap).collect()
}

#[test]
fn a_day_in_jakarta_runs_from_17_00_utc() {
    let owner = App::start().merchant();
    pay_at(&owner, &["2027-02-28T16:59:59Z", "2027-02-28T17:00:00Z", "2027-03-01T16:59:59Z", "2027-03-01T17:00:00Z"]);
    assert_eq!(exported_times(&owner, "2027-03-01"), ["2027-03-01T00:00:00+07:00", "2027-03-01T23:59:59+07:00"]);
    assert!(exported_times(&owner, "2027-01-01").is_empty());
}

#[test]
fn a_day_of_25_hours_is_exported_whole_with_each_offset() {
    let owner = App::start().merchant();
    owner.set_timezone("America/New_York");
    pay_at(&owner, &["2026-11-01T05:30:00Z", "2026-11-01T06:30:00Z", "2026-11-02T04:30:00Z", "2026-11-02T05:00:00Z"]);
    assert_eq!(
        exported_times(&owner, "2026-11-01"),
        ["2026-11-01T01:30:00-04:00", "2026-11-01T01:30:00-05:00", "2026-11-01T23:30:00-05:00"]
    );
}

#[test]
fn peoples_text_is_inert_in_csv_and_unchanged_in_json() {
    let owner = App::start().merchant();
    let people = [("陈 Zoë", "+6280000000000"), ("=1+1", "0800000000"), ("@home", "")];
    for (name, phone) in people {
        let customer = owner.act("/dashboard/customers", &[("name", name), ("phone", phone)]).id();
        owner.act(&format!("/dashboard/invoices/{}/pay", owner.add_invoice(&customer)), &[]);
    }
    let rows = csv_rows(owner.get(&format!("{EXPORTS}/customers.csv")));
    let cells: Vec<_> = rows.iter().map(|row| (&row[1], &row[3])).collect();
    assert_eq!(cells, [("陈 Zoë", "'+6280000000000"), ("'=1+1", "'0800000000"), ("'@home", "")]);
    let payments: Vec<Value> = serde_json::from_str(&owner.get(&format!("{EXPORTS}/payments.json")).body).unwrap();
    assert!(
        payments.iter().map(|payment| &payment["customerName"]).eq(people.map(|(name, _)| Value::from(name)).iter())
    );
}

#[test]
fn a_refund_is_exported_as_a_negative_number() {
    let owner = App::start().merchant();
    owner
        .act(&format!("/dashboard/payments/{}/refunds", owner.take_payment("1,250.50", "SGD")), &[("amount", "12,50")]);
    owner.get(&format!("{EXPORTS}/payments.csv")).says(",1250.50,-12.50,1238.00,");
}

#[test]
fn an_export_of_several_batches_is_complete() {
    let owner = App::start().merchant();
    let first = owner.take_payment("5000", "IDR");
    let workspace = owner.workspace();
    let row = |number| {
        format!(
            "('{workspace}', 'test', 'pay_{number:026}', 'succeeded', 1, 0, 'IDR', 'simulator', 'R', 'Acme', '[]', 0)"
        )
    };
    let columns = "workspace_id, mode, id, status, amount, refunded, currency, method, receipt_number, issuer_name, lines, created_at";
    owner.app.execute(
        JAKARTA,
        &format!("INSERT INTO payments ({columns}) VALUES {}", (0..999).map(row).collect::<Vec<_>>().join(", ")),
    );
    let payments: Vec<Value> = serde_json::from_str(&owner.get(&format!("{EXPORTS}/payments.json")).body).unwrap();
    assert_eq!((payments.len(), &payments[999]["id"]), (1000, &Value::from(first)));
    assert_eq!(csv_rows(owner.get(&format!("{EXPORTS}/payments.csv"))).len(), 1000);
    assert_eq!(owner.app.audit_count("export.payments"), 2);
}
