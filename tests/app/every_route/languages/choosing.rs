//! Whose language a page is in.

use super::language_of;
use crate::support::*;

#[test]
fn a_visitor_gets_the_best_of_ours_that_their_browser_lists() {
    let app = App::start();
    app.visitor().get("/signin").says("Sign in").omits("Masuk");
    for (list, language) in [
        ("id", "id"),
        ("id-ID,id;q=0.9,en-US;q=0.8", "id"),
        ("en-US,en;q=0.9,id;q=0.8", "en"),
        ("en;q=0.2, ID;q=0.7", "id"),
        ("jv,ms;q=0.9,id;q=0.5", "id"),
        ("in-ID", "id"),
        ("id;q=0,fr", "en"),
        ("*", "en"),
        ("", "en"),
        (";;q=x,,id", "id"),
        ("ido", "en"),
    ] {
        assert_eq!(language_of(&app.visitor().asking_for(list).get("/signin").is(200)), language, "{list}");
    }
    app.visitor().asking_for("id").get("/nowhere").is(404).says("Tidak ditemukan");
}

#[test]
fn the_switch_beats_the_browser_leads_back_to_the_page_and_never_off_the_site() {
    let visitor = App::start().visitor().asking_for("en");
    let page = visitor.get("/signup?email=a%40example.com");
    visitor
        .submit(&page, "/language", &[("language", "id")])
        .at("/signup?email=a%40example.com")
        .says("Buat akun Anda");
    assert_eq!(visitor.post("/language", &[("language", "id"), ("next", "//example.com")]).destination(), "/");
    visitor.refused(422, "/language", &[("language", "fr")]).says("Pilih salah satu: en, id.");
    assert_eq!(language_of(&visitor.get("/reset")), "id");
}

#[test]
fn a_profile_starts_from_the_browser_and_then_holds_in_any() {
    let app = App::start();
    let dewi = Browser::new(&app, "dewi@example.com").asking_for("id-ID").sign_up("Dewi");
    assert_eq!(dewi.get("/dashboard/account").form("/dashboard/account").get("language"), "id");
    let abroad = Browser::new(&app, &dewi.email).asking_for("en");
    assert_eq!(language_of(&abroad.sign_in()), "id");

    // Pages that anyone may open, and errors that come before a handler, are in it too.
    let error = abroad.send(&abroad.form("/dashboard/account", &[]).without("_csrf")).is(403);
    assert!(language_of(&error) == "id" && !error.offers("/language"));
    abroad.refused(422, "/dashboard/account", &[("name", "Dewi"), ("language", "fr")]).flags("language", "Pilih");
    abroad.act("/dashboard/account", &[("name", "Dewi")]).says("Profil Anda telah disimpan.");
    abroad.choose_language("en").says("Your profile is saved.");
    assert_eq!(language_of(&dewi.get("/dashboard/account")), "en");
    assert!(dewi.get("/dashboard/account/export.json").body.contains(r#""language": "en""#));
}

#[test]
fn an_account_with_no_language_follows_each_browser_and_its_mail_the_last_one() {
    let app = App::start();
    let wei = app.sign_up("Wei");
    let borrowed = Browser::new(&app, &wei.email).asking_for("id");
    assert_eq!(language_of(&borrowed.sign_in()), "id");
    assert_eq!(language_of(&wei.get("/dashboard/account")), "en");

    let reset_mail = || {
        app.visitor().act("/reset", &[("email", &wei.email)]);
        app.last_mail(&wei.email).html
    };
    assert!(reset_mail().contains(r#"lang="id""#));
    wei.request("GET", "/dashboard/account", &[("accept-language", "en")], "");
    assert!(reset_mail().contains(r#"lang="en""#));
}

#[test]
fn the_pseudo_language_is_never_kept() {
    let app = App::start();
    let tester = Browser::new(&app, "tester@example.com").asking_for("en-XA").sign_up("Tester");
    assert!(tester.get("/dashboard/account/export.json").body.contains(r#""language": null"#));
    let owner = app.owner_of("Olivia", "Acme");
    owner.refused(422, "/dashboard/account", &[("name", "Olivia"), ("language", "en-XA")]).flags("language", "en, id");
    owner.refused(422, files::BRAND, &[("language", "en-XA")]).flags("language", "en, id");
    app.visitor().refused(422, "/language", &[("language", "en-XA")]);
}

#[test]
fn a_buyer_is_turned_away_in_the_workspaces_language_whatever_the_switch_says() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let checkout = owner.hosted(&owner.add_checkout("150000", "IDR"));
    owner.set_buyers_language("id");
    let buyer = owner.app.visitor();
    buyer.submit(&buyer.get("/signin"), "/language", &[("language", "en")]);
    assert_eq!(language_of(&buyer.get(&checkout)), "id");

    let expired = buyer.request("POST", &checkout, &[], "").is(403);
    owner.rename_slug("acme-two");
    for page in [expired, buyer.get(&checkout).is(410)] {
        assert!(language_of(&page) == "id" && !page.offers("/language"));
    }
}

#[test]
fn a_buyer_gets_their_browsers_language_or_else_the_workspaces() {
    let Team { app, owner, member, .. } = Team::start();
    let checkout = owner.hosted(&owner.add_checkout("1250.50", "SGD"));
    let seen = |list: &str| language_of(&app.visitor().asking_for(list).get(&checkout));
    assert_eq!([seen("fr"), seen("id")], ["en", "id"]);

    member.refused(403, files::BRAND, &[("language", "id")]);
    owner.refused(422, files::BRAND, &[("language", "fr"), ("tagline", "Fresh")]).flags("language", "en, id");
    owner.set_buyers_language("id");
    owner.act(files::BRAND, &[("tagline", "Fresh")]);
    assert_eq!([seen("fr"), seen("en-GB"), seen("id")], ["id", "en", "id"]);
    assert_eq!(app.audit_count("brand.language_changed"), 1);
    app.visitor().get(&checkout).says("S$1.250,50").says("Simulator tes");
    app.visitor().asking_for("en").get(&checkout).says("S$1,250.50");
    assert_eq!(language_of(&owner.get("/dashboard")), "en");
    owner.archive("acme");
    app.visitor().get(&checkout).says("Acme sedang tidak menerima pembayaran");
}

#[test]
fn dates_numbers_and_plurals_follow_the_language() {
    let owner = App::start().merchant();
    owner.app.set_time("2026-10-06T07:05:00Z");
    let payment = format!("/dashboard/payments/{}", owner.take_payment("1234.50", "USD"));
    owner.get(&payment).says("USD 1,234.50").says("6 Oct 2026, 14:05");
    owner.get("/dashboard/team").says("1 member");
    owner.choose_language("id");
    owner.get(&payment).says("USD 1.234,50").says("6 Okt 2026, 14.05");
    owner.get("/dashboard/team").says("1 anggota");
    owner.get("/dashboard/reports").says("Laporan Oktober 2026").says("Dolar Amerika Serikat");
    owner.act(&format!("{payment}/refunds"), &[("amount", "1.234,50")]).says("sebesar USD 1.234,50");
}

#[test]
fn a_name_stays_text_inside_a_translation() {
    let owner = App::start().owner_of("Olivia", "<b>{slug}</b> & Co");
    owner.choose_language("id");
    let page = owner.get("/dashboard/settings/workspace/archive").says("Arsipkan <b>{slug}</b> & Co");
    assert!(page.texts("main b").is_empty());
}
