//! The ZIP of a whole workspace.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::every_route::fixture::Fixture;
use crate::support::files::*;
use crate::support::*;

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

fn file(files: &BTreeMap<String, Vec<u8>>, name: &str) -> String {
    String::from_utf8_lossy(&files[name]).into()
}

#[test]
fn every_csv_has_major_units_and_every_json_file_minor_ones() {
    let owner = App::start().merchant();
    let customer = owner.add_customer("Budi");
    let payment = owner.take_payment("4321.99", "USD");
    owner.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "4321.99")]);
    let line = [
        ("customer_id", &*customer),
        ("currency", "USD"),
        ("lines.0.description", "Tea"),
        ("lines.0.unit_amount", "4321.99"),
    ];
    owner.act("/dashboard/invoices", &line);
    let plan = owner.act(
        "/dashboard/plans",
        &[("name", "Gold"), ("amount", "4321.99"), ("currency", "USD"), ("interval", "month")],
    );
    owner.subscribe(&customer, &plan.texts(".facts small code")[0]);
    let files = unzip(&owner.get(EVERYTHING).bytes);
    for name in files.keys().filter(|name| name.ends_with(".csv")) {
        assert!(!file(&files, name).contains("432199"), "{name}");
    }
    for name in ["payments", "refunds", "invoices", "checkout_sessions", "plans", "ledger", "events"] {
        assert!(file(&files, &format!("test/{name}.csv")).contains("4321.99"), "{name}");
        assert!(file(&files, &format!("test/{name}.json")).contains("432199"), "{name}");
    }
}

#[test]
fn an_unpaid_link_has_its_purpose_and_its_buyer() {
    let owner = App::start().merchant();
    owner.act("/dashboard/settings/payment-methods/manual", &BANK);
    let id = owner.act("/dashboard/checkout-sessions", &[("amount", "5000"), ("description", "Two cakes")]).id();
    owner.app.visitor().post(&owner.hosted(&id), &[("method", "manual"), ("email", "guest@example.com")]).is(303);
    let files = unzip(&owner.get(EVERYTHING).bytes);
    for name in ["test/checkout_sessions.csv", "test/checkout_sessions.json"] {
        assert!(file(&files, name).contains("Two cakes") && file(&files, name).contains("guest@example.com"));
    }
}

#[test]
fn all_its_files_show_one_moment_while_customers_are_being_added() {
    let owner = App::start().merchant();
    let key = owner.add_key(&[]);
    let is_done = AtomicBool::new(false);
    let files = std::thread::scope(|threads| {
        threads.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                key.call("POST /customers", json!({ "name": "Budi" }));
            }
        });
        let files = Vec::from_iter((0..3).map(|_| owner.get(EVERYTHING).bytes));
        is_done.store(true, Ordering::Relaxed);
        files
    });
    for files in files.iter().map(|zip| unzip(zip)) {
        let counts = ["test/customers.csv", "test/customers.json", "test/events.json"]
            .map(|name| file(&files, name).lines().filter(|line| line.contains("Budi")).count());
        assert_eq!(counts, [counts[0]; 3]);
    }
}
