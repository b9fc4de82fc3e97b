//! Single sign-on, from connecting to passing.

use super::*;

/// A team whose Owner has completed single sign-on and requires it. Returns the recovery codes too.
pub fn with_required_sso() -> (Team, Huudis, Vec<String>) {
    let team = team();
    let provider = Huudis::beside(&team.app);
    provider.connect(&team.owner);
    provider.pass(&team.owner, "olivia");
    let codes = team.owner.secure("sso/require", &[]).texts(".secret").remove(0);
    (team, provider, codes.split(' ').map(String::from).collect())
}

pub fn is_let_in(person: &Browser) -> bool {
    person.open("/dashboard/team").path == "/dashboard/team"
}

#[test]
fn the_owner_must_pass_it_in_this_sign_in_before_requiring_it() {
    let Team { app, owner, admin, .. } = team();
    let provider = Huudis::beside(&app);
    owner.cannot_secure(409, "sso/require", &[]).says("no identity provider");
    provider.connect(&owner);
    provider.pass(&admin, "adi");
    owner.cannot_secure(409, "sso/require", &[]).says("Sign in with the provider yourself");
    provider.pass(&owner, "olivia");
    let elsewhere = Browser::new(&app, &owner.email);
    elsewhere.sign_in();
    elsewhere.cannot_secure(409, "sso/require", &[]);
    owner.refused(422, &format!("{SECURITY}/sso/require"), &[("password", "a guess")]);
    assert!(is_let_in(&elsewhere));
    owner.secure("sso/require", &[]);
    assert_eq!([&owner, &admin, &elsewhere].map(is_let_in), [true, true, false]);
    assert!(
        ["sso.connected", "sso.tied", "sso.passed", "sso.required"].iter().all(|action| app.audit_count(action) > 0)
    );
}

#[test]
fn a_member_comes_back_to_the_page_that_they_asked_for_and_is_in_for_a_day() {
    let (Team { app, member, workspace, .. }, provider, _) = with_required_sso();
    let gate = member.open("/dashboard/customers?from=2100-01-01&to=2100-01-02").says("Open Acme through 127.0.0.1");
    let departure = member.send(&gate.form("/dashboard/sso"));
    let own = member.create_workspace("Mine");
    assert!(is_let_in(&member));
    let back = provider.answer(&member, &departure, json!({ "sub": "mei" }));
    assert_eq!(
        (&*back.destination(), member.workspace()),
        ("/dashboard/customers?from=2100-01-01&to=2100-01-02", workspace)
    );
    app.advance(days(1) - SECOND * 5);
    assert!(is_let_in(&member));
    app.advance(SECOND * 5);
    member.follow(member.refused(303, "/dashboard/customers", &[])).says("Nothing was saved");
    member.switch_to(&own);
    assert!(is_let_in(&member));
}

#[test]
fn the_way_back_never_leaves_the_dashboard() {
    let (Team { member, .. }, provider, _) = with_required_sso();
    for next in ["https://elsewhere.example/dashboard", "//elsewhere.example", "/dashboard\r\nx: y", "/dashboard/sso"] {
        let departure = member.post("/dashboard/sso", &[("next", next)]);
        assert_eq!(provider.answer(&member, &departure, json!({ "sub": "mei" })).destination(), "/dashboard");
    }
}

#[test]
fn a_subject_belongs_to_one_membership_until_the_owner_has_it_forgotten() {
    let (Team { app, owner, admin, member, .. }, provider, _) = with_required_sso();
    let refused = |person: &Browser, subject: &str| person.follow(app.unchanged(|| provider.pass(person, subject)));
    refused(&member, "olivia").says("That account is linked to another member").says("Use another account there");
    provider.pass(&member, "mei");
    refused(&member, "mei.2").says("You signed in with a different account before");
    owner.secure("sso/members", &[("user_id", &member.id()), ("step", "untie")]);
    assert!(!is_let_in(&member) && was_told(&admin, "was changed for Mei"));
    provider.pass(&member, "mei.2");
    assert!(is_let_in(&member));
}

