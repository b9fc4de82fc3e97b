//! A mail is in its reader's language, whoever caused it.

use crate::support::*;
use crate::upgrade::Upgraded;

#[test]
fn an_invitation_is_in_the_language_of_its_readers_account_or_else_the_workspaces() {
    let app = App::start();
    let owner = app.owner_of("Olivia", "Acme");
    let dewi = app.sign_up("Dewi");
    let wei = app.sign_up("Wei");
    dewi.choose_language("id");
    wei.choose_language("en");
    owner.invite(&dewi.email, "member");
    let mail = app.last_mail(&dewi.email);
    assert_eq!(mail.subject, "Olivia mengundang Anda ke Acme di Plugipay");
    assert!(mail.text.contains("Peran Anda: Anggota") && mail.text.contains("Okt 2026"), "{}", mail.text);
    assert!(mail.html.contains(r#"<html lang="id">"#) && mail.html.contains("Atau tempel alamat ini"));

    owner.choose_language("id");
    owner.invite("first@example.com", "member");
    owner.set_buyers_language("id");
    owner.choose_language("en");
    owner.invite("second@example.com", "member");
    owner.invite(&wei.email, "member");
    let is_english = |address: &str| app.last_mail(address).subject.contains("invited you");
    assert_eq!(["first@example.com", "second@example.com", &wei.email].map(is_english), [true, false, true]);
}

#[test]
fn one_alert_reaches_each_of_its_readers_in_their_own() {
    let Team { app, owner, admin, member, .. } = Team::start();
    admin.choose_language("id");
    owner.act(&format!("/dashboard/team/members/{}/role", member.id()), &[("role", "admin")]);
    assert!(app.last_mail(&owner.email).text.starts_with("Olivia (olivia@example.com) made Mei"));
    assert!(app.last_mail(&admin.email).text.starts_with("Olivia (olivia@example.com) menjadikan Mei"));
}

#[test]
fn a_new_workspace_writes_to_buyers_in_its_founders_language() {
    let app = App::start();
    let dewi = Browser::new(&app, "dewi@example.com").asking_for("id").sign_up("Dewi");
    assert_eq!(app.last_mail(&dewi.email).subject, "Verifikasi alamat email Anda");
    dewi.create_workspace("Kopi Kita");
    dewi.choose_language("en");
    let invoice = dewi.add_invoice(&dewi.add_customer("Budi"));
    dewi.act(&format!("/dashboard/invoices/{invoice}/send"), &[]);
    let mail = app.last_mail("budi@example.com");
    assert!(mail.subject.starts_with("[Tes] Invoice") && mail.subject.ends_with("dari Kopi Kita"), "{}", mail.subject);
    assert!(mail.text.contains("Berikut invoice Anda dari Kopi Kita."));
}

#[test]
fn mail_to_an_address_that_an_account_has_left_is_still_in_its_language() {
    let (smtp, app) = smtp::Smtp::start();
    let last_mail = |address: &str| {
        app.run_jobs();
        smtp.mails_to(address).pop().unwrap()
    };
    let dewi = Browser::new(&app, "dewi@example.com").asking_for("id").sign_up("Dewi");
    dewi.act(&last_mail(&dewi.email).link(), &[]);
    dewi.act("/dashboard/account/email", &[("email", "baru@example.com"), ("password", PASSWORD)]);
    let mail = last_mail("baru@example.com");
    assert_eq!(mail.subject, "Konfirmasi alamat email baru Anda");
    dewi.act(&mail.link(), &[]);
    assert_eq!(last_mail(&dewi.email).subject, "Alamat email Anda telah diubah");
    dewi.act("/dashboard/account/delete", &[("password", PASSWORD)]);
    assert_eq!(last_mail("baru@example.com").subject, "Akun Anda telah dihapus");
}

#[test]
fn what_the_first_release_queued_leaves_wholly_in_english() {
    let upgraded = Upgraded::start(1);
    let app = &upgraded.app;
    let _receiver = upgraded.receive_webhooks();
    app.execute(DIRECTORY, "UPDATE users SET language = 'id'");
    app.execute(JAKARTA, "UPDATE workspaces SET language = 'id'");
    app.advance(TimeDelta::minutes(7));
    for address in ["queued@example.com", "dimas@example.com"] {
        let html = app.last_mail(address).html;
        assert!(html.contains(r#"<html lang="en">"#) && html.contains("Or paste this"), "{address}");
    }
}
