//! Counts queries and checks query plans, so that pages stay fast at any size.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use diesel::connection::SimpleConnection;
use diesel::prelude::*;

use super::fixture::Fixture;
use super::table::Who;
use super::{Route, routes, with_fixture};
use crate::support::*;

const MAX_QUERIES: usize = 18;

fn statements_of(fixture: &Fixture, route: Route) -> Vec<String> {
    let input = route.for_fixture(fixture);
    let without_filters =
        if route.is_post() || route.name.ends_with("/search") { input } else { Form { fields: Vec::new(), ..input } };
    sql_guard::record(&fixture.owner.app, || drop(route.call(&fixture.owner, without_filters)))
}

fn add_rows(fixture: &Fixture) {
    for name in ["member", "admin", "read_only"] {
        let owner = &fixture.owner;
        let customer = fixture.owner.add_customer(&format!("Buyer.{name}"));
        fixture.add_member(name);
        owner.invite(&format!("{name}@example.com"), name);
        owner.add_key(&[]);
        owner.act(&format!("/dashboard/payments/{}/refunds", owner.take_payment("5000", "IDR")), &[]);
        owner.subscribe(&customer, &owner.add_plan("week", "").1);
        owner.act(&format!("/dashboard/webhooks/{}/test", fixture.id("endpoint")), &[]);
        add_sales(fixture, &customer);
    }
}

/// A session that has a customer, and an invoice that has a payment.
fn add_sales(fixture: &Fixture, customer: &str) {
    let sale = json!({ "amount": 5000, "currency": "IDR", "customerId": customer });
    fixture.key.send("POST /checkout-sessions", &[], sale.to_string()).data();
    let line = json!({ "description": "Beans", "quantity": 1, "unitAmount": 5000 });
    let bill = json!({ "customerId": customer, "currency": "IDR", "status": "open", "lines": [line] });
    let invoice = fixture.key.send("POST /invoices", &[], bill.to_string()).data();
    fixture.key.send(&format!("POST /invoices/{}/pay", invoice["id"].as_str().unwrap()), &[], "").data();
}

#[test]
fn a_list_in_the_api_makes_the_same_queries_however_many_rows_it_has() {
    let fixture = with_fixture();
    let count = |list| sql_guard::record(&fixture.owner.app, || drop(fixture.key.send(list, &[], "").data())).len();
    let counts = || super::api::lists().map(|list| (list, count(list)));
    add_sales(&fixture, fixture.id("customer"));
    let before = Vec::from_iter(counts());
    add_rows(&fixture);
    assert!(before.len() > 15);
    assert_eq!(Vec::from_iter(counts()), before);
}

#[test]
fn a_row_that_is_read_with_others_is_the_same_as_when_it_is_fetched_alone() {
    let fixture = with_fixture();
    add_rows(&fixture);
    for list in ["GET /invoices", "GET /checkout-sessions", "GET /plans", "GET /webhooks/deliveries"] {
        let rows = fixture.key.send(list, &[], "").data();
        assert!(rows.as_array().unwrap().len() > 3, "{list}");
        for row in rows.as_array().unwrap() {
            assert_eq!(*row, fixture.key.send(&format!("{list}/{}", row["id"].as_str().unwrap()), &[], "").data());
        }
    }
}

#[test]
fn a_page_makes_the_same_few_queries_however_many_rows_it_shows() {
    let fixture = with_fixture();
    // A list of invoices reads its payments only if it has a paid one.
    fixture.owner.act(&format!("/dashboard/invoices/{}/pay", fixture.owner.add_invoice(fixture.id("customer"))), &[]);
    // The ZIP is some eighty exports, and a buyer's copy is ten.
    let is_bundle = |route: &Route| route.name.ends_with(".zip") || route.name.ends_with("/data.json");
    let pages = || routes().filter(|route| !route.is_post() && route.who <= Who::Reader && !is_bundle(route));
    let counts = || pages().map(|route| (route.name, statements_of(&fixture, route).len())).collect::<Vec<_>>();
    let before = counts();
    add_rows(&fixture);
    let after = counts();
    // The log has grown past one batch of an export, and a query for each row would still break the limit below.
    let grown = Vec::from_iter(
        after.iter().filter(|count| !before.contains(count) && count.0 != "GET /dashboard/audit-log.csv"),
    );
    assert!(grown.is_empty(), "{grown:#?}");
    assert!(after.iter().all(|(_, count)| (3..=MAX_QUERIES).contains(count)), "{after:#?}");
    assert!(before.contains(&("GET /dashboard/team", 7)), "{before:#?}");
}

#[derive(QueryableByName)]
struct PlanStep {
    #[diesel(sql_type = diesel::sql_types::Text)]
    detail: String,
}

/// An empty SQLite database with every table. Without statistics, its planner takes each table to be large.
fn planner() -> SqliteConnection {
    let mut db = SqliteConnection::establish(":memory:").unwrap();
    db.set_instrumentation(|_: diesel::connection::InstrumentationEvent<'_>| {});
    for set in ["region", "directory"] {
        let folders = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("migrations").join(set)).unwrap();
        for folder in folders.map(|folder| folder.unwrap().path()).collect::<BTreeSet<_>>() {
            let mut sql = fs::read_to_string(folder.join("up.sql")).unwrap();
            if set == "directory" {
                // The region's table of that name has the shared columns already.
                let is_shared =
                    |line: &&str| line.starts_with("ALTER TABLE installation") && !line.contains("clock_seen_at");
                sql = Vec::from_iter(sql.lines().filter(|line| !is_shared(line))).join("\n");
            }
            db.batch_execute(
                &sql.replace("CREATE TABLE", "CREATE TABLE IF NOT EXISTS")
                    .replace("CREATE INDEX", "CREATE INDEX IF NOT EXISTS"),
            )
            .unwrap();
        }
    }
    db
}

