//! What the operator sees of workspaces and people, and what every change tells the Owner.

use super::*;

fn slugs(app: &App, filters: &str) -> String {
    let rows = json_of(app, &format!("workspace list {filters}"));
    Vec::from_iter(rows.as_array().unwrap().iter().map(|row| row["slug"].as_str().unwrap())).join(" ")
}

#[test]
fn workspaces_are_listed_by_state_by_owner_and_by_waiting_for_approval() {
    let providers = server(&["--managed-approval=on", "--support-email=help@example.com"]);
    let app = &providers.app;
    app.restart_with(|flag| flag.replace("--rate-limits=off", "--rate-limits=on"));
    let owner = merchant(app, "Acme", JAKARTA, "5550001");
    owner.act("/dashboard/settings/payment-methods/managed/remove", &[]);
    owner.act("/dashboard/settings/payment-methods/managed", &[]);
    assert_eq!(app.subjects_to("help@example.com"), ["acme is waiting for your approval · Acme"]);
    ["Beta", "Gone"].iter().for_each(|name| drop(owner.create_workspace(name)));
    owner.archive("gone");
    app.owner_of("Wei", "Other");
    run(app, "workspace suspend other --reason Checks");

    for (filters, expected) in [
        ("", "acme beta gone other"),
        ("--state active", "acme beta"),
        ("--state live", "acme"),
        ("--state test", "beta"),
        ("--state archived", "gone"),
        ("--state suspended", "other"),
        ("--owner ACME@example.com", "acme beta gone"),
        ("--awaiting-approval", "acme"),
        ("--awaiting-approval --owner wei@example.com", ""),
    ] {
        assert_eq!(slugs(app, filters), expected, "{filters}");
    }
    run(app, "workspace approve acme");
    assert_eq!(slugs(app, "--awaiting-approval"), "");
    refused(app, "workspace list --owner nobody@example.com", "no account has the address");
    refused(app, "workspace show nothing", "no workspace has the slug nothing");
    refused(app, "user show nobody@example.com", "no account has the address");
}

#[test]
fn a_workspace_can_be_named_by_the_id_that_its_merchant_quotes() {
    let app = &App::start();
    app.owner_of("Olivia", "Acme");
    let id = json_of(app, "workspace show acme")["id"].as_str().unwrap().to_owned();
    run(app, &format!("workspace suspend {id} --reason Fraud"));
    assert_eq!(json_of(app, &format!("workspace show {id}"))["state"], "suspended");
    refused(app, "workspace show ws_00000000000000000000000000", "no workspace has the ID ws_0");
}

#[test]
fn a_command_whose_output_is_closed_still_finishes() {
    let app = &App::start();
    app.owner_of("Olivia", "Acme");
    for (command, status) in [
        ("ledger verify", 0),
        ("workspace list", 0),
        ("workspace suspend acme --reason Fraud", 0),
        ("user show x@y.id", 1),
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let ended = app.program(command).stdout(closed.try_clone().unwrap()).stderr(closed).status().unwrap();
        assert_eq!(ended.code(), Some(status), "{command}");
    }
    assert_eq!(slugs(app, "--state suspended"), "acme");
}

#[test]
fn a_workspace_is_shown_with_its_fees_balance_and_last_months_sales() {
    let providers = server(&[]);
    let app = &providers.app;
    let owner = merchant(app, "Acme", JAKARTA, "5550001");
    run(app, "workspace set-fees acme --managed-basis-points 150");
    providers.take_payment(&owner, "100000", "IDR");
    owner.take_payment("9.50", "USD");
    // Commands go by the system clock, so the sales are moved to the month before its own.
    let today = chrono::Utc::now() + TimeDelta::hours(7);
    let last_month = chrono::Datelike::year(&today) * 12 + i32::try_from(chrono::Datelike::month0(&today)).unwrap() - 1;
    app.execute(JAKARTA, &format!("UPDATE ledger_sums SET month = {last_month}"));

    let header = "slug\towner\tregion\tstate\tlegal name\tfees\tbalance\tlast month\tflags\n";
    let row =
        "acme\tacme@example.com\tid-jakarta\tlive\tPT Contoh\t1.5% / Rp1.000\tRp98.500\tRp100.000 and USD 9.50\t-\n";
    assert_eq!(run(app, "workspace list"), [header, row].concat());
    let shown = json_of(app, "workspace show acme");
    assert_eq!(shown["balance"], json!([{ "minor": 98500, "currency": "IDR" }]));
    assert_eq!(
        [&shown["fees"]["managedBasisPoints"], &shown["payoutAccount"]["accountNumber"]],
        [&json!(150), &json!("5550001")]
    );
    assert_eq!(
        json_of(app, "user show acme@example.com")["workspaces"],
        json!([{ "slug": "acme", "role": "owner", "state": "live" }])
    );
}

#[test]
fn the_manual_names_every_field_that_json_prints() {
    let providers = server(&[]);
    let app = &providers.app;
    let owner = merchant(app, "Acme", JAKARTA, "5550001");
    providers.take_payment(&owner, "100000", "IDR");
    owner.take_payment("5000", "IDR");
    pass_days(app, 28);
    let manual = std::fs::read_to_string("docs/commands.md").unwrap();
    let commands = [
        "workspace list",
        "workspace show acme",
        "user list",
        "user show acme@example.com",
        "payouts list",
        "invoices list",
        "revenue --month 2100-01",
    ];
    for command in commands {
        let printed = json_of(app, command);
        let fields = printed.get(0).unwrap_or(&printed).as_object().unwrap();
        fields.keys().for_each(|field| assert!(manual.contains(&format!("`{field}`")), "{command}: {field}"));
    }
    assert_eq!(["jobs list", "suspense list"].map(|command| json_of(app, command)), [json!([]), json!([])]);
}

#[test]
fn each_change_puts_its_reason_in_the_audit_log_and_in_an_email_to_the_owner() {
    let providers = server(&["--managed-approval=on"]);
    let app = &providers.app;
    let owner = merchant(app, "Acme", JAKARTA, "5550001");
    let mut count = 0;
    let mut check = |command: &str| {
        count += 1;
        let reason = format!("Ticket{count}x");
        run(app, &format!("{command} --reason {reason}"));
        let is_logged = [JAKARTA, SINGAPORE]
            .iter()
            .flat_map(|region| app.rows(region, "audit_entries"))
            .any(|entry| entry["actor_id"] == "operator" && entry.to_string().contains(&reason));
        assert!(is_logged && app.mails_to(&owner.email).iter().any(|mail| mail.text.contains(&reason)), "{command}");
    };
    check("workspace approve acme");
    providers.take_payment(&owner, "100000", "IDR");
    pass_days(app, 8);
    let payout = listed(app, "payouts").remove(0).remove(0);
    check(&format!("payouts mark-in-transit {payout}"));
    check(&format!("payouts mark-paid {payout} --reference TRX"));
    check(&format!("payouts mark-failed {payout}"));
    ["suspend acme", "unsuspend acme", "set-fees acme --standard", "move acme --to sg-singapore"]
        .iter()
        .for_each(|command| check(&format!("workspace {command}")));
}
