//! Several people in one browser, and one person in several.

use crate::support::*;

const COOKIE: &str = "plugipay_active_workspace";

fn hand_to(browser: &mut Browser, email: &str) -> Page {
    browser.act("/signout", &[]);
    browser.email = email.into();
    browser.sign_in()
}

fn with_two_workspaces(app: &App, name: &str) -> Browser {
    let person = app.owner_of(name, &format!("{name} Oldest"));
    person.create_workspace(&format!("{name} Last"));
    person
}

#[test]
fn a_clerks_profile_form_does_not_rename_the_owner_and_still_works_for_the_clerk() {
    let Team { app, owner, member: mut shared, .. } = Team::start();
    let form = shared.get("/dashboard/account").form("/dashboard/account").with(&[("name", "Clerk")]);
    hand_to(&mut shared, &owner.email);
    app.unchanged(|| shared.send(&form)).is(403).says("opened by someone else").omits("Clerk");
    hand_to(&mut shared, "mei@example.com");
    shared.follow(shared.send(&form)).says("Your profile is saved");
}

#[test]
fn a_secret_that_was_never_shown_is_not_shown_to_the_next_person() {
    let Team { mut owner, reader, .. } = Team::start();
    owner.post("/dashboard/settings/api-keys", &[("name", "Shop")]).is(303);
    hand_to(&mut owner, &reader.email);
    assert!(owner.get("/dashboard/settings/api-keys").texts(".secret").is_empty());
}

#[test]
fn two_people_who_take_turns_each_land_in_their_last_workspace_with_no_warning() {
    let app = App::start();
    let mut shared = with_two_workspaces(&app, "Dewi");
    let _ = with_two_workspaces(&app, "Wei");
    for name in ["Wei", "Dewi", "Wei"] {
        let page = hand_to(&mut shared, &format!("{name}@example.com"));
        assert_eq!((page.texts(".chip bdi"), page.texts(".banner.warning")), (vec![format!("{name} Last")], vec![]));
    }
}

#[test]
fn a_new_browser_opens_the_last_used_workspace_while_a_cookie_still_rules_its_own() {
    let dewi = with_two_workspaces(&App::start(), "Dewi");
    let phone = Browser::new(&dewi.app, &dewi.email);
    assert_eq!(phone.sign_in().texts(".chip bdi"), ["Dewi Last"]);
    phone.open("/w/dewi-oldest");
    assert_eq!(Browser::new(&dewi.app, &dewi.email).sign_in().texts(".chip bdi"), ["Dewi Oldest"]);
    assert_eq!(dewi.get("/dashboard").texts(".chip bdi"), ["Dewi Last"]);

    dewi.archive("dewi-last");
    assert_eq!(Browser::new(&dewi.app, &dewi.email).sign_in().texts(".chip bdi"), ["Dewi Oldest"]);
}

#[test]
fn use_renews_the_cookie() {
    let dewi = App::start().merchant();
    dewi.app.advance(days(20));
    let cookie = format!("{COOKIE}={}; HttpOnly; SameSite=Lax; Path=/; Max-Age=2592000", dewi.workspace());
    assert_eq!(dewi.get("/dashboard/team").header("set-cookie"), cookie);
}

#[test]
fn a_sister_sites_cookie_spoils_none_of_ours_whatever_its_bytes() {
    let dewi = App::start().sign_up("Dewi");
    let first = dewi.create_workspace("Acme");
    for foreign in ["Café".as_bytes(), b"Caf\xe9", b"\"a b\"", b"%zz", b""] {
        let second = dewi.create_workspace("Beta");
        dewi.set_foreign_cookie(foreign);
        dewi.switch_to(&first);
        // The user's last workspace would mask an unread cookie, so change it from another browser.
        let other = Browser::new(&dewi.app, &dewi.email);
        other.sign_in();
        other.switch_to(&second);
        assert_eq!(dewi.get("/dashboard").is(200).texts(".chip bdi"), ["Acme"], "{foreign:?}");
    }
}
