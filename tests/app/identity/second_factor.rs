use totp_rs::{Builder, Secret, Totp};

use crate::support::*;

pub const TWO_FACTOR: &str = "/dashboard/account/two-factor";
pub const REQUIRE: &str = "/dashboard/settings/workspace/second-factor";

pub struct Phone {
    totp: Totp,
    pub recovery_codes: Vec<String>,
}

impl Phone {
    pub fn code(&self, app: &App) -> String {
        self.totp.generate(app.now().timestamp().unsigned_abs()).to_string()
    }
}

pub fn turn_on(person: &Browser) -> Phone {
    let page = person.get(TWO_FACTOR);
    let totp =
        Builder::new().with_secret(Secret::try_from_base32(&page.texts(".secret")[0]).unwrap()).build_noncompliant();
    let phone = Phone { totp, recovery_codes: Vec::new() };
    let page = person
        .send(&page.form(TWO_FACTOR).with(&[("code", "000 00x"), ("password", PASSWORD)]))
        .is(422)
        .flags("code", "wrong");
    let shown = person.submit(&page, TWO_FACTOR, &[("code", &phone.code(&person.app)), ("password", PASSWORD)]);
    Phone { recovery_codes: shown.texts(".secret").concat().split_whitespace().map(String::from).collect(), ..phone }
}

pub fn protected() -> (Browser, Phone) {
    let dewi = App::start().owner_of("Dewi", "Acme");
    dewi.get(TWO_FACTOR).says("Verify your email first");
    dewi.verify();
    let phone = turn_on(&dewi);
    (dewi, phone)
}

pub fn at_code_page(person: &Browser) -> Browser {
    let browser = Browser::new(&person.app, &person.email);
    browser.sign_in().at("/signin/code");
    browser
}

pub fn enter(browser: &Browser, code: &str) -> Page {
    browser.send(&browser.get("/signin/code").form("/signin/code").with(&[("code", code)]))
}

#[test]
fn a_password_alone_opens_nothing_and_no_code_is_accepted_twice() {
    let (dewi, phone) = protected();
    let browsers = [(); 3].map(|()| at_code_page(&dewi));
    browsers[0].open("/dashboard/team").at("/signin");
    enter(&browsers[0], &phone.code(&dewi.app)).is(422);
    dewi.app.advance(SECOND * 30);
    let mut statuses = at_once(3, |index| enter(&browsers[index], &phone.code(&dewi.app)).status);
    assert_eq!(
        statuses,
        browsers
            .iter()
            .map(|browser| if browser.get("/dashboard/team").status == 200 { 303 } else { 422 })
            .collect::<Vec<_>>()
    );
    statuses.sort_unstable();
    assert_eq!(statuses, [303, 422, 422]);
}

#[test]
fn a_recovery_code_works_once_and_renewing_ends_the_rest() {
    let (dewi, phone) = protected();
    let codes = &phone.recovery_codes;
    assert!(codes.len() == 10 && !dewi.app.dump(DIRECTORY).contains(&codes[0]));
    enter(&at_code_page(&dewi), &codes[0].to_uppercase()).is(303);
    enter(&at_code_page(&dewi), &codes[0]).is(422);
    let page = dewi.get(TWO_FACTOR).says("9 codes left").omits(&codes[0]).says(&codes[1]);
    dewi.submit(&page, &format!("{TWO_FACTOR}/saved"), &[]);
    dewi.get(TWO_FACTOR).omits(&codes[1]);
    dewi.act(&format!("{TWO_FACTOR}/recovery-codes"), &[("code", &codes[1])]).says("10 codes left");
    enter(&at_code_page(&dewi), &codes[2]).is(422);
}

#[test]
fn guessing_is_throttled_however_often_one_signs_in_and_a_half_sign_in_expires() {
    let (dewi, phone) = protected();
    (0..5).for_each(|_| drop(enter(&at_code_page(&dewi), "wrong").is(422)));
    let waiting = at_code_page(&dewi);
    enter(&waiting, &phone.recovery_codes[0]).is(429);
    dewi.app.advance(TimeDelta::minutes(15));
    waiting.post("/signin/code", &[("code", &phone.recovery_codes[0])]).is(410);
    enter(&at_code_page(&dewi), &phone.code(&dewi.app)).is(303);
}

#[test]
fn a_password_reset_does_not_get_round_it() {
    let (dewi, phone) = protected();
    let browser = dewi.app.visitor();
    browser.act("/reset", &[("email", &dewi.email)]);
    browser.act(&dewi.app.last_mail(&dewi.email).link(), &[("password", "a brand new password")]).at("/signin/code");
    browser.open("/dashboard").at("/signin");
    browser.follow(enter(&browser, &phone.recovery_codes[0])).at("/dashboard");
}

#[test]
fn a_workspace_can_require_it_and_a_member_without_is_led_to_set_it_up() {
    let Team { owner, member, workspace, .. } = Team::start();
    owner.refused(409, REQUIRE, &[("required", "on")]).says("your own account first");
    owner.verify();
    let phone = turn_on(&owner);
    assert_eq!(owner.get("/dashboard/team").text().matches("Two-factor on").count(), 1);
    owner.submit(&owner.get("/dashboard/settings/workspace"), REQUIRE, &[]);

    let own = member.create_workspace("Beta");
    let led = member.open("/w/acme/team").at(TWO_FACTOR).says("Acme requires two-factor authentication");
    member.submit(&led, "/dashboard/workspaces/switch", &[("target", &own)]);
    member.get("/dashboard/team").is(200);
    member.switch_to(&workspace);
    turn_on(&member);
    member.get("/dashboard/team").is(200);

    owner.refused(422, &format!("{TWO_FACTOR}/off"), &[("code", "wrong"), ("password", PASSWORD)]);
    owner.act(&format!("{TWO_FACTOR}/off"), &[("code", &phone.recovery_codes[0]), ("password", PASSWORD)]);
    owner.open("/dashboard").at(TWO_FACTOR);
}

#[test]
fn the_account_page_lists_sign_ins_and_ends_one_or_all_the_others() {
    let dewi = App::start().sign_up("Dewi");
    let others = [(); 3].map(|()| Browser::new(&dewi.app, &dewi.email));
    others.iter().for_each(|other| drop(other.sign_in()));
    let signed_in = || others.iter().filter(|other| other.get("/dashboard/account").status == 200).count();
    let buttons: Vec<_> =
        dewi.get("/dashboard/account").forms().into_iter().filter(|form| form.action.ends_with("/end")).collect();
    dewi.send(&buttons[0]).is(303);
    assert_eq!((buttons.len(), signed_in()), (3, 2));
    dewi.act("/dashboard/account/sign-ins/end-others", &[]).says("This session");
    assert_eq!(signed_in(), 0);
}

#[test]
fn a_form_that_was_open_when_it_became_required_is_held_and_can_be_sent_afterwards() {
    let Team { app, owner, member, .. } = Team::start();
    let form = member.form("/dashboard/customers", &[("name", "Budi")]);
    owner.verify();
    turn_on(&owner);
    owner.act("/dashboard/settings/workspace/second-factor", &[("required", "on")]);
    let held = app.unchanged(|| member.send(&form)).is(403).says("requires two-factor authentication").says("Budi");
    assert_eq!(held.links("main a[target]"), [TWO_FACTOR]);
    turn_on(&member);
    member.submit(&held, "/dashboard/customers", &[]).says("The customer is added");
}
