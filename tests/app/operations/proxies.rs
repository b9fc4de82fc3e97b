//! Who a request counts as from.

use super::*;

#[test]
fn a_forwarded_address_counts_only_from_a_trusted_proxy() {
    for (app, from_elsewhere) in [
        (App::with(&["--trusted-proxies=127.0.0.0/8"]), 303),
        (App::start(), 303),
        (App::with(&["--trusted-proxies=none"]), 429),
    ] {
        let browser = app.visitor();
        let form = browser.form("/reset", &[]);
        let ask = |number: usize, hops: &str| {
            let body = form.clone().with(&[("email", &format!("{number}@example.com"))]).encode();
            browser.request("POST", "/reset", &[("x-forwarded-for", hops)], body).status
        };
        assert!((0..200).all(|number| ask(number, "192.0.2.1") == 303));
        assert_eq!([ask(200, "192.0.2.9, 192.0.2.1"), ask(201, "192.0.2.2")], [429, from_elsewhere]);
        assert_eq!(
            [ask(202, "192.0.2.1:4711"), ask(203, "[::ffff:192.0.2.1]:80"), ask(204, "[::ffff:192.0.2.1]")],
            [429; 3]
        );
    }
}

#[test]
fn forged_addresses_share_a_ceiling_that_spares_a_browser_which_has_signed_in() {
    let app = App::start();
    let known = app.sign_up("Olivia");
    known.act("/signout", &[]);
    let sign_in = |browser: &Browser, address: &str, password: &str| {
        let form = browser.form("/signin", &[("email", &known.email), ("password", password)]);
        browser.request("POST", "/signin", &[("x-forwarded-for", address)], form.encode()).status
    };
    let stranger = app.visitor();
    assert_eq!([sign_in(&stranger, "192.0.2.1", "a guess"), sign_in(&stranger, "192.0.2.2", "a guess")], [422; 2]);
    // Both guesses were counted against the server-wide limit and the account's. Only the former can be this high.
    app.execute(DIRECTORY, "UPDATE throttles SET used = 1999 WHERE used = 2");
    let guess_another = |address: &str| {
        let form = stranger.form("/signin", &[("email", "nobody@example.com"), ("password", "a guess")]);
        stranger.request("POST", "/signin", &[("x-forwarded-for", address)], form.encode())
    };
    guess_another("192.0.2.3").is(422);
    guess_another("192.0.2.4").is(429).says("browsers that have not signed in before");
    app.execute(DIRECTORY, "DELETE FROM throttles WHERE used = 1999");

    stranger.set_cookie("plugipay_known", &"a".repeat(40));
    assert_eq!([sign_in(&stranger, "192.0.2.5", PASSWORD), sign_in(&known, "192.0.2.6", PASSWORD)], [429, 303]);
}
