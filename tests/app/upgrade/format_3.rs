//! What the upgrade does for fees, issued documents and workspaces that changed hands.

use super::{FORMATS, Upgraded, released_databases};
use crate::support::*;

const BILLING: &str = "/w/acme/settings/billing";

#[test]
fn every_workspace_stays_on_the_standard_rates_with_its_payouts_running() {
    for upgraded in Upgraded::every_format() {
        upgraded.person("olivia").open(BILLING).says("Rp1.000 a payment Standard rate").omits("Payouts are paused");
        assert!([JAKARTA, SINGAPORE].iter().all(|region| upgraded.app.rows(region, "fee_changes").is_empty()));
    }
}

#[test]
fn stored_invoices_and_receipts_read_as_they_did_whatever_changes_afterwards() {
    for format in FORMATS {
        let databases = released_databases(format);
        databases.execute(JAKARTA, r#"UPDATE workspaces SET timezone = 'Pacific/Honolulu' WHERE slug = 'acme'"#);
        let upgraded = Upgraded::on(format, databases);
        let owner = upgraded.person("olivia");
        owner.open("/w/acme?mode=live");
        let paths_in = |table: &str, prefix: &str| {
            let mut rows = upgraded.app.rows(JAKARTA, table);
            rows.retain(|row| row["workspace_id"] == owner.workspace() && row["status"] != "draft");
            Vec::from_iter(rows.iter().map(|row| format!("/{prefix}/acme/{}", row["id"].as_str().unwrap())))
        };
        let paths = [paths_in("invoices", "i"), paths_in("payments", "r")].concat();
        let read = || Vec::from_iter(paths.iter().map(|path| upgraded.app.visitor().get(path).is(200).text()));
        let before = read();
        owner.set_timezone("Pacific/Kiritimati");
        assert!(paths.len() > 3 && read() == before);
    }
}

#[test]
fn a_tagline_with_quotes_and_backslashes_is_carried_over() {
    let databases = released_databases(2);
    databases.execute(JAKARTA, r#"UPDATE brands SET tagline = 'The "best" \ beans'"#);
    let app = Upgraded::on(2, databases).app;
    let settings =
        app.rows(JAKARTA, "payments").into_iter().map(|row| row["document_settings"].as_str().unwrap().to_owned());
    let taglines = Vec::from_iter(settings.map(|text| serde_json::from_str::<Value>(&text).unwrap()["tagline"].take()));
    assert!(taglines.contains(&json!(r#"The "best" \ beans"#)));
}

#[test]
fn payouts_are_held_where_the_owner_never_confirmed_a_former_owners_account() {
    let databases = released_databases(1);
    // As format 1 left a workspace after its pending transfer was accepted.
    databases.execute(
        JAKARTA,
        "UPDATE memberships SET role = 'admin' WHERE role = 'owner' \
             AND workspace_id IN (SELECT id FROM workspaces WHERE slug = 'acme'); \
         UPDATE memberships SET role = 'owner' \
             WHERE (workspace_id, user_id) IN (SELECT id, transfer_to FROM workspaces WHERE slug = 'acme'); \
         UPDATE workspaces SET transfer_id = NULL, transfer_to = NULL, transfer_expires_at = NULL",
    );
    let upgraded = Upgraded::on(1, databases);
    let _receiver = upgraded.receive_webhooks();
    let owner = upgraded.person("adi");
    owner.open(BILLING).says("Payouts are paused");
    assert!(!upgraded.app.command("payouts list").1.contains("po_"));
    assert!(upgraded.app.subjects_to(&owner.email).contains(&"Confirm the payout account of Acme".into()));
    assert!(upgraded.app.command("audit verify").0);
}

#[test]
fn an_offer_that_was_open_at_the_upgrade_is_logged_when_it_expires() {
    for upgraded in Upgraded::every_format() {
        let _receiver = upgraded.receive_webhooks();
        upgraded.app.advance(days(7));
        upgraded.app.run_jobs();
        assert_eq!(upgraded.app.audit_count("transfer.expired"), 1);
    }
}

#[test]
fn every_stored_plan_gets_a_lookup_key() {
    for upgraded in Upgraded::every_format() {
        let plans = upgraded.app.rows(JAKARTA, "plans");
        assert!(
            !plans.is_empty()
                && plans.iter().all(|plan| plan["lookup_key"].as_str().is_some_and(|key| !key.is_empty()))
        );
    }
}

#[test]
fn the_tax_of_stored_payments_and_refunds_is_on_their_statement() {
    for format in FORMATS {
        let databases = released_databases(format);
        databases.execute(JAKARTA, "UPDATE invoices SET tax = total / 10");
        databases.execute(
            JAKARTA,
            "UPDATE refunds SET invoice_id = (SELECT invoice_id FROM payments WHERE payments.id = refunds.payment_id)",
        );
        let app = Upgraded::on(format, databases).app;
        let total =
            |table, column: &str| app.rows(JAKARTA, table).iter().map(|row| row[column].as_i64().unwrap()).sum();
        let [collected, returned]: [i64; 2] = [total("payments", "tax"), total("refunds", "tax")];
        assert!(collected > 0);
        assert_eq!(total("tax_sums", "amount"), collected - returned);
        assert!(app.command("ledger verify").0);
    }
}

#[test]
fn stored_fee_invoices_get_no_number_issuer_or_due_date() {
    for upgraded in Upgraded::every_format() {
        let stored = upgraded.app.rows(JAKARTA, "fee_invoices");
        assert!(!stored.is_empty());
        for invoice in stored {
            assert!(["number", "issuer", "due_at"].iter().all(|column| invoice[column].is_null()), "{invoice}");
        }
    }
}
