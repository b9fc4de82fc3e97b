//! What format 2 holds and format 1 does not.

use p256::ecdsa::SigningKey;

use super::{DATABASES, Upgraded, recorded, released_databases};
use crate::support::device::Device;
use crate::support::*;

#[test]
fn the_passkey_signs_in() {
    let Upgraded { app, record, .. } = Upgraded::start(2);
    let passkey = &record["passkey"];
    let device = Device {
        key: SigningKey::from_slice(&hex::decode(passkey["key"].as_str().unwrap()).unwrap()).unwrap(),
        id: serde_json::from_value(passkey["id"].clone()).unwrap(),
        user_handle: passkey["user_handle"].as_str().unwrap().into(),
        origin: record["base_url"].as_str().unwrap().into(),
        verifies_holder: true,
        is_backed_up: false,
        recovery_codes: Vec::new(),
    };
    let browser = app.visitor();
    device.sign_in(&browser).is(303);
    browser.get("/dashboard/account").says("rina@example.com");
}

#[test]
fn the_scim_token_finds_its_group_and_user() {
    let Upgraded { app, record, .. } = Upgraded::start(2);
    let scim = Scim { client: app.visitor(), token: record["scim_token"].as_str().unwrap().into() };
    let group = scim.find("Groups", "displayName eq \"Finance\"").remove(0);
    assert_eq!(group["members"][0]["value"], scim.id_of("synced@example.com"));
}

#[test]
fn the_owners_pass_of_single_sign_on_still_counts() {
    let upgraded = Upgraded::start(2);
    let owner = upgraded.person("olivia");
    owner.open("/w/acme");
    owner.secure("sso/require", &[]);
    owner.get("/dashboard/team").is(200);
    upgraded.person("adi").open("/w/acme/team").says("Open Acme through");
}

#[test]
fn the_waiting_refund_can_be_approved_and_the_sum_in_suspense_accepted() {
    let upgraded = Upgraded::start(2);
    let _receiver = upgraded.receive_webhooks();
    let owner = upgraded.person("olivia");
    let sum = owner.open("/w/acme/balance?mode=live").links("#suspense a").remove(0);
    owner.act(&format!("{sum}/accept"), &[]).says("Rp45.000");
    owner.act(&format!("/dashboard/approvals/{}/approve", owner.requests()[0]), &[]);
    upgraded.app.advance(TimeDelta::minutes(2));
    upgraded.app.run_jobs();
    let refund = upgraded.list("acme live", "/refunds").remove(0);
    assert_eq!((&refund["amount"], &refund["status"]), (&json!(300_000), &json!("succeeded")));
    assert!(upgraded.app.command("ledger verify").0);
}

#[test]
fn the_import_goes_on_from_its_second_batch() {
    let upgraded = Upgraded::start(2);
    let _receiver = upgraded.receive_webhooks();
    let imported = || {
        let customers = upgraded.app.rows(JAKARTA, "customers");
        customers.iter().filter(|row| row["name"].as_str().is_some_and(|name| name.starts_with("Buyer "))).count()
    };
    assert_eq!(imported(), 40);
    for _ in 0..2 {
        upgraded.app.advance(TimeDelta::minutes(1));
        upgraded.app.run_jobs();
    }
    assert_eq!(imported(), 60);
}

#[test]
fn the_logo_is_served() {
    let upgraded = Upgraded::start(2);
    let buyer = upgraded.app.visitor();
    let logo = buyer.get(&upgraded.link("checkout")).attributes("img[src*=files]", "src").remove(0);
    assert_eq!(buyer.get(&logo).is(200).header("content-type"), "image/png");
}

#[test]
fn the_open_order_at_midtrans_is_settled() {
    let upgraded = Upgraded::start(2);
    let order = upgraded.record["unsettled_order_at_midtrans"].as_str().unwrap();
    upgraded.providers.set(order, "paid");
    upgraded.providers.call_back(order, providers::MIDTRANS[0].1).is(200);
    assert_eq!(upgraded.list("lion live", "/payments")[0]["providerOrderId"], order);
}

