//! The ZIP of a whole workspace.

use crate::every_route::fixture::Fixture;
use crate::support::files::*;
use crate::support::*;

/// A table, the file that has its rows, and a column by which each of them is found there.
const EXPORTED: &[(&str, &str, &str)] = &[
    ("workspaces", "workspace", "slug"),
    ("billing_records", "workspace", "legal_name"),
    ("sso_connections", "workspace", "issuer"),
    ("approval_rules", "workspace", "workspace_id"),
    ("memberships", "team", "user_id"),
    ("sso_links", "team", "subject"),
    ("invitations", "invitations", "id"),
    ("audit_entries", "audit_log", "id"),
    ("approvals", "approvals", "id"),
    ("scim_users", "scim_users", "id"),
    ("scim_groups", "scim_groups", "id"),
    ("scim_members", "scim_users", "group_id"),
    ("fee_invoices", "plugipay_invoices", "id"),
    ("fee_changes", "fee_changes", "id"),
    ("customers", "customers", "id"),
    ("payments", "payments", "id"),
    ("refunds", "refunds", "id"),
    ("invoices", "invoices", "id"),
    ("checkout_sessions", "checkout_sessions", "id"),
    ("plans", "plans", "id"),
    ("prices", "plans", "id"),
    ("subscriptions", "subscriptions", "id"),
    ("ledger", "ledger", "id"),
    ("suspense", "suspense", "id"),
    ("payouts", "payouts", "id"),
    ("payment_methods", "payment_methods", "kind"),
    ("brands", "brand", "reply_to"),
    ("images", "brand", "id"),
    ("templates", "templates", "id"),
    ("api_keys", "api_keys", "id"),
    ("webhook_endpoints", "webhook_endpoints", "id"),
    ("events", "events", "id"),
    ("webhook_deliveries", "webhook_deliveries", "id"),
];
const SECRET: &[&str] = &["scim_tokens", "sso_passes"];
/// Tables of pending work, counters and derived data.
const INTERNAL: &[&str] = &[
    "__diesel_schema_migrations",
    "installation",
    "jobs",
    "imports",
    "import_parts",
    "ledger_sums",
    "balances",
    "debts",
    "unmatched_callbacks",
    "departures",
    "handover_reviews",
    "provider_charges",
    "counters",
    "customer_terms",
    "fee_totals",
    "spent_requests",
    "volumes",
    "daily_volumes",
];

#[test]
fn every_table_is_in_it_or_is_named_as_secret_or_internal() {
    let server = Fixture::server();
    let fixture = Fixture::new(&server, "Acme", JAKARTA);
    let app = &server.app;
    let mut unplaced = app.tables(JAKARTA);
    unplaced.retain(|table| {
        !EXPORTED.iter().any(|(name, ..)| name == table) && ![SECRET, INTERNAL].concat().contains(&table.as_str())
    });
    assert_eq!(unplaced, Vec::<String>::new());

    let stored = Vec::from_iter(EXPORTED.iter().map(|(table, ..)| app.rows(JAKARTA, table)));
    let files = unzip(&fixture.owner.get(EVERYTHING).bytes);
    for ((table, file, column), rows) in EXPORTED.iter().zip(stored) {
        assert!(!rows.is_empty(), "the fixture has nothing in {table}");
        for row in rows {
            let in_mode = format!("{}/{file}.json", row["mode"].as_str().unwrap_or("live"));
            let text = String::from_utf8_lossy(files.get(&in_mode).unwrap_or_else(|| &files[&format!("{file}.json")]));
            assert!(text.contains(row[column].as_str().unwrap()), "{table}: {row}");
        }
    }
}

#[test]
fn each_kind_is_there_twice_with_a_note_and_no_secret() {
    let server = Fixture::server();
    let fixture = Fixture::new(&server, "Acme", JAKARTA);
    let app = &server.app;
    let signing = fixture.owner.add_key(&[("kind", "signing")]);
    let reply = fixture.owner.get(EVERYTHING);
    let files = unzip(&reply.bytes);
    let note = String::from_utf8_lossy(&files["README.txt"]);
    for (name, json) in files.iter().filter_map(|(name, file)| Some((name.strip_suffix(".json")?, file))) {
        let objects: Vec<Value> = serde_json::from_slice(json).unwrap();
        let rows: Vec<_> =
            csv::Reader::from_reader(&*files[&format!("{name}.csv")]).records().map(Result::unwrap).collect();
        let rows_each = if name.ends_with("ledger") { 2 } else { 1 };
        assert!(rows.len() == objects.len() * rows_each, "{name}");
        assert!(note.contains(&format!("{name}.csv and .json: ")), "{name}");
    }
    assert!(files.keys().any(|name| name.starts_with("images/")) && app.audit_count("export.workspace") == 1);

    let mut secrets = vec![
        fixture.key.secret.clone(),
        signing.secret,
        fixture.scim.token.clone(),
        format!("SB-{}", fixture.id("workspace")),
        "whsec_".into(),
    ];
    for row in app.tables(JAKARTA).iter().flat_map(|table| app.rows(JAKARTA, table)) {
        let is_secret = |column: &str| {
            column.starts_with("sealed_") || ["token", "secret", "recovery"].iter().any(|word| column.contains(word))
        };
        let columns = row.as_object().unwrap().iter().filter(|(column, _)| is_secret(column));
        secrets
            .extend(columns.filter_map(|(_, value)| value.as_str()).filter(|value| value.len() > 12).map(String::from));
    }
    assert!(secrets.len() > 15);
    secrets.iter().for_each(|secret| assert!(!reply.body.contains(secret), "{secret}"));
}

#[test]
fn the_archive_page_offers_it_and_the_owner_still_gets_it_afterwards() {
    let Team { owner, admin, .. } = Team::start();
    owner.add_customer("Budi");
    assert_eq!(owner.get("/dashboard/settings/workspace/archive").links("main .card a")[0], EVERYTHING);
    owner.archive("acme");
    owner.create_workspace("Beta");
    let link = owner.get("/dashboard/settings/workspaces/archived").attributes("a[href$='.zip']", "href").remove(0);
    assert!(owner.open(&link).body.contains("budi@example.com"));
    assert!(!admin.open(&link).body.contains("budi@example.com"));
}
