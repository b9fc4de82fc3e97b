use super::*;

#[test]
fn no_way_in_gets_round_anything_that_a_person_has_enrolled() {
    for enrolled in ["authenticator", "passkey", "both"] {
        let huudis = Huudis::start(&[MANAGED]);
        let app = &huudis.app;
        let dewi = huudis.app.owner_of("Dewi", "Acme");
        dewi.verify();
        huudis.answer(&dewi, &dewi.post("/dashboard/account/link", &[("password", PASSWORD)]), json!({})).is(303);
        let earlier = huudis.sign_in(json!({}));
        let phone = (enrolled != "passkey").then(|| turn_on(&dewi));
        let device = (enrolled != "authenticator").then(|| Device::enrol(&dewi));
        let mut codes =
            phone.as_ref().map_or_else(|| device.clone().unwrap().recovery_codes, |phone| phone.recovery_codes.clone());
        assert!(!is_in(&earlier));
        dewi.act(REQUIRE, &[("required", "on")]);

        for way in ["password", "provider", "reset"] {
            for factor in ["recovery code", "authenticator", "passkey"] {
                app.advance(TimeDelta::minutes(20));
                let browser = Browser::new(app, &dewi.email);
                let page = match way {
                    "password" => browser.sign_in(),
                    "provider" => browser.follow(huudis.try_sign_in(&browser, json!({ "amr": ["pwd"] }))),
                    _ => reset(&browser, &dewi.email),
                }
                .at("/signin/code");
                for path in [&format!("{PASSKEYS}/confirm"), &format!("{TWO_FACTOR}/off"), "/dashboard/account/delete"]
                {
                    let form =
                        Form { action: path.into(), ..page.form("/signin/code") }.with(&[("password", PASSWORD)]);
                    assert_eq!(browser.send(&form).destination(), "/signin");
                }
                enter(&browser, "").is(422);
                assert!(!is_in(&browser), "{enrolled}, {way}");
                match (factor, &phone, &device) {
                    ("authenticator", Some(phone), _) => enter(&browser, &phone.code(app)),
                    ("passkey", _, Some(device)) => browser.send(&device.answer(&page, "/signin/code")),
                    _ => enter(&browser, &codes.remove(0)),
                }
                .is(303);
                browser.get("/dashboard/team").is(200);
            }
        }
        let stranger = app.visitor();
        stranger.post("/signin/code", &[("code", &codes[0])]).is(410);
        stranger.post("/signin", &[("email", &dewi.email), ("password", &codes[0])]).is(422);
        if let Some(device) = device {
            device.sign_in(&stranger).is(303);
            stranger.get("/dashboard/team").is(200);
        }
    }
}

/// An Owner whose provider shows no fresh sign-in, with a code on its way.
fn asked_for_a_code(huudis: &Huudis) -> Browser {
    let dewi = huudis.sign_in(json!({}));
    dewi.create_workspace("Acme");
    let stale = json!({ "auth_time": huudis.app.now().timestamp() - 60 });
    let back =
        dewi.follow(huudis.answer(&dewi, &dewi.post(PAYOUT_ACCOUNT, &BANK), stale)).says("Emailed code").omits("••••");
    assert_eq!(back.form(PAYOUT_ACCOUNT).get("account_number"), BANK[1].1);
    dewi
}

fn save_with(person: &Browser, code: &str) -> Page {
    person.send(&person.form(PAYOUT_ACCOUNT, &BANK).with(&[("code", code)]))
}

#[test]
fn a_mailed_code_is_good_once_for_ten_minutes_in_the_sign_in_that_asked() {
    let huudis = Huudis::start(&[MANAGED]);
    let dewi = asked_for_a_code(&huudis);
    let code = mailed_code(&dewi);
    save_with(&huudis.sign_in(json!({})), &code).is(422);
    dewi.act(PAYOUT_ACCOUNT, &BANK).omits("••••");
    assert_eq!(mailed_code(&dewi), code, "a second tab spoils nothing");
    let form = dewi.form(PAYOUT_ACCOUNT, &BANK).with(&[("code", &code)]);
    assert_eq!(at_once(2, |_| dewi.send(&form).status), [303, 303]);
    save_with(&dewi, &code).is(422);
    dewi.refused(409, REQUIRE, &[("required", "on")]);

    huudis.app.advance(TimeDelta::minutes(5));
    dewi.send(&form).is(422);
    dewi.act(PAYOUT_ACCOUNT, &BANK);
    huudis.app.advance(TimeDelta::minutes(10));
    save_with(&dewi, &mailed_code(&dewi)).is(422);
}

