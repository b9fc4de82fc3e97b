use crate::support::*;

#[test]
fn an_oversize_body_gets_a_clear_413() {
    let owner = App::start().owner_of("Olivia", "Acme");
    owner.refused(413, "/dashboard/team/invitations", &[("emails", &"a".repeat(256 * 1024))]).says("256 KiB");
}

#[test]
fn a_post_from_another_origin_is_refused_even_with_the_token() {
    let owner = App::start().owner_of("Olivia", "Acme");
    let form = owner.form("/dashboard/settings/workspace", &[("name", "Taken")]);
    let send_from = |origin: &str| owner.request("POST", &form.action, &[("origin", origin)], form.encode());
    for origin in ["https://evil.example", "null"] {
        owner.app.unchanged(|| send_from(origin)).is(403);
    }
    let send_unnamed =
        |site| owner.request("POST", &form.action, &[("origin", "null"), ("sec-fetch-site", site)], form.encode());
    for site in ["cross-site", "same-site", "none"] {
        owner.app.unchanged(|| send_unnamed(site)).is(403);
    }
    send_unnamed("same-origin").is(303);
    send_from(&owner.app.address()).is(303);
}

#[test]
fn names_with_hidden_characters_are_refused() {
    let owner = App::start().sign_up("Olivia");
    for name in ["a\0b", "a\r\nBcc: x@y.id", "\u{200b}", "\u{202e}gnp.exe", "a\u{1b}[31m"] {
        owner.refused(422, "/dashboard/workspaces", &[("name", name)]).flags("name", "");
    }
}

#[test]
fn pages_carry_a_strict_content_security_policy() {
    let browser = App::start().visitor();
    let page = browser.get("/signin");
    let policy = page.header("content-security-policy");
    assert!(
        policy.contains("default-src 'none'")
            && policy.contains("frame-ancestors 'none'")
            && !policy.contains("unsafe")
    );
}

#[test]
fn assets_are_cached_forever() {
    let browser = App::start().visitor();
    let page = browser.get("/signin");
    for asset in [page.links("link"), page.attributes("script", "src")].concat() {
        assert!(browser.get(&asset).is(200).header("cache-control").contains("immutable"));
    }
    browser.get("/assets/plugipay-000000000000.css").is(404);
}

#[test]
fn health_checks_answer_without_a_session() {
    let browser = App::start().visitor();
    assert_eq!(browser.get("/healthz").is(200).header("set-cookie"), "");
    browser.get("/readyz").is(200).says("sg-singapore: ok");
}
