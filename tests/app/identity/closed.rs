use super::*;

fn sign_up(browser: &Browser, email: &str) -> u16 {
    browser.post("/signup", &[("name", "N"), ("email", email), ("password", PASSWORD)]).status
}

#[test]
fn closed_sign_up_has_one_first_account() {
    let app = App::with(&["--sign-up=invited"]);
    let mut statuses = at_once(3, |index| sign_up(&app.visitor(), &format!("n{index}@example.com")));
    statuses.sort_unstable();
    assert_eq!(statuses, [303, 403, 403]);
    app.visitor().get("/signup").says("by invitation").omits("Password");
}

#[test]
fn after_that_it_takes_an_open_invitations_link_or_the_providers_word_on_its_address() {
    let huudis = Huudis::start(&["--sign-up=invited"]);
    let owner = huudis.app.owner_of("Olivia", "Acme");
    let browser = huudis.app.visitor();
    huudis.try_sign_in(&browser, json!({})).is(403).says("by invitation");
    let [mei, wei, _] = ["mei", "wei", "dewi"].map(|name| owner.invite(&format!("{name}@example.com"), "member"));
    huudis.try_sign_in(&browser, json!({ "email_verified": false })).is(403);
    huudis.sign_in(json!({}));
    assert_eq!(sign_up(&browser, "mei@example.com"), 403);
    browser.get(&mei);
    let mistyped = [("name", "Mei"), ("email", "mie@example.com"), ("password", PASSWORD)];
    assert_eq!(browser.refused(422, "/signup", &mistyped).flags("email", "mei@").form("/signup").get("name"), "Mei");
    assert_eq!(sign_up(&browser, "mei@example.com"), 303);
    let late = huudis.app.visitor();
    late.get(&wei);
    huudis.app.advance(days(8));
    assert_eq!(sign_up(&late, "wei@example.com"), 403);
}

#[test]
fn a_server_whose_only_account_is_deleted_takes_a_first_one_again() {
    let app = App::with(&["--sign-up=invited"]);
    app.sign_up("Dewi").act("/dashboard/account/delete", &[("password", PASSWORD)]);
    assert_eq!(sign_up(&app.visitor(), "wei@example.com"), 303);
}

#[test]
fn someone_with_an_account_signs_in_at_the_provider_while_a_region_is_away() {
    let huudis = Huudis::start(&["--sign-up=invited"]);
    huudis.sign_in(json!({}));
    huudis.app.execute(SINGAPORE, "ALTER TABLE invitations RENAME TO away");
    let browser = huudis.app.visitor();
    huudis.try_sign_in(&browser, json!({})).is(303);
    assert!(is_in(&browser));
}

#[test]
fn a_password_is_reset_while_the_region_of_an_opened_invitation_is_away() {
    let app = App::with(&["--sign-up=invited"]);
    let owner = app.owner_of("Olivia", "Acme");
    let browser = app.visitor();
    browser.get(&owner.invite("dewi@example.com", "member"));
    browser.act("/reset", &[("email", &owner.email)]);
    let reset = browser.form(&app.last_mail(&owner.email).link(), &[("password", PASSWORD)]);
    app.execute(JAKARTA, "ALTER TABLE invitations RENAME TO away");
    browser.send(&reset).is(303);
    assert!(is_in(&browser));
}

#[test]
fn someone_who_is_invited_frees_their_address_from_a_claim_by_a_reset() {
    let huudis = Huudis::start(&["--sign-up=invited"]);
    let app = &huudis.app;
    let owner = huudis.app.owner_of("Olivia", "Acme");
    let link = owner.invite("dewi@example.com", "member");
    let claimant = app.visitor();
    claimant.get(&link);
    huudis.try_sign_in(&claimant, json!({ "email_verified": false, "amr": ["mfa"] })).is(303);
    let holder = app.visitor();
    holder.act("/reset", &[("email", "dewi@example.com")]);
    let reset = app.last_mail("dewi@example.com").link();
    owner.act(&owner.get("/dashboard/team").attributes("form[action$=revoke]", "action")[0], &[]);
    holder.refused(403, &reset, &[("password", PASSWORD)]).says("by invitation");
    let link = owner.invite("dewi@example.com", "member");
    holder.act(&reset, &[("password", PASSWORD)]);
    holder.act(&format!("{link}/accept"), &[]);
    assert_eq!((holder.switcher().len(), claimant.switcher().len()), (1, 0));
}

#[test]
fn changing_account_on_an_invitation_leads_to_signing_up_and_back() {
    let app = App::with(&["--sign-up=invited"]);
    let browser = app.owner_of("Olivia", "Acme");
    let link = browser.invite("dewi@example.com", "member");
    browser.submit(&browser.get(&link).says("another email"), "/signout", &[]);
    let details = [("name", "Dewi"), ("email", "dewi@example.com"), ("password", PASSWORD)];
    browser.submit(&browser.get("/signup"), "/signup", &details).at(&link);
}

#[test]
fn a_newcomer_is_admitted_by_one_region_while_the_other_is_away() {
    for (home, away) in [(JAKARTA, SINGAPORE), (SINGAPORE, JAKARTA)] {
        let huudis = Huudis::start(&["--sign-up=invited"]);
        let owner = huudis.app.sign_up("Olivia");
        owner.act("/dashboard/workspaces", &[("name", "Acme"), ("region", home)]);
        owner.invite("dewi@example.com", "member");
        huudis.app.execute(away, "ALTER TABLE invitations RENAME TO away");
        huudis.try_sign_in(&huudis.app.visitor(), json!({ "sub": "other", "email": "wei@example.com" })).is(503);
        huudis.try_sign_in(&huudis.app.visitor(), json!({})).is(303);
    }
}
