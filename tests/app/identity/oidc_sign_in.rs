use crate::support::huudis::Huudis;
use crate::support::*;

const TRANSFER: &str = "/dashboard/settings/workspace/transfer";

#[test]
fn a_person_is_their_subject_whatever_their_address_becomes() {
    let huudis = Huudis::start(&[]);
    huudis.sign_in(json!({ "locale": "en-SG" })).act("/dashboard/workspaces", &[("name", "Acme")]);
    let moved = huudis.sign_in(json!({ "email": "New@example.com" }));
    moved.get("/dashboard/workspaces").says("new@example.com").says("Region Singapore");
    assert!(huudis.sign_in(json!({ "sub": "another" })).switcher().is_empty());
    huudis.sign_in(json!({})).get("/dashboard/team").says("new@example.com");
}

#[test]
fn a_wrong_answer_signs_nobody_in() {
    let huudis = Huudis::start(&[]);
    let now = huudis.app.now().timestamp();
    let faults = [
        json!({ "state": "x" }),
        json!({ "nonce": "x" }),
        json!({ "nonce": null }),
        json!({ "iss": "http://other.example" }),
        json!({ "aud": "other" }),
        json!({ "aud": ["plugipay", "other"] }),
        json!({ "aud": ["plugipay", "other"], "azp": "other" }),
        json!({ "azp": "other" }),
        json!({ "exp": now - 1 }),
    ];
    for (fault, signing_key) in faults.into_iter().map(|fault| (fault, 0)).chain([(json!({}), 1)]) {
        huudis.state.lock().unwrap().keys = (0, signing_key);
        let browser = huudis.app.visitor();
        huudis.app.unchanged(|| huudis.try_sign_in(&browser, fault)).is(403).says("did not work");
        browser.open("/dashboard").at("/signin");
    }
}

#[test]
fn an_answer_counts_once_and_only_in_the_browser_that_asked() {
    let huudis = Huudis::start(&[]);
    let asker = huudis.app.visitor();
    let victim = huudis.app.visitor();
    let departure = asker.get("/signin/huudis?next=https://evil.example/");
    huudis.answer(&victim, &departure, json!({})).is(403);
    assert_eq!(huudis.answer(&asker, &departure, json!({})).destination(), "/dashboard");
    huudis.answer(&asker, &departure, json!({})).is(403);
}

#[test]
fn a_rotated_key_and_an_outage_need_no_restart() {
    let huudis = Huudis::start(&["--oidc-label=Forjio ID"]);
    let dewi = huudis.sign_in(json!({}));
    huudis.state.lock().unwrap().is_down = true;
    huudis.app.restart();
    dewi.create_workspace("Acme");
    huudis.app.visitor().get("/signin").says("Continue with Forjio ID");
    huudis.app.visitor().get("/signin/huudis").is(503).says("Forjio ID cannot be reached");
    *huudis.state.lock().unwrap() = Default::default();
    huudis.state.lock().unwrap().keys = (2, 2);
    assert_eq!(huudis.sign_in(json!({})).switcher(), ["acme"]);
}

#[test]
fn an_address_that_the_provider_has_not_verified_claims_no_invitation_and_is_not_held_against_its_owner() {
    let huudis = Huudis::start(&[]);
    huudis.app.owner_of("Olivia", "Acme").invite("dewi@example.com", "admin");
    let claimant = huudis.sign_in(json!({ "email_verified": false }));
    claimant.open("/dashboard").omits("Acme");
    let holder = huudis.app.visitor();
    holder.act("/reset", &[("email", "dewi@example.com")]);
    holder.act(&huudis.app.last_mail("dewi@example.com").link(), &[("password", PASSWORD)]).says("Acme");
    claimant.open("/dashboard").at("/signin");
    huudis.try_sign_in(&claimant, json!({})).is(409);
}

