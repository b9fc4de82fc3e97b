use argon2::Argon2;
use argon2::password_hash::PasswordHasher;

use super::*;

fn try_password(app: &App, password: &str) -> u16 {
    app.visitor().post("/signin", &[("email", "dewi@example.com"), ("password", password)]).status
}

#[test]
fn a_reset_lifts_the_lockout() {
    let app = App::start();
    app.sign_up("Dewi");
    (0..10).for_each(|_| assert_eq!(try_password(&app, "wrong"), 422));
    assert_eq!(try_password(&app, PASSWORD), 429);
    reset(&app.visitor(), "dewi@example.com");
    assert_eq!(try_password(&app, PASSWORD), 303);
}

#[test]
fn someone_who_used_their_last_code_was_warned_and_can_renew_them_and_replace_the_phone() {
    let (dewi, phone) = protected();
    for (used, code) in phone.recovery_codes.iter().enumerate() {
        dewi.act("/signout", &[]);
        dewi.sign_in();
        assert_eq!(dewi.follow(enter(&dewi, code)).text().contains("running low"), used >= 6);
    }
    assert!(dewi.app.last_mail(&dewi.email).text.contains("0 codes left"));
    for action in ["recovery-codes", "off"] {
        let action = format!("{TWO_FACTOR}/{action}");
        dewi.refused(422, &action, &[]);
        dewi.submit(&dewi.get(TWO_FACTOR), &action, &[("password", PASSWORD)]).omits("running low");
    }
    let new = turn_on(&dewi);
    dewi.app.advance(SECOND * 30);
    enter(&at_code_page(&dewi), &phone.code(&dewi.app)).is(422);
    enter(&at_code_page(&dewi), &new.code(&dewi.app)).is(303);
}

#[test]
fn a_key_to_scan_and_codes_to_copy_survive_a_reload_but_not_a_sign_out_or_an_hour() {
    let dewi = App::start().sign_up("Dewi");
    dewi.verify();
    let shown = || dewi.get(TWO_FACTOR).texts(".secret").concat();
    let key = shown();
    assert_eq!(key, shown());
    dewi.act("/signout", &[]);
    dewi.sign_in();
    assert_ne!(key, shown());
    let codes = turn_on(&dewi).recovery_codes.join(" ");
    assert_eq!([shown(), shown()], [&*codes; 2]);
    dewi.app.advance(TimeDelta::hours(1));
    assert_eq!(shown(), "");
}

#[test]
fn a_password_matches_however_its_accents_were_typed_then_or_now() {
    let app = App::start();
    let [composed, combining] = ["caf\u{e9} au lait kopi", "cafe\u{301} au lait kopi"];
    app.visitor().act("/signup", &[("name", "Dewi"), ("email", "dewi@example.com"), ("password", composed)]);
    assert_eq!([composed, combining, "cafe au lait kopi"].map(|typed| try_password(&app, typed)), [303, 303, 422]);
    for (set_in_the_first_release, typed) in [
        (combining, combining),
        (combining, composed),
        (composed, combining),
        ("\u{fb01}ne \u{e9} e\u{301} kopi", "\u{fb01}ne \u{e9} e\u{301} kopi"),
    ] {
        let hash = Argon2::default().hash_password(set_in_the_first_release.as_bytes()).unwrap();
        app.execute(DIRECTORY, &format!("UPDATE users SET password_hash = '{hash}'"));
        assert_eq!(try_password(&app, typed), 303);
    }
}

#[test]
fn a_very_common_password_is_warned_of_until_it_is_changed() {
    let app = App::start();
    let dewi = app.visitor();
    dewi.act("/signup", &[("name", "Dewi"), ("email", "dewi@example.com"), ("password", "1234567890")])
        .says("very common");
    app.execute(DIRECTORY, "UPDATE users SET has_common_password = FALSE");
    try_password(&app, "1234567890");
    dewi.get(ACCOUNT).says("very common");
    let change = |old, new| dewi.act("/dashboard/account/password", &[("current_password", old), ("password", new)]);
    change("1234567890", "QWERTYuiop").says("very common");
    change("QWERTYuiop", PASSWORD).omits("very common");
}

#[test]
fn a_pending_change_of_address_ends_only_with_a_notice() {
    let dewi = App::start().sign_up("Dewi");
    let move_to = |email: &str| {
        let page = dewi.act("/dashboard/account/email", &[("email", email), ("password", PASSWORD)]);
        (page, dewi.app.last_mail(email).link())
    };
    let (_, first) = move_to("one@example.com");
    move_to("one@example.com").0.omits("no longer works").says("Your email becomes one@example.com");
    dewi.get(&first).is(200);
    let (page, second) = move_to("two@example.com");
    page.says("to one@example.com no longer works");
    dewi.act("/dashboard/account/password", &[("current_password", PASSWORD), ("password", PASSWORD)])
        .says("to two@example.com no longer works");
    [first, second].iter().for_each(|link| drop(dewi.get(link).is(410)));
}

#[test]
fn a_change_of_address_warns_that_open_invitations_stay_behind() {
    let dewi = App::start().sign_up("Dewi");
    let move_to = |email: &str| {
        let page = dewi.act("/dashboard/account/email", &[("email", email), ("password", PASSWORD)]);
        (page, dewi.app.last_mail(email).link())
    };
    dewi.verify();
    dewi.app.owner_of("Olivia", "Acme").invite(&dewi.email, "member");
    dewi.get(&move_to("three@example.com").1).says("do not move with you");
}

#[test]
fn a_new_browser_is_mailed_once_with_a_link_that_ends_it() {
    let (dewi, phone) = protected();
    let app = &dewi.app;
    let other = at_code_page(&dewi);
    let notices =
        || Vec::from_iter(app.mails_to(&dewi.email).into_iter().filter(|mail| mail.subject.contains("new browser")));
    assert!(notices().is_empty());
    enter(&other, &phone.recovery_codes[0]).is(303);
    let link = notices()[0].link();
    let anyone = app.visitor();
    anyone.get(&format!("{link}0")).is(404);
    let page = anyone.get(&link);
    assert!(is_in(&other));
    anyone.submit(&page, &link, &[]).says("has ended");
    assert!(!is_in(&other) && is_in(&dewi));
    other.sign_in();
    enter(&other, &phone.recovery_codes[1]).is(303);
    assert_eq!(notices().len(), 1);
}

#[test]
fn saying_that_old_codes_are_saved_does_not_hide_newer_ones() {
    let (dewi, _) = protected();
    let old_tab = dewi.get(TWO_FACTOR);
    let new = dewi.act(&format!("{TWO_FACTOR}/recovery-codes"), &[("password", PASSWORD)]).texts(".secret");
    assert_eq!(
        dewi.submit(&old_tab, &format!("{TWO_FACTOR}/saved"), &[]).says("Save these instead").texts(".secret"),
        new
    );
}