#[test]
fn a_workspaces_provider_gains_no_account_and_no_other_workspace_whatever_it_claims() {
    let huudis = Huudis::start(&["--webhook-allow-private=true"]);
    let app = &huudis.app;
    let dewi = huudis.sign_in(json!({}));
    let hers = dewi.create_workspace("Hers");
    let attacker = app.owner_of("Sam", "Scheme");
    let own = Huudis::beside(app);
    own.connect(&attacker);
    let accounts = app.rows(DIRECTORY, "users");

    // The attacker's provider claims her address and subject, and then her provider's name too.
    let departure = || attacker.post("/dashboard/sso", &[]);
    own.answer(&attacker, &departure(), json!({ "sub": "dewi", "email": dewi.email })).is(303);
    attacker.follow(own.answer(&attacker, &departure(), json!({ "iss": huudis.url }))).says("is not valid");
    // Even with her own provider connected, single sign-on does not sign anyone in to her account.
    huudis.connect(&attacker);
    huudis.pass(&attacker, "dewi");
    attacker.get("/dashboard/account").says("sam@example.com").omits("dewi@example.com");
    assert_eq!((attacker.switcher(), app.rows(DIRECTORY, "users")), (vec!["scheme".to_owned()], accounts));
    attacker.get(&format!("/sso/{hers}/callback?code=c&state=s")).is(404);
}

#[test]
fn an_answer_counts_only_at_the_address_of_the_provider_that_was_asked() {
    let huudis = Huudis::start(&["--webhook-allow-private=true"]);
    let app = &huudis.app;
    let provider = Huudis::beside(&huudis.app);
    let owner = app.owner_of("Olivia", "Acme");
    provider.connect(&owner);
    let acme = owner.workspace();
    let beta = owner.create_workspace("Beta");
    provider.connect(&owner);
    let state_of = |departure: Page| {
        departure.header("location").split("state=").nth(1).unwrap().split('&').next().unwrap().to_owned()
    };
    provider.state.lock().unwrap().token_error = Some("server_error");
    for (path, departure) in [
        ("/callback".to_owned(), owner.post("/dashboard/sso", &[])),
        (format!("/sso/{acme}/callback"), owner.post("/dashboard/sso", &[])),
        (format!("/sso/{beta}/callback"), owner.get("/signin/huudis")),
    ] {
        app.unchanged(|| owner.open(&format!("{path}?code=c&state={}", state_of(departure))))
            .says("no such request under way");
    }
}

#[test]
fn a_providers_answer_counts_only_for_the_sign_in_and_the_provider_that_it_began_with() {
    let Team { app, owner, mut member, reader, .. } = team();
    let first = Huudis::beside(&app);
    let second = Huudis::beside(&app);
    first.connect(&owner);
    let departure = member.post("/dashboard/sso", &[]);
    member.email = reader.email.clone();
    member.act("/signin", &[("email", &reader.email), ("password", PASSWORD)]);
    member.follow(app.unchanged(|| first.answer(&member, &departure, json!({})))).says("Please start again");
    let departure = owner.post("/dashboard/sso", &[]);
    second.connect(&owner);
    owner.follow(app.unchanged(|| first.answer(&owner, &departure, json!({})))).says("the provider changed");
}

#[test]
fn an_exempt_member_gets_in_until_the_exemption_ends() {
    let (Team { owner, admin, reader, .. }, ..) = with_required_sso();
    let step = |step| owner.secure("sso/members", &[("user_id", &reader.id()), ("step", step)]);
    step("exempt").says("Rina (rina@example.com)");
    assert!(is_let_in(&reader) && !is_let_in(&admin) && was_told(&admin, "was changed for Rina"));
    step("include");
    assert!(!is_let_in(&reader));
    owner.cannot_secure(422, "sso/members", &[("user_id", &owner.id()), ("step", "exempt")]);
}

#[test]
fn with_the_provider_down_the_owner_alone_uses_a_recovery_code_once() {
    let (Team { app, owner, admin, .. }, provider, codes) = with_required_sso();
    provider.state.lock().unwrap().is_down = true;
    app.advance(days(1));
    owner.refused(503, "/dashboard/sso", &[]).says("cannot be reached").says("Recovery code");
    admin.refused(403, "/dashboard/sso/code", &[("code", &codes[0])]);
    owner.act("/dashboard/sso/code", &[("code", &codes[0].to_uppercase()), ("next", SECURITY)]).says("9 left");
    assert!(was_told(&admin, "A recovery code of Acme was used"));
    owner.refused(422, "/dashboard/sso/code", &[("code", &codes[0])]);
    owner.secure("sso/codes", &[]);
    (0..9).for_each(|_| drop(owner.refused(422, "/dashboard/sso/code", &[("code", &codes[1])])));
    owner.refused(429, "/dashboard/sso/code", &[("code", &codes[1])]);
    owner.secure("sso/optional", &[]);
    assert!(is_let_in(&admin) && was_told(&admin, "no longer requires single sign-on"));
    owner.cannot_secure(409, "sso/require", &[]).says("Sign in with the provider yourself");
}