#[test]
fn a_job_of_every_kind_runs_without_an_error() {
    let upgraded = Upgraded::start(2);
    let app = &upgraded.app;
    let _receiver = upgraded.receive_webhooks();
    assert_eq!(upgraded.record["job_kinds"].as_array().unwrap().len(), 24);
    for time in ["2026-11-04T04:00:00Z", "2027-02-10T00:00:00Z", "2027-02-10T00:01:00Z"] {
        app.set_time(time);
        app.run_jobs();
    }
    for job in DATABASES.iter().flat_map(|database| app.rows(database, "jobs")) {
        assert!(job["last_error"].is_null() && job["run_at"].as_i64() > Some(app.now().timestamp_millis()), "{job}");
    }
    assert!(app.rows(JAKARTA, "workspaces").iter().all(|workspace| workspace["slug"] != "closed"));
    assert!(app.command("ledger verify").0 && app.command("audit verify").0);
}

#[test]
fn with_approval_unset_the_unsuspended_workspaces_on_the_managed_account_stay_on_it() {
    let key = format!("--secret-key={}", recorded(2, "sample.key").trim());
    for (suspension, setting, expected) in [("NULL", "", &["acme"][..]), ("'Fraud'", "", &[]), ("NULL", "on", &[])] {
        let databases = released_databases(2);
        databases.execute(JAKARTA, &format!("UPDATE workspaces SET suspension_reason = {suspension}"));
        let app = Upgraded::keyed(2, databases, &[&key, &format!("--managed-approval={setting}")]).app;
        let mut workspaces = [JAKARTA, SINGAPORE].map(|region| app.rows(region, "workspaces")).concat();
        workspaces.retain(|row| row["is_approved_for_managed"] == true || row["is_approved_for_managed"] == 1);
        assert_eq!(Vec::from_iter(workspaces.iter().map(|row| row["slug"].as_str().unwrap())), expected);
    }
}

#[test]
fn the_claim_of_a_workspace_that_was_purged_before_the_upgrade_is_no_fault() {
    let app = Upgraded::start(2).app;
    app.visitor().get("/w/former").is(410);
    assert!(app.command("check").1.contains("ok      databases"));
}

#[test]
fn the_repairs_that_format_2_left_pending_are_made_by_the_upgrade() {
    let databases = super::released_databases(2);
    let billing_jobs =
        |jobs: Vec<Value>| jobs.iter().filter(|job| job["lane"] == "billing" && job["subject"] == "").count();
    assert_eq!(billing_jobs(databases.rows(JAKARTA, "jobs")), 1);
    databases.execute(JAKARTA, "UPDATE payments SET refunded = refunded + refunding, refunding = 0");
    let app = Upgraded::on(2, databases).app;
    assert_eq!(billing_jobs(app.rows(JAKARTA, "jobs")), 0);
    let total = |table: &str, column: &str, is_counted: fn(&Value) -> bool| -> i64 {
        app.rows(JAKARTA, table).iter().filter(|row| is_counted(row)).map(|row| row[column].as_i64().unwrap()).sum()
    };
    let pending = total("refunds", "amount", |refund| refund["status"] == "pending");
    assert!(pending > 0 && total("payments", "refunding", |_| true) == pending);
    assert!(app.command("ledger verify").0 && app.command("audit verify").0);
}

#[test]
fn a_preview_that_asked_for_its_encoding_can_still_be_opened() {
    let databases = super::released_databases(2);
    let asking = r#"UPDATE imports SET preview = replace(preview, '"questions":[]', '"questions":["Encoding"]')"#;
    databases.execute(JAKARTA, asking);
    assert!(databases.rows(JAKARTA, "imports")[0]["preview"].as_str().unwrap().contains("Encoding"));
    let upgraded = Upgraded::on(2, databases);
    let path = upgraded.record["import"].as_str().unwrap().replace("/dashboard", "/w/acme");
    upgraded.person("olivia").open(&format!("{path}?mode=live")).is(200);
}
