//! The manifest of tables and columns, against the schema and against what really happens to the rows.

use std::collections::BTreeSet;

use plugipay::manifest::{self, Effect, Table};

use crate::every_route::fixture::Fixture;
use crate::support::files::unzip;
use crate::support::*;

fn fixture() -> Fixture {
    Fixture::new(&Fixture::server(), "Acme", JAKARTA)
}

#[test]
fn it_has_every_table_and_says_of_every_column_whether_it_is_exported_secret_or_internal() {
    let app = App::start();
    for (database, is_region) in [(DIRECTORY, false), (JAKARTA, true)] {
        let listed = manifest::table_names(is_region).into_iter().chain(["__diesel_schema_migrations", "installation"]);
        assert_eq!(BTreeSet::from_iter(listed.map(String::from)), BTreeSet::from_iter(app.tables(database)));
    }
    for table in manifest::workspace_tables() {
        let mut listed = Vec::from_iter([table.secret, table.internal].into_iter().flat_map(str::split_whitespace));
        listed.extend(table.exported_fields().map(|(column, _)| column));
        let mut columns = app.columns(JAKARTA, table.name);
        columns.retain(|column| column != "workspace_id");
        listed.sort_unstable();
        columns.sort_unstable();
        assert_eq!(listed, columns, "{}", table.name);

        let mut personal = table
            .buyer_columns()
            .chain([table.buyer_key, table.about_members].into_iter().flat_map(str::split_whitespace));
        assert!(personal.all(|column| listed.contains(&column)), "{}", table.name);
        let mut encrypted = listed.iter().filter(|column| column.starts_with("sealed_"));
        assert!(
            encrypted.all(|column| table.secret.split_whitespace().any(|secret| secret == *column)),
            "{}",
            table.name
        );
    }
}

#[test]
fn each_row_and_column_of_an_exported_table_is_in_its_file_of_the_zip() {
    let fixture = fixture();
    let app = &fixture.owner.app;
    let exported = Vec::from_iter(manifest::workspace_tables().filter(|table| !table.file.is_empty()));
    let stored = Vec::from_iter(exported.iter().map(|table| app.rows(JAKARTA, table.name)));
    let files = unzip(&fixture.owner.get("/dashboard/reports/exports/workspace.zip").bytes);
    for (table, rows) in exported.into_iter().zip(stored) {
        assert!(!rows.is_empty(), "the fixture has nothing in {}", table.name);
        let key = match table.name {
            "billing_records" => "legal_name",
            "sso_connections" => "issuer",
            "approval_rules" | "default_taxes" | "fee_totals" => "workspace_id",
            "memberships" => "user_id",
            "sso_links" => "subject",
            "scim_members" => "group_id",
            "payment_methods" => "kind",
            "brands" => "reply_to",
            _ => "id",
        };
        for row in rows {
            let in_mode = format!("{}/{}.json", row["mode"].as_str().unwrap_or("live"), table.file);
            let file = files.get(&in_mode).unwrap_or_else(|| &files[&format!("{}.json", table.file)]);
            assert!(String::from_utf8_lossy(file).contains(row[key].as_str().unwrap()), "{}: {row}", table.name);
            let objects: Vec<Value> = serde_json::from_slice(file).unwrap();
            for (column, field) in table.exported_fields().filter(|(column, _)| *column != "mode") {
                assert!(
                    objects.iter().any(|object| object.get(&field).is_some()),
                    "{}.{column} is not in the ZIP",
                    table.name
                );
            }
        }
    }
}

#[test]
fn a_departure_an_archive_and_a_restore_change_only_the_tables_that_it_says() {
    let fixture = fixture();
    let owner = &fixture.owner;
    let check = |effect: fn(&Table) -> Effect, act: &dyn Fn()| {
        let unchanged = || manifest::workspace_tables().filter(|table| effect(table) == Effect::Unchanged);
        let before = Vec::from_iter(unchanged().map(|table| owner.app.rows(JAKARTA, table.name)));
        act();
        let changed = unchanged().zip(before).filter(|(table, rows)| owner.app.rows(JAKARTA, table.name) != *rows);
        assert_eq!(Vec::from_iter(changed.map(|(table, _)| table.name)), [""; 0]);
    };
    let remove = format!("/dashboard/team/members/{}/remove", fixture.id("teammate"));
    check(|table| table.effects.departure, &|| drop(owner.act(&remove, &[])));
    check(|table| table.effects.archive, &|| owner.archive("acme"));
    check(|table| table.effects.restore, &|| drop(owner.restore(&owner.workspace()).is(303)));
}