#[test]
fn an_issuer_is_read_as_people_paste_it() {
    let (Team { owner, .. }, provider, _) = with_required_sso();
    let pasted = format!(" {}/.well-known/openid-configuration", provider.url);
    for issuer in [pasted, format!("{}/", provider.url)] {
        owner.secure("sso", &[("issuer", &issuer), ("client_id", "plugipay"), ("client_secret", "a new secret")]);
        assert_eq!(owner.get(SECURITY).form(&format!("{SECURITY}/sso")).get("issuer"), provider.url);
    }
}

#[test]
fn the_client_secret_is_never_stored_in_clear() {
    let (Team { app, owner, .. }, provider, _) = with_required_sso();
    owner.secure("sso", &[("issuer", &provider.url), ("client_id", "plugipay"), ("client_secret", "a new secret")]);
    assert!(!app.dump(JAKARTA).contains("a new secret"));
}

#[test]
fn a_mistyped_secret_locks_nobody_out() {
    let Team { owner, member, .. } = team();
    let provider = Huudis::beside(&owner.app);
    provider.connect(&owner);
    provider.pass(&owner, "olivia");
    let save = |secret| {
        owner.secure("sso", &[("issuer", &provider.url), ("client_id", "plugipay"), ("client_secret", secret)])
    };
    save("mistyped").says("Not in use yet").omits("The sign-in works");
    owner.follow(provider.pass(&owner, "olivia")).says("does not accept");
    owner.secure("sso/require", &[]);
    provider.pass(&member, "mei");
    assert!(is_let_in(&member));

    save("rotated");
    provider.state.lock().unwrap().secret = Some("rotated");
    provider.pass(&owner, "olivia");
    owner.get(SECURITY).omits("Not in use yet");
    owner.app.advance(days(1));
    provider.pass(&member, "mei");
    assert!(is_let_in(&member));
}

#[test]
fn another_provider_takes_over_once_the_owner_has_passed_it() {
    let (Team { app, owner, admin, member, .. }, first, _) = with_required_sso();
    let second = Huudis::beside(&app);
    second.connect(&owner);
    first.pass(&member, "mei");
    assert!(is_let_in(&member));
    second.pass(&owner, "olivia at the second");
    assert!(is_let_in(&owner) && !is_let_in(&member) && was_told(&admin, "has a new provider"));
    owner.get(SECURITY).says("10 left");
    owner.cannot_secure(409, "sso/disconnect", &[]);
}

#[test]
fn new_settings_can_be_discarded_and_do_not_outlast_a_transfer() {
    let (Team { app, owner, admin, .. }, provider, _) = with_required_sso();
    let other = Huudis::beside(&app);
    other.connect(&owner);
    owner.submit(&owner.get(SECURITY), &format!("{SECURITY}/sso/discard"), &[]).omits("Not in use yet");
    other.connect(&owner);
    provider.pass(&admin, "adi");
    hand_over(&owner, &admin);
    admin.get(SECURITY).omits("Not in use yet");
}

#[test]
fn an_issuer_at_a_private_address_is_never_called() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    for (issuer, why) in [
        (format!("https://127.0.0.1:{port}"), "loopback, private"),
        (format!("https://[::ffff:127.0.0.1]:{port}"), "loopback, private"),
        (format!("http://localhost:{port}"), "must use https"),
        (format!("https://localhost:{port}"), "on the open internet"),
        (format!("https://a:b@localhost:{port}"), "only a host and a path"),
    ] {
        owner
            .cannot_secure(422, "sso", &[("issuer", &issuer), ("client_id", "c"), ("client_secret", "s")])
            .flags("issuer", why);
    }
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
}
