//! No migration loses or alters a stored value.

use std::collections::BTreeMap;

use super::{DATABASES, FORMATS, Upgraded, is_recounted, released_databases};
use crate::support::*;

/// Columns that a migration rewrites on purpose, as `table.column`. Each needs a test of what became of it.
const REWRITTEN: &[&str] = &[
    "invitations.state",
    "workspaces.is_approved_for_managed",
    // Only orders changes, and the upgrade is one.
    "workspaces.changed_at",
    "webhook_deliveries.drop_at",
    "payments.channel_refunds",
    "suspense.channel_refunds",
    "payment_methods.is_key_refused",
];
/// Tables whose rows an upgrade moves into others. `upgrade/ledger.rs` tests what became of them.
const TAKEN_OVER: &[&str] = &["balances"];
/// Running totals that an upgrade splits more finely. A test below checks that they add up as before.
const REGROUPED: &[&str] = &["volumes", "daily_volumes"];

/// The `FollowBooks` job that is pending in format 2. The upgrade does its work and deletes it.
const REPAIR_JOB: &str = "job_01M6J7ZMATSG2K62ZXBH77Y0W6";

type Tables = BTreeMap<(&'static str, String), Vec<Value>>;

fn tables_of(databases: &Databases) -> Tables {
    let names = DATABASES.iter().flat_map(|name| databases.tables(name).into_iter().map(move |table| (*name, table)));
    names.map(|(name, table)| ((name, table.clone()), databases.rows(name, &table))).collect()
}

/// The tables in which a row of the release is no longer there with all its values. `damage` runs in Jakarta first.
fn losses_after(format: u8, damage: &str) -> Vec<String> {
    let databases = released_databases(format);
    let before = tables_of(&databases);
    databases.execute(JAKARTA, damage);
    let app = Upgraded::on(format, databases).app;
    let has_lost = |((name, table), old_rows): &((&str, String), Vec<Value>)| {
        let rows = if app.tables(name).contains(table) { app.rows(name, table) } else { Vec::new() };
        let is_kept = |column: &String| !REWRITTEN.contains(&format!("{table}.{column}").as_str());
        !old_rows.iter().filter(|old| old["id"] != REPAIR_JOB).all(|old| {
            let kept: Vec<_> = old
                .as_object()
                .unwrap()
                .iter()
                .filter(|(column, _)| is_kept(column) && !is_recounted(old, column))
                .collect();
            rows.iter().any(|row| kept.iter().all(|(column, value)| row.get(column) == Some(value)))
        })
    };
    before
        .into_iter()
        .filter(has_lost)
        .map(|((_, table), _)| table)
        .filter(|table| !TAKEN_OVER.contains(&table.as_str()) && !REGROUPED.contains(&table.as_str()))
        .collect()
}

#[test]
fn the_overviews_totals_add_up_as_before_in_every_quarter_of_an_hour_and_gain_the_fees() {
    let by_quarter_hour = |rows: &[Value]| {
        let mut sums: BTreeMap<_, i64> = BTreeMap::new();
        for (row, figure) in
            rows.iter().flat_map(|row| ["payment_count", "paid", "refunded"].map(|figure| (row, figure)))
        {
            let key = ["workspace_id", "mode", "starts_at", "currency"].map(|column| row[column].to_string());
            *sums.entry((key, figure)).or_default() += row[figure].as_i64().unwrap();
        }
        sums.retain(|_, sum| *sum != 0);
        sums
    };
    for format in FORMATS {
        let databases = released_databases(format);
        let before = by_quarter_hour(&databases.rows(JAKARTA, "volumes"));
        let app = Upgraded::on(format, databases).app;
        assert!(!before.is_empty());
        assert_eq!(by_quarter_hour(&app.rows(JAKARTA, "volumes")), before);
        let total =
            |table, column: &str| app.rows(JAKARTA, table).iter().map(|row| row[column].as_i64().unwrap()).sum::<i64>();
        assert!(total("payments", "fee") > 0 && total("volumes", "fees") == total("payments", "fee"));
    }
}

#[test]
fn every_row_survives_the_upgrade_with_every_value() {
    for format in FORMATS {
        assert_eq!(losses_after(format, "SELECT 1"), Vec::<String>::new());
    }
}

#[test]
fn a_channel_that_cannot_refund_a_refused_key_and_an_unconfirmed_payments_id_are_carried_over() {
    let databases = released_databases(2);
    databases.execute(JAKARTA, "UPDATE payments SET channel_refunds = FALSE; UPDATE suspense SET channel_refunds = FALSE; \
        UPDATE payment_methods SET is_key_refused = TRUE; UPDATE provider_charges SET payment_ref = 'tx' WHERE state = 'open'");
    let app = Upgraded::on(2, databases).app;
    let values =
        |table: &str, column: &str| Vec::from_iter(app.rows(JAKARTA, table).iter().map(|row| row[column].clone()));
    for (table, column, value) in [
        ("payments", "channel_variant", "no_refunds"),
        ("suspense", "channel_variant", "no_refunds"),
        ("payment_methods", "key_problem", "invalid"),
    ] {
        assert!(values(table, column).iter().all(|stored| stored == value), "{table}");
    }
    assert!(values("provider_charges", "transaction_id").contains(&json!("tx")));
    assert!(!values("provider_charges", "payment_ref").contains(&json!("tx")));
}

#[test]
fn a_pending_repair_job_is_done_by_the_upgrade_and_deleted() {
    let has_job = |jobs: Vec<Value>| jobs.iter().any(|job| job["id"] == REPAIR_JOB);
    let databases = released_databases(2);
    assert!(has_job(databases.rows(JAKARTA, "jobs")));
    assert!(!has_job(Upgraded::on(2, databases).app.rows(JAKARTA, "jobs")));
}

#[test]
fn a_managed_return_and_a_deleted_scim_user_become_stored_facts() {
    let databases = released_databases(2);
    let payment =
        databases.rows(JAKARTA, "payments").into_iter().find(|row| row["is_managed"] == 1 || row["is_managed"] == true);
    let payment = payment.unwrap()["id"].as_str().unwrap().to_owned();
    databases.execute(JAKARTA, &format!("UPDATE payments SET fee_currency = NULL WHERE id = '{payment}'"));
    databases
        .execute(JAKARTA, "UPDATE audit_entries SET action = 'scim_user.deleted', target_id = 'gone' WHERE number = 1");
    let app = Upgraded::on(2, databases).app;
    assert!(app.rows(JAKARTA, "managed_returns").iter().any(|row| row["payment_id"] == payment));
    assert!(app.rows(JAKARTA, "deleted_scim_users").iter().any(|row| row["id"] == "gone"));
}

#[test]
fn a_lost_value_row_or_column_would_be_noticed() {
    let damage = "UPDATE customers SET tax_id = NULL; DELETE FROM counters WHERE mode = 'test'; \
                  ALTER TABLE templates DROP COLUMN name";
    assert_eq!(losses_after(1, damage), ["counters", "customers", "templates"]);
}

#[test]
fn each_sample_has_a_row_in_every_table_that_its_release_wrote_to() {
    for format in FORMATS {
        let tables = tables_of(&released_databases(format));
        let is_exempt = |name: &str, table: &str| name == SINGAPORE || (format > 1 && TAKEN_OVER.contains(&table));
        assert!(tables.len() > 60);
        assert!(tables.iter().all(|((name, table), rows)| is_exempt(name, table) || !rows.is_empty()));
    }
}
