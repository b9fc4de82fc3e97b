//! Stored text is shown in each reader's language, and programs get English.

use crate::support::*;
use crate::upgrade::Upgraded;

#[test]
fn the_audit_log_reads_in_the_viewers_language_and_exports_in_english() {
    let Team { app, owner, admin, .. } = Team::start();
    admin.choose_language("id");
    admin.invite_until("budi@example.com", "read_only", "2026-12-31");
    owner.add_key(&[("name", "Shop")]).call("POST /customers", json!({ "name": "Sari" })).is(201);
    owner.get("/dashboard/audit-log").says("Adi invited budi@example.com as Read-only, until 31 Dec 2026.");
    let page = admin.get("/dashboard/audit-log").says("Kunci API Shop menambahkan pelanggan Sari.");
    page.says("Adi mengundang budi@example.com sebagai Hanya lihat, sampai 31 Des 2026.").says("Olivia membuat Acme.");
    let export = admin.get("/dashboard/audit-log.csv").says("action,description").says("Adi invited budi@example.com");
    export.omits("mengundang");
    assert!(app.command("audit verify").0);
}

#[test]
fn an_entrys_wording_can_be_neither_edited_nor_taken_away() {
    for tampering in ["wording = '\"Nothing happened.\"'", "wording = NULL"] {
        let app = App::start();
        app.owner_of("Olivia", "Acme");
        app.execute(JAKARTA, &format!("UPDATE audit_entries SET {tampering}"));
        let (is_intact, report) = app.command("audit verify");
        assert!(!is_intact && report.contains("entry 1 was edited"), "{report}");
    }
}

#[test]
fn entries_from_the_first_release_stay_english_beside_new_ones_and_verify() {
    let upgraded = Upgraded::start(1);
    let app = &upgraded.app;
    let owner = upgraded.person("olivia");
    owner.choose_language("id");
    owner.open("/w/acme");
    owner.invite("budi@example.com", "member");
    owner.get("/dashboard/audit-log").says("mengundang budi@example.com").says("invited queued@example.com");
    assert!(app.command("audit verify").0);
}

#[test]
fn a_stored_note_is_in_each_readers_language_and_english_in_the_api_and_the_zip() {
    let Team { owner, admin, member, .. } = Team::start();
    owner.verify();
    owner.go_live();
    owner.secure("approvals", &[("refunds_over", "1000"), ("currency", "IDR")]);
    let invoice = owner.add_invoice(&owner.add_customer("Budi"));
    owner.act(&format!("/dashboard/invoices/{invoice}/pay"), &[]);
    let key = owner.add_key(&[]);
    let payment = key.get("/payments").data()[0]["id"].as_str().unwrap().to_owned();
    [&member, &admin].iter().for_each(|person| drop(person.choose_language("id")));
    member.act(&format!("/dashboard/payments/{payment}/refunds"), &[("amount", "2000")]);
    owner.get("/dashboard/approvals").says("Mei asks to refund Rp2.000 of a payment of");
    admin.get("/dashboard/approvals").says("Mei meminta untuk mengembalikan Rp2.000 dari pembayaran");
    admin.act(&format!("/dashboard/approvals/{}/reject", owner.requests()[0]), &[]).says("Adi menolaknya.");
    owner.get("/dashboard/approvals").says("Adi rejected it.");
    assert_eq!(key.get("/refunds").data()[0]["failureMessage"], "Adi rejected it.");

    owner.choose_language("id");
    let zip = owner.get(files::EVERYTHING).says("Adi rejected it.").omits("menolak");
    assert!(!zip.body.contains("\"parts\"") && !zip.body.contains("u001e") && !zip.body.contains('\u{1e}'));
}

#[test]
fn the_api_is_english_whatever_the_caller_or_the_workspace_prefers() {
    let owner = App::start().owner_of("Olivia", "Acme");
    owner.choose_language("id");
    owner.set_buyers_language("id");
    let program = owner.app.visitor().asking_for("id");
    assert!(
        program.get("/api/v1/nowhere").body.is_ascii() && program.get("/api/v1/customers").is(401).body.contains("key")
    );
    owner.add_key(&[]).call("POST /customers", json!({ "email": "x" })).says("Enter an email address");
}
