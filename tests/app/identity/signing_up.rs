//! Sign-up tells nobody which addresses have an account, and gives a stranger nothing.

use super::*;
use crate::support::smtp::Smtp;

const EMAIL: &str = "dewi@example.com";
const STRANGERS_PASSWORD: &str = "the stranger's password";

/// A server whose first account exists already.
fn server() -> App {
    let app = App::start();
    app.sign_up("First");
    app
}

fn begin(browser: &Browser, name: &str, email: &str, password: &str) -> Page {
    let fields = [("name", name), ("email", email), ("password", password)];
    browser.send(&browser.get("/signup").form("/signup").with(&fields))
}

fn signs_in(app: &App, password: &str) -> bool {
    app.visitor().post("/signin", &[("email", EMAIL), ("password", password)]).status == 303
}

#[test]
fn the_reply_has_the_same_words_status_and_cookies_whether_or_not_the_address_has_an_account() {
    let app = server();
    app.sign_up("Dewi");
    let accounts = app.rows(DIRECTORY, "users");
    let [known, unknown] = [EMAIL, "rani@example.com"].map(|email| {
        let browser = app.visitor();
        let reply = begin(&browser, "Someone", email, STRANGERS_PASSWORD);
        let cookies = reply.headers.get_all("set-cookie").iter().map(|cookie| cookie.to_str().unwrap());
        let cookie_names = Vec::from_iter(cookies.map(|cookie| cookie.split('=').next().unwrap().to_owned()));
        let status = reply.status;
        let words = browser.follow(reply).says("check your email").text().replace(email, "");
        assert!(!is_in(&browser));
        (status, cookie_names, words)
    });
    assert_eq!(known, unknown);
    assert_eq!(app.rows(DIRECTORY, "users"), accounts);
    let mail = app.last_mail(EMAIL);
    assert_eq!((&*mail.subject, &*mail.link()), ("You already have a Plugipay account", "/signin"));
}

#[test]
fn a_newcomer_presses_one_button_and_has_no_account_before_that() {
    let app = server();
    let dewi = app.visitor();
    dewi.follow(begin(&dewi, "Dewi", EMAIL, PASSWORD)).says("outbox folder");
    let link = app.last_mail(EMAIL).link();
    for browser in [&app.visitor(), &dewi] {
        app.unchanged(|| browser.get(&link)).is(200);
    }
    assert!(!signs_in(&app, PASSWORD));

    let page = dewi.get(&link);
    assert!(page.attributes("input[type=password]", "name").is_empty());
    dewi.submit(&page, &link, &[]).at("/dashboard/workspaces/new").omits("Please verify");
    assert!(signs_in(&app, PASSWORD));
    app.visitor().get(&link).is(410);
}

#[test]
fn the_link_comes_through_a_mail_server() {
    let (smtp, app) = Smtp::start();
    app.sign_up("First");
    let dewi = app.visitor();
    dewi.follow(begin(&dewi, "Dewi", EMAIL, PASSWORD)).says("on its way to dewi@example.com");
    app.run_jobs();
    let link = smtp.mails_to(EMAIL)[0].link();
    dewi.submit(&dewi.get(&link), &link, &[]).at("/dashboard/workspaces/new");
}

#[test]
fn a_stranger_who_begins_with_your_address_gains_nothing_in_any_order_of_events() {
    // `s` and `h` begin a sign-up as the stranger and as the holder. A digit is the holder using that mail's link.
    for events in ["s0", "sh0", "sh1", "hs0", "hs1", "h0s", "s0s", "shs2", "hsh1"] {
        for is_on_another_device in [false, true] {
            let app = server();
            let stranger = app.visitor();
            let holder = app.visitor();
            for event in events.chars() {
                match event {
                    's' => drop(begin(&stranger, "Stranger", EMAIL, STRANGERS_PASSWORD).is(303)),
                    'h' => drop(begin(&holder, "Dewi", EMAIL, PASSWORD).is(303)),
                    digit => {
                        let link = app.mails_to(EMAIL)[usize::try_from(digit.to_digit(10).unwrap()).unwrap()].link();
                        let phone = app.visitor();
                        let browser = if is_on_another_device { &phone } else { &holder };
                        let page = browser.get(&link);
                        let is_asked = !page.attributes("input[type=password]", "name").is_empty();
                        assert_eq!(is_asked, is_on_another_device || !events.contains('h'), "{events}");
                        let details = [("name", "Dewi"), ("password", PASSWORD)];
                        browser.submit(&page, &link, if is_asked { &details } else { &[] });
                        assert_eq!(browser.get(ACCOUNT).form(ACCOUNT).get("name"), "Dewi");
                    }
                }
                app.run_jobs();
                app.advance(SECOND);
            }
            assert!(signs_in(&app, PASSWORD) && !signs_in(&app, STRANGERS_PASSWORD) && !is_in(&stranger), "{events}");
            for mail in app.mails_to(EMAIL) {
                assert!(!mail.text.contains("Stranger") && !mail.to_name.contains("Stranger"));
                if mail.link().starts_with("/verify/") {
                    stranger.refused(410, &mail.link(), &[]);
                }
            }
        }
    }
}

