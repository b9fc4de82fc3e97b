//! `payouts batch` and `payouts settle`.

use std::fs;

use super::*;
use crate::support::files::workbook;

struct Week {
    providers: Providers,
    app: App,
    owners: [Browser; 3],
}

impl Week {
    /// Alpha, Beta and Gamma each have a payout of Rp97.100 due.
    fn start() -> Self {
        let providers = server(&[]);
        let app = providers.app.clone();
        let accounts = [("Alpha", "0012345678"), ("Beta", "1230004567890"), ("Gamma", "5550001")];
        let owners = accounts.map(|(name, number)| merchant(&app, name, JAKARTA, number));
        let typed = [("bank_code", "other"), ("bank_name", "=Bank, \"Desa\""), ("account_number", "5550001")];
        save_account(&owners[2], &typed);
        owners.iter().for_each(|owner| drop(providers.take_payment(owner, "100000", "IDR")));
        pass_days(&app, 8);
        Self { providers, app, owners }
    }

    fn path(&self, name: &str) -> String {
        self.app.folder().join(name).display().to_string()
    }

    /// Writes a batch, and returns its rows in the order of their workspaces' slugs.
    fn batch(&self, name: &str, options: &str) -> Vec<Vec<String>> {
        run(&self.app, &format!("payouts batch --out {} {options}", self.path(name)));
        let records = csv::Reader::from_path(self.path(name)).unwrap().into_records();
        let mut rows = Vec::from_iter(records.map(|row| Vec::from_iter(row.unwrap().iter().map(String::from))));
        rows.sort_by_key(|row| row[1].clone());
        rows
    }

    fn ids(&self) -> [String; 3] {
        Vec::from_iter(self.batch("week.csv", "").into_iter().map(|mut row| row.remove(0))).try_into().unwrap()
    }

    fn settle_command(&self, file: impl AsRef<[u8]>) -> String {
        fs::write(self.path("results"), file).unwrap();
        format!("payouts settle {}", self.path("results"))
    }

    fn in_transit(&self) -> Vec<Value> {
        serde_json::from_value(json_of(&self.app, "payouts list --in-transit")).unwrap()
    }
}

impl Drop for Week {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            run(&self.app, "ledger verify");
        }
    }
}

#[test]
fn a_batch_has_plain_amounts_and_bank_codes_and_keeps_zeros_and_text_from_a_spreadsheet() {
    let week = Week::start();
    let rows = week.batch("week.csv", "--reason Week1");
    let bca = "BCA (Bank Central Asia)";
    assert_eq!(rows[0][1..], ["alpha", "97100", "IDR", "'014", bca, "'0012345678", "PT Contoh", "", ""]);
    assert_eq!(rows[1][6], "'1230004567890");
    assert_eq!(rows[2][4..7], ["other", "'=Bank, \"Desa\"", "5550001"]);
    let mail = mail_about(&week.app, &week.owners[0].email, "on its way");
    assert!(mail.text.contains("Week1"), "{}", mail.text);

    let batch = week.in_transit()[0]["batch"].as_str().unwrap().to_string();
    let again = week.app.unchanged(|| week.batch("bank.csv", &format!("--again {batch} --for-upload")));
    assert_eq!(again[0][4..7], ["014", bca, "0012345678"]);
    assert!(fs::read(week.path("bank.csv")).unwrap().starts_with(b"id,"));
    let second = run(&week.app, &format!("payouts batch --out {}", week.path("second.csv")));
    assert!(second.contains("No payout is due") && second.contains(&format!("--again {batch}")), "{second}");
    assert!(!fs::exists(week.path("second.csv")).unwrap());
}

#[test]
fn a_batch_that_cannot_be_written_or_would_mix_regions_changes_nothing() {
    let week = Week::start();
    fs::write(week.path("taken.csv"), "mine").unwrap();
    refused(&week.app, &format!("payouts batch --out {}", week.path("taken.csv")), "never overwrites");
    assert_eq!(fs::read_to_string(week.path("taken.csv")).unwrap(), "mine");
    refused(&week.app, &format!("payouts batch --out {}", week.path("no/folder.csv")), "nothing was changed");
    refused(&week.app, &format!("payouts batch --out {}/", week.path("new")), "must name a CSV file");
    let unknown = "batch_01ARZ3NDEKTSV4RRFFQ69G5FAV";
    refused(
        &week.app,
        &format!("payouts batch --again {unknown} --out {}", week.path("a.csv")),
        "no payout in transit",
    );

    let lion = merchant(&week.app, "Lion", SINGAPORE, "777000111");
    week.providers.take_payment(&lion, "100000", "IDR");
    pass_days(&week.app, 8);
    refused(&week.app, &format!("payouts batch --out {}", week.path("a.csv")), "--region sg-singapore --currency IDR");
    run(&week.app, "workspace suspend beta --reason Checks");
    let slugs = Vec::from_iter(week.batch("a.csv", "--region id-jakarta").into_iter().map(|mut row| row.remove(1)));
    assert_eq!(slugs, ["alpha", "gamma"]);
    assert_eq!(week.batch("b.csv", "")[0][1], "lion");
}

