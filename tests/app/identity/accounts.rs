use crate::support::*;

const NEW_PASSWORD: &str = "a brand new password";

fn try_sign_in(app: &App, email: &str, password: &str) -> Page {
    app.visitor().post("/signin", &[("email", email), ("password", password)])
}

fn reset_link(app: &App, email: &str) -> String {
    app.visitor().act("/reset", &[("email", email)]);
    app.last_mail(email).link()
}

#[test]
fn a_newcomer_is_signed_in_and_lands_on_the_create_form() {
    let app = App::start();
    app.sign_up("Dewi").open("/").at("/dashboard/workspaces/new").says("Please verify your email");
    assert!(app.rows(DIRECTORY, "users")[0]["password_hash"].as_str().unwrap().starts_with("$argon2id$"));
}

#[test]
fn a_bad_sign_up_keeps_the_input_but_not_the_password() {
    let app = App::start();
    let page = app.visitor().refused(422, "/signup", &[("name", " "), ("email", "dewi@"), ("password", "123456789")]);
    let form =
        page.flags("name", "Fill").flags("email", "email address").flags("password", "at least 10").form("/signup");
    assert_eq!((form.get("email"), form.get("password")), ("dewi@", ""));
    let too_long = "x".repeat(257);
    app.visitor()
        .refused(422, "/signup", &[("name", "D"), ("email", "d@x.id"), ("password", &too_long)])
        .flags("password", "256");
    app.visitor().act("/signup", &[("name", "D"), ("email", "d@x.id"), ("password", &too_long[1..])]);
}

#[test]
fn an_address_has_one_account_in_any_capitals() {
    let app = App::start();
    app.sign_up("Dewi");
    let fields = [("name", "Other"), ("email", " DEWI@example.com "), ("password", PASSWORD)];
    app.visitor().act("/signup", &fields);
    assert_eq!(app.last_mail("dewi@example.com").subject, "You already have a Plugipay account");
    try_sign_in(&app, " Dewi@Example.com", PASSWORD).is(303);
}

#[test]
fn a_sign_up_sent_twice_at_once_makes_one_account_and_signs_both_in() {
    let app = App::start();
    let fields = [("name", "Dewi"), ("email", "dewi@example.com"), ("password", PASSWORD)];
    let browser = app.visitor();
    let form = browser.form("/signup", &fields);
    at_once(2, |_| browser.send(&form).is(303));
    browser.open("/dashboard").at("/dashboard/workspaces/new");
    assert_eq!((app.rows(DIRECTORY, "users").len(), app.mails_to("dewi@example.com").len()), (1, 1));
}

#[test]
fn a_browser_in_singapore_gets_singapore_defaults_and_a_profile_can_change_them() {
    let dewi = App::start().visitor();
    let defaults = |page: Page| {
        ["region", "default_currency", "timezone"].map(|name| page.form("/dashboard/workspaces").get(name).to_owned())
    };
    let fields = [("name", "D"), ("email", "d@x.id"), ("password", PASSWORD), ("timezone", "Asia/Singapore")];
    assert_eq!(defaults(dewi.act("/signup", &fields)), ["sg-singapore", "SGD", "Asia/Singapore"]);
    dewi.act(
        "/dashboard/account",
        &[("name", "D"), ("region", "id-jakarta"), ("default_currency", "usd"), ("timezone", "Asia/Makassar")],
    );
    assert_eq!(defaults(dewi.open("/dashboard")), ["id-jakarta", "USD", "Asia/Makassar"]);
}

#[test]
fn sign_in_and_reset_do_not_reveal_whether_an_account_exists() {
    let app = App::start();
    app.sign_up("Dewi");
    let [known, unknown] = ["dewi@example.com", "nobody@example.com"].map(|email| {
        let refusal = try_sign_in(&app, email, "not the password").is(422).text();
        (refusal, app.visitor().act("/reset", &[("email", email)]).text().replace(email, ""))
    });
    assert_eq!(known, unknown);
    assert!(app.mails_to("nobody@example.com").is_empty());
}