#[test]
fn another_browser_must_give_a_name_and_a_password() {
    let app = server();
    begin(&app.visitor(), "Stranger", EMAIL, STRANGERS_PASSWORD);
    app.visitor().refused(422, &app.mails_to(EMAIL)[0].link(), &[]).flags("name", "Fill").flags("password", "");
}

#[test]
fn a_sign_up_that_is_never_finished_expires_and_leaves_nothing() {
    let app = server();
    // The command goes by the system's clock.
    app.set_time("2020-01-01T00:00:00Z");
    let dewi = app.visitor();
    begin(&dewi, "Dewi", EMAIL, PASSWORD);
    let link = app.last_mail(EMAIL).link();
    app.advance(days(8));
    dewi.get(&link).is(410);
    assert!(app.command("jobs clean-up").0);
    assert!(!app.dump(DIRECTORY).contains(EMAIL));
}

#[test]
fn the_button_pressed_twice_makes_one_account() {
    let app = server();
    let dewi = app.visitor();
    begin(&dewi, "Dewi", EMAIL, PASSWORD);
    let link = app.last_mail(EMAIL).link();
    let form = dewi.get(&link).form(&link);
    at_once(2, |_| dewi.send(&form).is(303));
    assert!(is_in(&dewi) && app.rows(DIRECTORY, "users").len() == 2);
}

#[test]
fn an_invitations_link_proves_only_its_own_address() {
    let app = App::start();
    let link = app.merchant().invite(EMAIL, "member");
    let browser = app.visitor();
    browser.get(&link);
    browser.follow(begin(&browser, "Other", "other@example.com", PASSWORD)).at("/signup/sent");
    browser.follow(begin(&browser, "Dewi", EMAIL, PASSWORD)).at(&link);
    assert!(is_in(&browser));
}

#[test]
fn an_invitations_link_does_not_replace_the_password_of_an_account_that_exists() {
    let app = App::start();
    let owner = app.merchant();
    app.sign_up("Dewi");
    let browser = app.visitor();
    browser.get(&owner.invite(EMAIL, "member"));
    app.unchanged(|| begin(&browser, "Other", EMAIL, STRANGERS_PASSWORD)).is(422).flags("email", "Sign in");
}

#[test]
fn a_change_of_address_does_not_tell_whether_the_new_one_has_an_account() {
    let app = server();
    app.sign_up("Dewi");
    let asker = app.sign_up("Asker");
    let [known, unknown] = [EMAIL, "rani@example.com"].map(|email| {
        asker.act("/dashboard/account/email", &[("email", "asker2@example.com"), ("password", PASSWORD)]);
        asker.act("/dashboard/account/email", &[("email", email), ("password", PASSWORD)]).text().replace(email, "")
    });
    assert_eq!(known, unknown);
    let mail = app.last_mail(EMAIL);
    assert_eq!((&*mail.subject, &*mail.link()), ("This email already has a Plugipay account", ""));
}

#[test]
fn whoever_holds_a_mistyped_address_is_not_told_the_real_one() {
    let app = App::start();
    let dewi = Browser::new(&app, "dwei@example.com").sign_up("Dewi");
    let correct = || dewi.act("/dashboard/account/email", &[("email", EMAIL), ("password", PASSWORD)]);
    correct();
    dewi.act("/dashboard/account/password", &[("current_password", PASSWORD), ("password", PASSWORD)]);
    correct();
    dewi.act(&app.last_mail(EMAIL).link(), &[]).says("dewi@example.com is verified");
    assert!(app.mails_to("dwei@example.com").iter().all(|mail| !mail.text.contains(EMAIL)));
}
