//! Erasing buyers whom an earlier format stored.

use super::*;

/// The id of the live customer of Acme whose `column` has that value.
fn live_customer(rows: Vec<Value>, column: &str, value: &str) -> String {
    let found = rows.into_iter().find(|row| row["mode"] == "live" && row[column] == value);
    found.unwrap()["id"].as_str().unwrap().into()
}

/// The text of the rows, in the tables that keep history, that refer to that id.
fn history_of(app: &App, id: &str) -> String {
    let rows = ["events", "audit_entries"].map(|table| app.rows(JAKARTA, table)).concat();
    rows.iter().map(Value::to_string).filter(|row| row.contains(id)).collect()
}

#[test]
fn a_stored_customer_leaves_the_old_events_and_entries_and_the_log_still_verifies() {
    for upgraded in Upgraded::every_format() {
        let app = &upgraded.app;
        let owner = upgraded.person("olivia");
        owner.open("/w/acme?mode=live");
        let id = live_customer(app.rows(JAKARTA, "customers"), "name", "Sari");
        let invoice = app.rows(JAKARTA, "invoices").into_iter().find(|row| row["customer_id"] == id).unwrap();
        let invoice = invoice["id"].as_str().unwrap();
        owner.act(&format!("/dashboard/invoices/{invoice}/void"), &[]);
        assert!(history_of(app, &id).contains("sari@example.com") && history_of(app, invoice).contains("Sari"));

        owner.act(&format!("/dashboard/customers/{id}/erase"), &[("password", PASSWORD)]);
        assert!(!(history_of(app, &id) + &history_of(app, invoice)).to_lowercase().contains("sari"));
        assert!(app.command("audit verify").0);
        app.visitor().get(&upgraded.link("invoice")).is(410);
    }
}

#[test]
fn the_upgrade_erases_a_customer_who_was_deleted_and_nobody_else() {
    for format in FORMATS {
        let databases = released_databases(format);
        let id = live_customer(databases.rows(JAKARTA, "customers"), "name", "Once");
        // As that format deleted them.
        databases.execute(
            JAKARTA,
            &format!(
                "DELETE FROM customer_terms WHERE customer_id = '{id}'; DELETE FROM customers WHERE id = '{id}'; \
                 INSERT INTO events SELECT workspace_id, mode, 'evt_01M45021JAANKT8C332JDNQ4BF', \
                 'plugipay.customer.deleted.v1', object, occurred_at FROM events WHERE object LIKE '%{id}%'"
            ),
        );
        let upgraded = Upgraded::on(format, databases);
        let app = &upgraded.app;
        let history = history_of(app, &id);
        assert!(history.contains("customer.deleted") && !history.contains("Once"), "{history}");
        assert!(app.dump(JAKARTA).contains("sari@example.com") && app.command("audit verify").0);
        let replay =
            upgraded.key("acme live").send("POST /customers", &[("idempotency-key", "sample")], r#"{"name":"Once"}"#);
        replay.fails(409, "conflict");
    }
}