#[test]
fn a_sign_in_survives_a_restart_and_ends_on_the_server() {
    let app = App::start();
    let dewi = app.owner_of("Dewi", "Acme");
    app.restart();
    assert_eq!(dewi.get("/dashboard/team").is(200).header("cache-control"), "no-store");
    let copied = dewi.cookie("plugipay_session");
    dewi.act("/signout", &[]).at("/signin");
    dewi.set_cookie("plugipay_session", &copied);
    dewi.open("/dashboard/team").at("/signin");
    dewi.sign_in().at("/dashboard/team");
}

#[test]
fn a_sign_in_ends_after_thirty_idle_days() {
    let app = App::start();
    let dewi = app.sign_up("Dewi");
    for _ in 0..2 {
        app.advance(days(30) - SECOND);
        dewi.get("/dashboard/account").is(200);
    }
    app.advance(days(30) + SECOND);
    dewi.open("/dashboard/account").at("/signin");
}

#[test]
fn a_verification_link_works_once_and_only_for_its_signed_in_account() {
    let app = App::start();
    let dewi = app.sign_up("Dewi");
    let other = app.sign_up("Other");
    let link = app.last_mail(&dewi.email).link();
    other.get(&link).is(403);
    other.refused(403, &link, &[]);
    let elsewhere = Browser::new(&app, &dewi.email);
    elsewhere.open(&link).at("/signin");
    let page = elsewhere.sign_in().at(&link);
    elsewhere.submit(&page, &link, &[]).says("is verified").omits("Please verify");
    dewi.refused(410, &link, &[]);
}

#[test]
fn a_reset_verifies_the_address_and_ends_other_sign_ins() {
    let app = App::start();
    let old = app.sign_up("Dewi");
    let new = app.visitor();
    let earlier = reset_link(&app, &old.email);
    let link = reset_link(&app, &old.email);
    app.advance(TimeDelta::hours(1) - SECOND);
    new.refused(422, &link, &[("password", "short")]).flags("password", "at least 10");
    new.act(&link, &[("password", NEW_PASSWORD)]).says("Your password is changed").omits("Please verify");
    old.open("/dashboard").at("/signin");
    try_sign_in(&app, &old.email, PASSWORD).is(422);
    try_sign_in(&app, &old.email, NEW_PASSWORD).is(303);
    for spent in [earlier, link] {
        new.refused(410, &spent, &[("password", PASSWORD)]);
    }
}

#[test]
fn a_reset_link_expires_after_an_hour() {
    let app = App::start();
    let link = reset_link(&app, &app.sign_up("Dewi").email);
    app.advance(TimeDelta::hours(1) + SECOND);
    app.visitor().get(&link).is(410);
    app.visitor().refused(410, &link, &[("password", NEW_PASSWORD)]);
}

#[test]
fn a_new_address_takes_effect_with_its_link_and_keeps_memberships() {
    let app = App::start();
    let dewi = app.owner_of("Dewi", "Acme");
    dewi.verify();
    dewi.refused(422, "/dashboard/account/email", &[("email", "new@example.com"), ("password", "wrong")])
        .flags("password", "not your");
    dewi.act("/dashboard/account/email", &[("email", "New@example.com"), ("password", PASSWORD)]);
    try_sign_in(&app, "new@example.com", PASSWORD).is(422);
    let stale_reset = reset_link(&app, &dewi.email);
    dewi.act(&app.last_mail("new@example.com").link(), &[]);
    assert!(app.last_mail("dewi@example.com").text.contains("now uses new@example.com"));
    try_sign_in(&app, "dewi@example.com", PASSWORD).is(422);
    app.visitor().get(&stale_reset).is(410);
    let again = Browser::new(&app, "new@example.com");
    again.sign_in();
    again.get("/dashboard/team").says("new@example.com").says("Owner");
}

#[test]
fn changing_the_password_keeps_this_sign_in_alone_and_can_be_sent_twice() {
    let app = App::start();
    let (dewi, laptop) = (app.sign_up("Dewi"), Browser::new(&app, "dewi@example.com"));
    laptop.sign_in();
    let action = "/dashboard/account/password";
    dewi.refused(422, action, &[("current_password", "wrong"), ("password", NEW_PASSWORD)])
        .flags("current_password", "not your");
    let form = dewi.form(action, &[("current_password", PASSWORD), ("password", NEW_PASSWORD)]);
    for _ in 0..2 {
        dewi.follow(dewi.send(&form)).says("Your password is changed");
    }
    laptop.open("/dashboard").at("/signin");
}

