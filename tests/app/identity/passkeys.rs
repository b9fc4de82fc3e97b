use super::*;

fn with_passkey(app: &App, name: &str) -> (Browser, Device) {
    let person = app.owner_of(name, name);
    person.verify();
    let device = Device::enrol(&person);
    (person, device)
}

#[test]
fn a_passkey_signs_in_alone_and_only_a_true_fresh_answer_does() {
    let app = App::start();
    let (_, device) = with_passkey(&app, "Dewi");
    let (_, others) = with_passkey(&app, "Wei");
    for (forged, words) in [
        (Device { origin: "https://evil.example".into(), ..device.clone() }, "not valid"),
        (Device { origin: "http://localhost:1".into(), ..device.clone() }, "not valid"),
        (Device { verifies_holder: false, ..device.clone() }, "not valid"),
        (Device { key: others.key.clone(), ..device.clone() }, "not valid"),
        (Device { user_handle: others.user_handle.clone(), ..device.clone() }, "another account"),
    ] {
        app.unchanged(|| forged.sign_in(&app.visitor())).is(422).says(words);
    }
    let browser = app.visitor();
    let thief = app.visitor();
    let [answer, late] = [(); 2].map(|()| device.answer(&browser.get("/signin"), "/signin/passkey"));
    thief
        .post("/signin/passkey", &[("_passkey", answer.get("_passkey")), ("_challenge", answer.get("_challenge"))])
        .is(422);
    browser.send(&answer).is(303);
    browser.get(ACCOUNT).says("dewi@example.com");
    browser.act("/signout", &[]);
    browser.send(&answer).is(422).says("answered already");
    app.advance(TimeDelta::hours(1));
    browser.send(&late).is(422).says("expired");
    assert!(!is_in(&browser) && !is_in(&thief));
}

#[test]
fn only_their_own_passkey_confirms_a_person_or_completes_their_sign_in() {
    let app = App::with(&[MANAGED]);
    let (dewi, device) = with_passkey(&app, "Dewi");
    let (_, others) = with_passkey(&app, "Wei");
    app.advance(TimeDelta::minutes(5));
    let save = |device: &Device| device.answer(&dewi.get("/dashboard/settings/billing"), PAYOUT_ACCOUNT).with(&BANK);
    dewi.refused(422, PAYOUT_ACCOUNT, &BANK);
    app.unchanged(|| dewi.send(&save(&others))).is(422).says("another account");
    let form = save(&device);
    dewi.send(&form).is(204);
    dewi.act(PAYOUT_ACCOUNT, &BANK).says("BCA ••••7890");
    dewi.send(&form.with(&[("account_number", "5555555")])).is(422).says("answered already");

    let waiting = at_code_page(&dewi);
    for (device, status) in [(&others, 422), (&device, 303)] {
        waiting.send(&device.answer(&waiting.get("/signin/code"), "/signin/code")).is(status);
        assert_eq!(is_in(&waiting), status == 303);
    }
}

#[test]
fn several_can_be_named_and_removed_and_the_codes_go_with_the_last() {
    let app = App::start();
    let (dewi, first) = with_passkey(&app, "Dewi");
    let (wei, _) = with_passkey(&app, "Wei");
    let second = Device::enrol(&dewi);
    assert!(first.recovery_codes.len() == 10 && second.recovery_codes == first.recovery_codes);
    dewi.act(REQUIRE, &[("required", "on")]);
    dewi.get("/dashboard/team").says("Two-factor on");
    let paths = dewi.get(PASSKEYS).attributes("form.rename", "action");
    dewi.act(&paths[0], &[("name", "Phone")]).says("Phone").says("Laptop");
    dewi.refused(422, &paths[0], &[("name", " ")]);
    wei.refused(404, &paths[0], &[("name", "Mine")]);
    wei.refused(404, &format!("{}/remove", paths[0]), &[]);

    let lost = app.visitor();
    first.sign_in(&lost).is(303);
    app.advance(TimeDelta::minutes(5));
    dewi.refused(422, &format!("{}/remove", paths[0]), &[]);
    dewi.refused(409, PASSKEYS, &[("_passkey", "{}")]);
    paths.iter().for_each(|path| drop(dewi.act(&format!("{path}/remove"), &[("password", PASSWORD)])));
    first.sign_in(&lost).is(422).says("not known here");
    dewi.open("/dashboard/team").at(TWO_FACTOR).omits("codes left");
    assert_eq!(app.subjects_to(&dewi.email).iter().filter(|subject| subject.starts_with("A passkey was")).count(), 4);
}

#[test]
fn they_are_offered_where_a_browser_would_make_one() {
    for (base, origin) in [
        ("https://pay.example.com", "https://pay.example.com"),
        ("http://127.0.0.1:81", "http://localhost:81"),
        ("http://pay.example.com", ""),
        ("https://192.0.2.1", ""),
    ] {
        let page = App::with(&[&format!("--base-url={base}")]).visitor().get("/signin");
        assert_eq!(page.attributes("[data-passkey]", "data-origin").concat(), origin);
    }
}

#[test]
fn an_unverified_address_cannot_add_a_passkey() {
    let app = App::start();
    app.sign_up("Squatter").get(PASSKEYS).says("Verify your email first");
}

#[test]
fn the_operator_can_reset_a_users_passkeys() {
    let app = App::start();
    let (dewi, device) = with_passkey(&app, "Dewi");
    assert!(app.command("user reset-second-factor dewi@example.com --reason Lost").0);
    device.sign_in(&app.visitor()).is(422);
    dewi.sign_in().at("/dashboard");
}

#[test]
fn where_the_provider_is_the_only_way_in_a_passkey_is_only_a_second_factor() {
    let huudis = Huudis::start(&["--passwords=off"]);
    let dewi = huudis.sign_in(json!({}));
    let page = dewi.follow(huudis.answer(&dewi, &dewi.post(&format!("{PASSKEYS}/confirm"), &[]), json!({})));
    let device = Device::enrol_on(&dewi, &page);
    let browser = huudis.sign_in(json!({}));
    let answer = device.answer(&browser.get("/signin/code"), "/signin/code");
    browser.send(&Form { action: "/signin/passkey".into(), ..answer.clone() }).is(403);
    browser.send(&answer).is(303);
    assert!(is_in(&browser));
}

#[test]
fn confirming_with_a_passkey_leaves_the_forms_own_button_to_press() {
    let dewi = App::start().sign_up("Dewi");
    dewi.verify();
    let device = Device::enrol(&dewi);
    dewi.app.advance(TimeDelta::minutes(5));
    let delete = "/dashboard/account/delete";
    let page = dewi.get(delete);
    dewi.send(&device.answer(&page, delete)).is(204);
    assert!(is_in(&dewi));
    dewi.submit(&page, delete, &[]).says("Your account is deleted");
}

#[test]
fn a_passkey_that_is_backed_up_later_still_signs_in_and_a_forged_flag_changes_nothing() {
    let app = App::start();
    let (_, device) = with_passkey(&app, "Olivia");
    let synced = Device { is_backed_up: true, ..device.clone() };
    let forged = Device { key: p256::ecdsa::SigningKey::from_slice(&[7; 32]).unwrap(), ..synced.clone() };
    forged.sign_in(&app.visitor()).is(422);
    for device in [&device, &synced, &synced] {
        device.sign_in(&app.visitor()).is(303);
    }
}