#[test]
fn settling_records_each_result_once_and_leaves_blank_rows_in_transit() {
    let week = Week::start();
    let [alpha, beta, gamma] = week.ids();
    let file =
        format!("id,amount,reference,failure\n{alpha},97100,TRX-1,\n{beta},97100,,Account closed\n{gamma},97100,,\n");
    let settle = week.settle_command(&file);
    let report =
        "Paid: 1 payout, Rp97.100\nFailed: 1 payout, Rp97.100\nRecorded before: none\nWith no result yet: 1 payout";
    assert!(run(&week.app, &settle).starts_with(report));
    assert!(mail_about(&week.app, &week.owners[1].email, "failed").text.contains("Account closed"));
    assert!(week.app.unchanged(|| run(&week.app, &settle)).contains("Recorded before: 2 payouts"));

    let batch = week.in_transit()[0]["batch"].as_str().unwrap().to_string();
    assert_eq!(Vec::from_iter(week.batch("rest.csv", &format!("--again {batch}")).iter().map(|row| &row[0])), [&gamma]);
    for (row, cause) in [
        (format!("{alpha},97100,TRX-2,"), "paid already, with the reference TRX-1"),
        (format!("{alpha},97100,,Returned"), "use `payouts mark-failed`"),
        (format!("{beta},97100,TRX-3,"), "is marked as failed"),
    ] {
        refused(
            &week.app,
            &week.settle_command(format!("id,amount,reference,failure\n{gamma},97100,OK-1,\n{row}")),
            cause,
        );
    }

    // The failed money goes out under a new id, which the old file cannot touch.
    pass_days(&week.app, 8);
    assert_eq!(week.batch("next.csv", "")[0][1..3], ["beta", "97100"]);
    week.app.unchanged(|| run(&week.app, &week.settle_command(&file)));
}

#[test]
fn one_bad_row_stops_the_whole_file_and_is_named_with_its_cause() {
    let week = Week::start();
    let [alpha, beta, _] = week.ids();
    for (row, cause) in [
        (format!("{beta},97000,IDR,TRX-2,"), "The amount of"),
        (format!("{beta},,IDR,,"), "The amount of"),
        (format!("{beta},97100,SGD,TRX-2,"), "is in IDR"),
        (format!("{beta},97100,IDR,TRX-2,Closed"), "both a reference and a failure"),
        (format!("{beta},97100,IDR,1.23457E+15,"), "rounded the reference"),
        (format!("{beta},97100,IDR,#N/A,"), "is not a reference"),
        (format!("{beta},97100,IDR,,-"), "is not a cause of failure"),
        (format!("{beta},97100,IDR,,Transfer successful"), "is not a cause of failure"),
        (format!("{beta},97100,IDR,,TRX-2"), "is not a cause of failure"),
        (format!("{beta},97100,IDR,GAGAL 05,"), "put it under failure"),
        (format!("{beta},97100,IDR,,0"), "is not a cause of failure"),
        (format!("{alpha},97100,IDR,,Closed"), "another result in row 2"),
        ("po_01ARZ3NDEKTSV4RRFFQ69G5FAV,97100,IDR,TRX-2,".into(), "No payout has the id"),
        (",97100,IDR,TRX-2,".into(), "is not a payout's id"),
    ] {
        let file = format!("id,amount,currency,reference,failure\n{alpha},97100,IDR,TRX-1,\n{row}\n");
        let (succeeded, output) = week.app.unchanged(|| week.app.command(&week.settle_command(file)));
        assert!(!succeeded && output.contains("Row 3: ") && output.contains(cause), "{row}: {output}");
    }
    for (file, cause) in [
        (format!("id,reference\n{alpha},TRX-1").into_bytes(), "no header row"),
        (format!("id,amount,reference,reference\n{alpha},97100,A1,B2").into_bytes(), "two columns named reference"),
        (b"%PDF-1.7".into(), "is a PDF"),
        (Vec::new(), "is empty"),
        (vec![b'a'; 11 << 20], "larger than 10 MB"),
    ] {
        refused(&week.app, &week.settle_command(file), cause);
    }
}

#[test]
fn a_file_is_read_as_spreadsheets_save_it() {
    let week = Week::start();
    let [alpha, beta, gamma] = week.ids();
    let semicolons = format!("Week 2;;\r\n\r\nReference;Amount;ID\r\n'00123;97.100,00;{alpha}\r\n;97.100,00;Total\r\n");
    let utf16 = format!("\u{feff}id\tamount\treference\tFailed\r\n{beta}\tRp97,100\t\t\"Rekening\nditutup\"\r\n");
    let sheets: [(&str, &[[&str; 4]]); 2] = [
        ("Notes", &[["Sent on Monday", "", "", ""]]),
        ("Batch", &[["id", "amount", "reference", "failure"], [&gamma, "#97100", "#20270104001", ""]]),
    ];
    for file in [semicolons.into_bytes(), utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(), workbook(&sheets)]
    {
        run(&week.app, &week.settle_command(file));
    }
    let mut references =
        Vec::from_iter(week.app.rows(JAKARTA, "payouts").iter().map(|row| row["bank_reference"].to_string()));
    references.sort();
    assert_eq!(references, ["\"00123\"", "\"20270104001\"", "null"]);
    assert!(
        week.in_transit().is_empty()
            && mail_about(&week.app, &week.owners[1].email, "failed").text.contains("Rekening ditutup")
    );
}