#[test]
fn opening_an_emailed_link_does_not_spend_it() {
    let app = App::start();
    let dewi = app.sign_up("Dewi");
    let owner = app.owner_of("Olivia", "Acme");
    let verification = app.last_mail(&dewi.email).link();
    let invitation = owner.invite(&dewi.email, "member");
    let scan = |link: &str| {
        for (browser, method) in [&app.visitor(), &dewi]
            .into_iter()
            .flat_map(|browser| ["HEAD", "GET", "GET"].map(|method| (browser, method)))
        {
            assert!(app.unchanged(|| browser.request(method, link, &[], "")).status < 400);
        }
    };
    scan(&verification);
    dewi.act(&verification, &[]);
    scan(&invitation);
    dewi.act(&format!("{invitation}/accept"), &[]);
    owner.offer_ownership(&dewi);
    scan(&app.last_mail(&dewi.email).link());
    dewi.act("/dashboard/settings/workspace/transfer/accept", &[]);
    dewi.act("/dashboard/account/email", &[("email", "new@example.com"), ("password", PASSWORD)]);
    let new_address = app.last_mail("new@example.com").link();
    scan(&new_address);
    dewi.act(&new_address, &[]);
    let reset = reset_link(&app, "new@example.com");
    scan(&reset);
    dewi.act(&reset, &[("password", NEW_PASSWORD)]);
}

#[test]
fn guessing_passwords_is_throttled_across_a_restart() {
    let app = App::start();
    let email = app.sign_up("Dewi").email;
    let statuses = at_once(12, |_| try_sign_in(&app, &email, "a wrong guess").status);
    assert_eq!(statuses.iter().filter(|status| **status == 422).count(), 10);
    app.restart();
    assert_ne!(try_sign_in(&app, &email, PASSWORD).is(429).says("Try again in").header("retry-after"), "");
    app.advance(TimeDelta::minutes(15));
    try_sign_in(&app, &email, PASSWORD).is(303);
}

#[test]
fn reset_mails_are_throttled_unless_limits_are_off() {
    for (app, sixth) in [(App::start(), 429), (App::with(&["--rate-limits=off"]), 303)] {
        let statuses: Vec<_> =
            (0..6).map(|_| app.visitor().post("/reset", &[("email", "a@example.com")]).status).collect();
        assert_eq!(statuses, [303, 303, 303, 303, 303, sixth]);
    }
}

#[test]
fn a_reset_that_was_not_saved_or_is_a_repeat_uses_none_of_the_allowance() {
    let app = App::start();
    let email = app.sign_up("Dewi").email;
    let visitor = app.visitor();
    let form = visitor.form("/reset", &[("email", &email)]);
    app.execute(DIRECTORY, "ALTER TABLE jobs RENAME TO mislaid");
    assert_eq!([(); 6].map(|()| visitor.send(&form).status), [503; 6]);
    app.execute(DIRECTORY, "ALTER TABLE mislaid RENAME TO jobs");
    assert_eq!([(); 6].map(|()| visitor.send(&form).status), [303; 6]);
    assert_eq!([(); 5].map(|()| visitor.post("/reset", &[("email", &email)]).status), [303, 303, 303, 303, 429]);
}

#[test]
fn sign_in_never_returns_to_another_site() {
    let app = App::start();
    let email = app.sign_up("Dewi").email;
    for next in ["//evil.example", "https://evil.example", "/%5Cevil.example", "/%09/evil.example", "/a%0D%0Ax:y"] {
        let browser = app.visitor();
        let form = browser
            .get(&format!("/signin?next={next}"))
            .form("/signin")
            .with(&[("email", &email), ("password", PASSWORD)]);
        assert_eq!(browser.send(&form).destination(), "/dashboard");
    }
}