#[test]
fn an_existing_account_is_linked_only_from_its_own_page() {
    let huudis = Huudis::start(&[]);
    let dewi = huudis.app.owner_of("Dewi", "Acme");
    huudis
        .app
        .unchanged(|| huudis.try_sign_in(&huudis.app.visitor(), json!({})))
        .is(409)
        .says("link it on its account page");
    dewi.refused(422, "/dashboard/account/link", &[("password", "wrong")]);
    let link = |person: &Browser| {
        huudis.answer(person, &person.post("/dashboard/account/link", &[("password", PASSWORD)]), json!({}))
    };
    dewi.follow(link(&dewi)).says("Your account is linked");
    assert_eq!(huudis.sign_in(json!({})).switcher(), ["acme"]);
    link(&huudis.app.sign_up("Other")).is(409);

    dewi.verify();
    crate::identity::second_factor::turn_on(&dewi);
    assert_eq!(huudis.try_sign_in(&huudis.app.visitor(), json!({})).destination(), "/signin/code");
}

#[test]
fn a_transfer_needs_a_fresh_sign_in_by_the_same_subject_and_keeps_the_input() {
    let huudis = Huudis::start(&[]);
    let dewi = huudis.sign_in(json!({}));
    let mei = huudis.app.sign_up("Mei");
    dewi.create_workspace("Acme");
    mei.join(&dewi, "admin");
    let depart =
        || huudis.app.unchanged(|| dewi.post(TRANSFER, &[("user_id", &mei.id()), ("password", PASSWORD)])).is(303);
    assert!(["prompt=login", "max_age=0"].iter().all(|part| depart().header("location").contains(part)));
    for fault in [json!({ "sub": "another" }), json!({ "nonce": "x" })] {
        let back = dewi.follow(huudis.answer(&dewi, &depart(), fault)).at(TRANSFER).says("Your input is kept");
        assert_eq!(back.attributes("option[selected]", "value"), [mei.id()]);
    }
    huudis.answer(&dewi, &depart(), json!({})).is(303);
    huudis.app.advance(TimeDelta::minutes(5));
    let back = dewi.follow(huudis.answer(&dewi, &depart(), json!({}))).at(TRANSFER);
    dewi.submit(&back, TRANSFER, &[]).says("Mei has until 12 Oct 2026");
}

#[test]
fn a_payout_account_is_kept_across_the_fresh_sign_in() {
    let huudis = Huudis::start(&[MANAGED]);
    let action = "/dashboard/settings/billing/payout-account";
    let dewi = huudis.sign_in(json!({}));
    dewi.create_workspace("Acme");
    let back = dewi.follow(huudis.answer(&dewi, &dewi.post(action, &BANK), json!({}))).omits("••••");
    dewi.submit(&back, action, &[]).says("BCA ••••7890");
}

#[test]
fn the_providers_word_on_a_second_factor_is_trusted() {
    let huudis = Huudis::start(&[]);
    let dewi = huudis.sign_in(json!({ "amr": ["pwd", "otp"] }));
    dewi.create_workspace("Acme");
    dewi.act("/dashboard/settings/workspace/second-factor", &[("required", "on")]);
    dewi.get("/dashboard/team").says("Two-factor on");
    for (claims, status) in [
        (json!({ "amr": ["mfa"] }), 200),
        (json!({ "mfaVerified": true }), 200),
        (json!({ "amr": ["pwd"], "mfaVerified": false }), 303),
        (json!({}), 303),
    ] {
        huudis.sign_in(claims).get("/dashboard/team").is(status);
    }
}

#[test]
fn passwords_can_be_turned_off() {
    let huudis = Huudis::start(&["--passwords=off"]);
    let visitor = huudis.app.visitor();
    for path in ["/signin", "/signup", "/reset"] {
        visitor
            .refused(403, path, &[("name", "N"), ("email", "n@example.com"), ("password", PASSWORD)])
            .says("turned off");
    }
    visitor.get("/signin").says("Continue with Huudis").omits("Password");
    huudis.sign_in(json!({})).create_workspace("Acme");
}