#[test]
fn mailed_codes_and_guesses_at_them_are_throttled() {
    let huudis = Huudis::start(&[MANAGED]);
    let dewi = asked_for_a_code(&huudis);
    assert_eq!([(); 5].map(|()| dewi.post(PAYOUT_ACCOUNT, &BANK).status), [303, 303, 303, 303, 429]);
    (0..5).for_each(|_| drop(save_with(&dewi, "00000000").is(422)));
    save_with(&dewi, &mailed_code(&dewi)).is(429);
}

#[test]
fn a_mailed_code_never_stands_in_for_a_second_factor() {
    for enrolled in ["authenticator", "passkey"] {
        let huudis = Huudis::start(&[MANAGED]);
        let dewi = asked_for_a_code(&huudis);
        let code = mailed_code(&dewi);
        // Reauthenticate the session directly in the database, so that the emailed code stays unused.
        dewi.app
            .execute(DIRECTORY, &format!("UPDATE sign_ins SET confirmed_at = {}", dewi.app.now().timestamp_millis()));
        if enrolled == "passkey" {
            drop(Device::enrol(&dewi))
        } else {
            drop(turn_on(&dewi))
        }
        huudis.app.advance(TimeDelta::minutes(5));
        save_with(&dewi, &code).is(422);
        dewi.refused(422, PAYOUT_ACCOUNT, &BANK).flags("code", "with a code");
        enter(&huudis.sign_in(json!({})), &code).is(422);
    }
}

#[test]
fn someone_with_no_password_and_no_codes_left_can_mend_their_account_by_mail() {
    let huudis = Huudis::start(&[MANAGED]);
    let dewi = asked_for_a_code(&huudis);
    save_with(&dewi, &mailed_code(&dewi)).is(303);
    let sign_in = |code: &String| {
        let browser = huudis.sign_in(json!({}));
        enter(&browser, code).is(303);
        browser
    };
    let last = Vec::from_iter(turn_on(&dewi).recovery_codes.iter().map(sign_in)).pop().unwrap();
    huudis.app.advance(days(1));
    let renew = format!("{TWO_FACTOR}/recovery-codes");
    let page = last.submit(&last.get(TWO_FACTOR).says("to be emailed a code"), &renew, &[]);
    enter(&huudis.sign_in(json!({})), &mailed_code(&last)).is(422);
    last.submit(&page, &renew, &[("code", &mailed_code(&last))]).says("10 codes left");
}

#[test]
fn a_reset_frees_an_address_that_a_guarded_account_only_claims_and_neither_side_gets_the_others() {
    for guard in ["enrolled here", "at the provider"] {
        let huudis = Huudis::start(&[MANAGED]);
        let claimant = huudis.sign_in(json!({}));
        claimant.create_workspace("Theirs");
        let device = (guard == "enrolled here").then(|| {
            let confirm = claimant.post(&format!("{PASSKEYS}/confirm"), &[]);
            Device::enrol_on(&claimant, &claimant.follow(huudis.answer(&claimant, &confirm, json!({}))))
        });
        let methods = if device.is_some() { ["pwd"] } else { ["mfa"] };
        huudis.sign_in(json!({ "email": "wei@example.com", "email_verified": false, "amr": methods }));
        let holder = huudis.app.visitor();
        reset(&holder, "wei@example.com");
        assert!(is_in(&holder) && holder.switcher().is_empty());
        claimant.get(ACCOUNT).says("has no email").omits("wei@");
        assert_eq!(claimant.switcher(), ["theirs"]);
    }
}