#[test]
fn a_batch_outlives_a_move_and_a_purge_and_takes_what_a_purged_workspace_is_owed() {
    let week = Week::start();
    let [alpha, beta, gamma] = week.ids();
    week.owners.iter().for_each(sign_in_again);
    week.providers.take_payment(&week.owners[0], "200000", "IDR");
    week.owners[0].archive("alpha");
    week.owners[2].archive("gamma");
    run(&week.app, "workspace move beta --to sg-singapore");
    pass_days(&week.app, 91);
    pass_days(&week.app, 1);
    assert!(week.app.rows(JAKARTA, "workspaces").is_empty());

    let later = week.batch("later.csv", "").remove(0);
    assert!(later[1].starts_with("Alpha (purged") && later[2] == "194200" && week.in_transit().len() == 4, "{later:?}");
    let file = format!(
        "id,amount,reference,failure\n{alpha},97100,A1,\n{beta},97100,B1,\n{gamma},97100,,Closed\n{},194200,A2,",
        later[0]
    );
    run(&week.app, &week.settle_command(&file));
    week.app.unchanged(|| run(&week.app, &week.settle_command(&file)));
    assert!(week.in_transit().is_empty());

    // Once the failed one has been sent again by hand, the old file must not fail it again.
    run(&week.app, &format!("payouts mark-in-transit {gamma}"));
    refused(&week.app, &week.settle_command(&file), "Row 4");
}

#[test]
fn a_merchant_picks_a_bank_and_the_day_of_their_payouts() {
    let providers = server(&[]);
    let owner = merchant(&providers.app, "Acme", JAKARTA, "5550001");
    let key = owner.add_key(&[]);
    assert_eq!(key.get("/payouts/bank-account").data()["bankCode"], "014");
    let account = [("account_number", "5550001"), BANK[2], ("password", PASSWORD)];
    owner
        .refused(422, PAYOUT_ACCOUNT, &[&account[..], &[("bank_code", "999")]].concat())
        .flags("bank_code", "from the list");
    owner.refused(422, PAYOUT_ACCOUNT, &[&account[..], &[("bank_code", "other")]].concat());
    let page = save_account(&owner, &[("bank_name", "BCA"), account[0]]);
    assert_eq!(
        [page.form(PAYOUT_ACCOUNT).get("bank_code"), page.form(PAYOUT_ACCOUNT).get("bank_name")],
        ["other", "BCA"]
    );

    const SCHEDULE: &str = "/dashboard/settings/billing/schedule";
    owner.refused(422, SCHEDULE, &[("schedule", "monthly"), ("day_of_month", "32")]);
    // 4 January 2100 is a Monday, and February 2100 has 28 days.
    for (choice, label, eve) in [
        ([("schedule", "weekly"), ("weekday", "thursday")], "Weekly, on Thursday", "2100-01-06"),
        ([("schedule", "monthly"), ("day_of_month", "31")], "Monthly, on the last day", "2100-01-30"),
        ([("schedule", "monthly"), ("day_of_month", "30")], "Monthly, on day 30", "2100-02-27"),
    ] {
        owner.act(SCHEDULE, &choice).says(label);
        providers.take_payment(&owner, "100000", "IDR");
        let payouts_at = |time: &str| {
            owner.travel_to(&format!("{eve}T{time}Z"));
            providers.app.run_jobs();
            providers.app.rows(JAKARTA, "payouts").len()
        };
        assert_eq!(payouts_at("16:59:00") + 1, payouts_at("17:00:01"), "{label}");
    }
}

#[test]
fn a_batch_is_written_again_without_a_workspace_that_was_suspended_since() {
    let week = Week::start();
    let [_, beta, _] = week.ids();
    run(&week.app, "workspace suspend beta --reason Fraud");
    let batch = week.in_transit()[0]["batch"].as_str().unwrap().to_string();
    let rows = week.batch("again.csv", &format!("--again {batch}"));
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row[1])), ["alpha", "gamma"]);
    assert!(run(&week.app, "payouts list --in-transit").contains(&format!("mark-failed {beta}")));
}

#[test]
fn money_that_was_wrongly_marked_as_failed_is_recorded_as_sent_and_does_not_go_again() {
    let week = Week::start();
    let [alpha, ..] = week.ids();
    run(&week.app, &week.settle_command(format!("id,amount,failure\n{alpha},97100,Account closed")));
    pass_days(&week.app, 8);
    refused(&week.app, "payouts record-sent alpha --amount 5000 --reference TRX-1", "wrongly marked as failed");
    run(&week.app, "payouts record-sent alpha --amount 97100 --reference TRX-1");
    refused(&week.app, "payouts record-sent alpha --amount 97100 --reference TRX-2", "once for each payout");
    pass_days(&week.app, 8);
    assert!(listed(&week.app, "payouts").is_empty());
}
