use super::*;

/// For each provider: its name, its extra ID token claims, its extra userinfo claims, the claims that report two-factor
/// authentication (if any), and whether it reports a fresh sign-in.
fn providers() -> [(&'static str, Value, Value, Option<Value>, bool); 7] {
    let mfa = |methods| Some(json!({ "amr": methods }));
    [
        ("Google", json!({ "auth_time": null, "azp": "plugipay", "hd": "example.com" }), json!({}), None, false),
        ("Entra", json!({ "email_verified": null, "ver": "2.0" }), json!({}), None, true),
        (
            "Okta",
            json!({ "email_verified": null, "amr": ["pwd"] }),
            json!({ "email_verified": true }),
            mfa(json!(["mfa", "otp", "pwd"])),
            true,
        ),
        ("Auth0", json!({ "updated_at": "2026-01-02T03:04:05.678Z" }), json!({}), mfa(json!(["mfa"])), true),
        (
            "Cognito",
            json!({ "email_verified": "true", "token_use": "id" }),
            json!({ "email_verified": "true" }),
            None,
            true,
        ),
        ("Keycloak", json!({ "azp": "plugipay", "acr": "1", "typ": "ID" }), json!({}), None, true),
        (
            "Zitadel",
            json!({ "aud": ["2718", "plugipay"], "azp": "plugipay", "email": null, "email_verified": null, "name": null, "amr": ["pwd"] }),
            json!({ "email_verified": true, "name": "Dewi" }),
            mfa(json!(["pwd", "otp", "mfa"])),
            true,
        ),
    ]
}

fn merged(mut one: Value, other: &Value) -> Value {
    one.as_object_mut().unwrap().extend(other.as_object().unwrap().clone());
    one
}

#[test]
fn each_provider_signs_in_confirms_and_meets_a_required_second_factor() {
    for (name, claims, profile, after_second_factor, shows_fresh) in providers() {
        let huudis = Huudis::start(&[]);
        huudis.state.lock().unwrap().profile = merged(json!({ "sub": "dewi", "email": "dewi@example.com" }), &profile);
        let dewi = huudis.sign_in(claims.clone());
        let mei = huudis.app.sign_up("Mei");
        assert_eq!(dewi.get(ACCOUNT).form(ACCOUNT).get("name"), "Dewi");
        assert_eq!(dewi.get(ACCOUNT).text().contains("is not verified"), name == "Entra", "{name}");
        if name == "Entra" {
            dewi.verify();
        }
        dewi.create_workspace("Acme");
        mei.join(&dewi, "admin");

        let back = dewi.follow(huudis.answer(&dewi, &dewi.post(TRANSFER, &[("user_id", &mei.id())]), claims.clone()));
        let code = if shows_fresh { String::new() } else { mailed_code(&dewi) };
        dewi.submit(&back, TRANSFER, &[("code", &code)]).says("Mei has until 12 Oct 2026");

        let guarded = match after_second_factor {
            Some(more) => huudis.sign_in(merged(claims.clone(), &more)),
            None => {
                let phone = turn_on(&dewi);
                let browser = huudis.sign_in(claims.clone());
                enter(&browser, &phone.recovery_codes[0]).is(303);
                browser
            }
        };
        guarded.act(REQUIRE, &[("required", "on")]);
        guarded.get("/dashboard/team").says("Two-factor on");
        huudis.sign_in(claims).get("/dashboard/team").is(303);
    }
}

#[test]
fn userinfo_vouches_only_for_the_address_that_it_names() {
    let huudis = Huudis::start(&[]);
    huudis.state.lock().unwrap().profile =
        json!({ "sub": "dewi", "email": "other@example.com", "email_verified": true });
    huudis.sign_in(json!({ "email_verified": null })).get(ACCOUNT).says("dewi@example.com is not verified");
}

#[test]
fn two_tabs_can_be_signing_in_and_each_goes_on_to_its_own_page() {
    let huudis = Huudis::start(&[]);
    let browser = huudis.app.visitor();
    let tabs = [ACCOUNT, TWO_FACTOR].map(|next| (next, browser.get(&format!("/signin/huudis?next={next}"))));
    for (next, departure) in tabs {
        assert_eq!(huudis.answer(&browser, &departure, json!({})).header("location"), next);
    }
    assert!(is_in(&browser));
}

#[test]
fn an_unverified_claim_gives_way_to_the_holder_who_gets_nothing_of_the_claimants() {
    for holder_comes in ["as a newcomer", "moving at the provider", "moving here"] {
        let huudis = Huudis::start(&[]);
        let claim = json!({ "sub": "claimant", "email_verified": false });
        let claimant = huudis.sign_in(claim.clone());
        claimant.create_workspace("Theirs");
        let link = huudis.app.last_mail("dewi@example.com").link();
        huudis.try_sign_in(&huudis.app.visitor(), json!({ "sub": "third", "email_verified": false })).is(409);
        let holder = if holder_comes == "moving here" {
            let holder = huudis.app.sign_up("Old");
            holder.act("/dashboard/account/email", &[("email", "dewi@example.com"), ("password", PASSWORD)]);
            holder.act(&huudis.app.last_mail("dewi@example.com").link(), &[]);
            holder
        } else {
            holder_comes.ends_with("provider").then(|| huudis.sign_in(json!({ "email": "old@example.com" })));
            huudis.sign_in(json!({}))
        };
        holder.get(ACCOUNT).says("dewi@example.com");
        assert!(holder.switcher().is_empty());
        claimant.get(&link).is(410);
        huudis.sign_in(claim).get(ACCOUNT).says("has no email");
        assert_eq!(claimant.switcher(), ["theirs"]);
    }
}

#[test]
fn the_operators_mistakes_are_not_shown_as_the_persons() {
    let huudis = Huudis::start(&[]);
    let browser = huudis.app.visitor();
    for (error, status, words) in [
        ("access_denied", 200, "cancelled"),
        ("invalid_scope", 503, "Tell the operator"),
        ("unauthorized_client", 503, "Tell the operator"),
        ("server_error", 503, "having trouble"),
    ] {
        let there = url::Url::parse(browser.get("/signin/huudis").header("location")).unwrap();
        let (_, state) = there.query_pairs().find(|(name, _)| name == "state").unwrap();
        browser.open(&format!("/callback?error={error}&state={state}")).is(status).says(words);
    }
    huudis.state.lock().unwrap().token_error = Some("invalid_client");
    huudis.try_sign_in(&browser, json!({})).is(503).says("Tell the operator");
}

#[test]
fn after_a_sign_out_the_provider_is_asked_afresh() {
    let huudis = Huudis::start(&[]);
    let dewi = huudis.sign_in(json!({}));
    let is_afresh = || dewi.get("/signin/huudis").header("location").contains("prompt=login");
    assert!(!is_afresh());
    dewi.act("/signout", &[]);
    assert!(is_afresh() && is_afresh());
    huudis.try_sign_in(&dewi, json!({ "auth_time": null })).is(303);
    assert!(is_in(&dewi) && !is_afresh());
}

#[test]
fn an_identity_can_be_unlinked_unless_it_is_the_only_way_in() {
    let huudis = Huudis::start(&[]);
    let unlink = "/dashboard/account/unlink";
    let dewi = huudis.app.sign_up("Dewi");
    huudis.answer(&dewi, &dewi.post("/dashboard/account/link", &[("password", PASSWORD)]), json!({})).is(303);
    let other = huudis.sign_in(json!({}));
    dewi.submit(&dewi.get(ACCOUNT).says("Your ID there is dewi"), unlink, &[("password", PASSWORD)]);
    assert!(!is_in(&other));
    huudis.try_sign_in(&other, json!({})).is(409);

    let claims = json!({ "sub": "wei", "email": "wei@example.com" });
    let wei = huudis.sign_in(claims.clone());
    huudis.answer(&wei, &wei.post(unlink, &[]), claims).is(303);
    wei.refused(409, unlink, &[]);
}
