//! Where signing in or confirming goes wrong, the page says what to do next.

use super::*;

#[test]
fn an_expired_reset_link_leads_to_a_new_one() {
    let dewi = App::start().sign_up("Dewi");
    let visitor = dewi.app.visitor();
    visitor.act("/reset", &[("email", &dewi.email)]);
    let link = dewi.app.last_mail(&dewi.email).link();
    dewi.app.advance(days(1));
    assert_eq!(visitor.get(&link).is(410).links("a.primary"), ["/reset"]);
}

#[test]
fn a_declined_sign_in_goes_back_to_the_sign_in_page() {
    let huudis = Huudis::start(&[]);
    let visitor = huudis.app.visitor();
    let departure = url::Url::parse(visitor.get("/signin/huudis").header("location")).unwrap();
    let parameter = |name: &str| departure.query_pairs().find(|(key, _)| key == name).unwrap().1.into_owned();
    let callback = url::Url::parse(&parameter("redirect_uri")).unwrap();
    let back = visitor.get(&format!("{}?error=access_denied&state={}", callback.path(), parameter("state")));
    visitor.follow(back).at("/signin").says("cancelled or declined");
}

#[test]
fn a_change_of_address_says_how_to_sign_in_and_can_be_cancelled() {
    let dewi = App::start().sign_up("Dewi");
    let page = dewi.act("/dashboard/account/email", &[("email", "new@example.com"), ("password", PASSWORD)]);
    let link = dewi.app.last_mail("new@example.com").link();
    dewi.app.visitor().open(&link).says("Sign in to confirm new@example.com").says("the email that you had before");
    dewi.submit(&page, "/dashboard/account/email/cancel", &[]).says("no longer works").omits("Your email becomes");
    dewi.get(&link).is(410);
}

#[test]
fn enrolling_a_required_factor_ends_on_the_page_that_was_wanted() {
    let Team { owner, member, .. } = Team::start();
    owner.verify();
    turn_on(&owner);
    owner.act(REQUIRE, &[("required", "on")]);
    member.open("/dashboard/invoices").at(TWO_FACTOR);
    turn_on(&member);
    member.submit(&member.get(TWO_FACTOR), &format!("{TWO_FACTOR}/saved"), &[]).at("/dashboard/invoices");
}

#[test]
fn removing_the_last_passkey_says_that_two_factor_goes_off() {
    let dewi = App::start().sign_up("Dewi");
    dewi.verify();
    Device::enrol(&dewi);
    let page = dewi.get(PASSKEYS).says("two-factor authentication will be turned off");
    let remove = page.attributes("form[action$=remove]", "action").remove(0);
    dewi.submit(&page, &remove, &[]).says("Two-factor authentication is off");
}