/// The statement may be in either database's dialect. Its values make no difference to the plan.
fn plan_of(db: &mut SqliteConnection, sql: &str) -> Vec<PlanStep> {
    let numbered = (1..).take_while(|number| sql.contains(&format!("${number}"))).count();
    let for_sqlite = sql.replace("!= ALL(", "NOT IN (").replace("= ANY(", "IN (");
    let query = diesel::sql_query(format!("EXPLAIN QUERY PLAN {for_sqlite}")).into_boxed();
    let values = 0..numbered + sql.matches('?').count();
    values.fold(query, |query, _| query.bind::<diesel::sql_types::BigInt, _>(1)).load(db).unwrap()
}

/// Tables in which a workspace has few rows, however many payments it takes.
const SMALL: [&str; 27] = [
    "default_taxes",
    "fee_changes",
    "handover_reviews",
    "installation",
    "unmatched_callbacks",
    "brands",
    "former_bank_transfers",
    "daily_volumes",
    "images",
    "imports",
    "approval_rules",
    "scim_groups",
    "scim_tokens",
    "scim_users",
    "sso_connections",
    "sso_links",
    "sso_passes",
    "api_keys",
    "ledger_sums",
    "tax_sums",
    "billing_records",
    "fee_invoices",
    "memberships",
    "payment_methods",
    "plans",
    "templates",
    "webhook_endpoints",
];

fn scans_a_table(step: &str) -> bool {
    step.starts_with("SCAN") && !["found", "CONSTANT", "json_each"].iter().any(|harmless| step.contains(harmless))
}

/// Whether the plan reads all of a workspace's rows. That is allowed only for a page of an unfiltered list.
fn scans_a_workspace(step: &str, sql: &str) -> bool {
    let is_broad = step.ends_with("(workspace_id=?)") || step.ends_with("(workspace_id=? AND mode=?)");
    let is_plain_page = sql.contains(" LIMIT ") && sql.matches(" AND ").count() == step.matches(" AND ").count();
    let is_small = SMALL.iter().any(|table| step.starts_with(&format!("SEARCH {table} ")));
    // An empty list of values, for which the database reads nothing.
    let matches_nothing = sql.ends_with("AND (1=0))");
    is_broad && !is_plain_page && !is_small && !matches_nothing && !sql.contains("RECURSIVE")
}

fn sorts_a_page(step: &str, sql: &str) -> bool {
    step.contains("TEMP B-TREE") && sql.contains(" LIMIT ") && !sql.contains("RECURSIVE") && !sql.contains("sign_ins")
}

#[test]
fn no_statement_scans_a_table_or_a_workspace_and_no_list_is_sorted_after_reading_it_all() {
    let fixture = with_fixture();
    let db = &mut planner();
    let mut checked = BTreeSet::new();
    let mut faults = BTreeSet::new();
    for route in routes().filter(|route| route.who <= Who::Reader) {
        let concerns_everything = route.name.ends_with("/archive") || route.name.ends_with("/restore");
        for sql in statements_of(&fixture, route) {
            for PlanStep { detail: step } in plan_of(db, &sql) {
                let is_too_wide = scans_a_table(&step) || (scans_a_workspace(&step, &sql) && !concerns_everything);
                if is_too_wide || sorts_a_page(&step, &sql) {
                    faults.insert(format!("{}, {step}: {sql}", route.name));
                }
            }
            checked.insert(sql);
        }
    }
    assert!(checked.len() > 100);
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_list_in_the_api_takes_dates_and_reads_only_the_rows_between_them() {
    let fixture = with_fixture();
    let db = &mut planner();
    let rows = |list: &str, query: &str| fixture.key.send(&format!("{list}?{query}"), &[], "").data();
    let is_list = |list: &&str| {
        fixture
            .key
            .send(list, &[], "")
            .data()
            .as_array()
            .is_some_and(|rows| rows.iter().all(|row| row["id"].is_string()))
    };
    let lists = Vec::from_iter(
        super::api::lists().filter(is_list).filter(|list| !["GET /workspaces", "GET /adapters"].contains(list)),
    );
    assert!(lists.len() > 12);
    for list in lists {
        assert_eq!(rows(list, "from=2020-01-01&to=2040-01-01"), rows(list, ""), "{list}");
        assert_eq!(
            [rows(list, "to=2020-01-01"), rows(list, "from=2040-01-01T00:00:00Z")],
            [json!([]), json!([])],
            "{list}"
        );
        fixture.key.send(&format!("{list}?from=soon"), &[], "").is(400).says("from");
        for sql in sql_guard::record(&fixture.owner.app, || drop(rows(list, "from=2020-01-01&to=2040-01-01"))) {
            for PlanStep { detail: step } in plan_of(db, &sql) {
                assert!(
                    !scans_a_table(&step) && !scans_a_workspace(&step, &sql) && !sorts_a_page(&step, &sql),
                    "{list}, {step}: {sql}"
                );
            }
        }
    }
}
