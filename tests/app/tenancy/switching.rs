use crate::support::*;

const SWITCH: &str = "/dashboard/workspaces/switch";
const SETTINGS: &str = "/dashboard/settings/workspace";
const COOKIE: &str = "plugipay_active_workspace";

#[test]
fn a_switch_sets_the_cookie_and_reloads_the_same_section() {
    let dewi = App::start().sign_up("Dewi");
    let first = dewi.create_workspace("Acme");
    let _ = dewi.create_workspace("Beta");
    let reply = dewi.send(&dewi.get("/dashboard/audit-log?action=x").form(SWITCH).with(&[("target", &first)])).is(303);
    assert_eq!(reply.destination(), "/dashboard/audit-log");
    assert_eq!(
        reply.header("set-cookie"),
        format!("{COOKIE}={first}; HttpOnly; SameSite=Lax; Path=/; Max-Age=2592000")
    );
    assert_eq!(dewi.follow(reply).texts(".chip bdi"), ["Acme"]);
    for from in ["//evil.example", "/dashboard/nowhere", "/signout"] {
        assert_eq!(dewi.post(SWITCH, &[("target", &first), ("from", from)]).destination(), "/dashboard");
    }
}

#[test]
fn cookies_are_secure_under_https() {
    let app = App::with(&["--base-url=https://pay.example.com/"]);
    let reply = app.sign_up("Dewi").post("/dashboard/workspaces", &[("name", "Acme")]);
    let cookies: Vec<_> = reply.headers.get_all("set-cookie").iter().map(|cookie| cookie.to_str().unwrap()).collect();
    assert!(cookies.len() == 2 && cookies.iter().all(|cookie| cookie.contains("Secure") && !cookie.contains("Domain")));
}

#[test]
fn emailed_links_follow_the_base_url() {
    let app = App::with(&["--base-url=https://pay.example.com/"]);
    app.sign_up("Dewi");
    assert!(app.last_mail("dewi@example.com").text.contains("https://pay.example.com/verify/"));
}

#[test]
fn a_stale_or_forged_cookie_falls_back_to_a_workspace_of_yours() {
    let app = App::start();
    let dewi = app.owner_of("Dewi", "Acme");
    let theirs = app.owner_of("Other", "Beta").workspace();
    for forged in [theirs.as_str(), "ws_01ARZ3NDEKTSV4RRFFQ69G5FAV", "", "%ff", "'--"] {
        dewi.set_cookie(COOKIE, forged);
        assert_eq!(dewi.get("/dashboard/team").is(200).texts(".chip bdi"), ["Acme"]);
    }
    dewi.refused(404, SWITCH, &[("target", &theirs)]);
}

#[test]
fn a_form_from_before_a_switch_is_held_and_can_be_saved_where_it_was_meant() {
    let dewi = App::start().sign_up("Dewi");
    let first = dewi.create_workspace("Acme");
    let form = dewi.get(SETTINGS).form(SETTINGS).with(&[("name", "Acme & \"Sons\"")]);
    dewi.create_workspace("Acme");
    let second_slug = dewi.switcher().pop().unwrap();
    let held =
        dewi.app.unchanged(|| dewi.send(&form)).is(409).says("(acme) in test mode").says(&format!("({second_slug})"));
    let held = held.says("Acme & \"Sons\"").says("Switch back and save");
    assert!(held.body.contains("/w/acme/customers") && !held.body.contains(&format!("/w/{second_slug}/customers")));
    assert_eq!(dewi.submit(&held, SETTINGS, &[]).texts("#switcher bdi"), ["Acme", "Acme & \"Sons\""]);
    assert_eq!((dewi.workspace(), dewi.get(SETTINGS).form(SETTINGS).get("name")), (first, "Acme & \"Sons\""));
}

#[test]
fn a_held_form_does_not_keep_a_password_or_a_code() {
    let Team { owner, admin, .. } = Team::start();
    let action = "/dashboard/settings/workspace/transfer";
    let form = owner.form(action, &[("user_id", &admin.id()), ("password", PASSWORD)]);
    owner.create_workspace("Beta");
    assert!(!owner.send(&form.clone().with(&[("code", "one-time")])).is(409).body.contains("one-time"));
    let held = owner.send(&form).is(409).omits("file is not kept");
    assert!(!held.body.contains(PASSWORD));
    owner.submit(&held, action, &[("password", PASSWORD)]).says("Pending transfer");
}

#[test]
fn a_held_form_says_that_its_file_is_not_kept() {
    let owner = App::start().merchant();
    let form = owner.form("/dashboard/customers/import", &[]);
    owner.create_workspace("Beta");
    owner.send_file(&form, "file", b"name\nBudi").is(409).says("Its file is not kept");
}

#[test]
fn a_removed_member_cannot_send_a_form_that_was_open_and_keeps_their_other_workspace() {
    let Team { app, owner, admin, workspace, .. } = Team::start();
    admin.create_workspace("Beta");
    admin.switch_to(&workspace);
    let form = admin.form(SETTINGS, &[("name", "Mine now")]);
    owner.act(&format!("/dashboard/team/members/{}/remove", admin.id()), &[]);
    for form in [form.clone(), form.with(&[("_switch_back", "on")])] {
        app.unchanged(|| admin.send(&form)).is(404).says("Nothing was saved");
    }
    assert_eq!(admin.get("/dashboard/team").says("You are now in Beta").texts(".chip bdi"), ["Beta"]);
}

#[test]
fn a_deep_link_switches_a_member_after_sign_in_and_is_404_for_others() {
    let app = App::start();
    let dewi = app.owner_of("Dewi", "Acme");
    let stranger = app.owner_of("Other", "Gamma");
    dewi.create_workspace("Beta");
    dewi.act("/signout", &[]);
    dewi.open("/w/acme/audit-log?action=workspace.created").at("/signin");
    assert_eq!(dewi.sign_in().at("/dashboard/audit-log?action=workspace.created").texts(".chip bdi"), ["Acme"]);
    assert_eq!(stranger.get("/w/acme/team").is(404).text(), stranger.get("/w/never-was/team").is(404).text());
}

#[test]
fn a_404_names_the_active_workspace_and_offers_the_switcher() {
    let page = App::start().owner_of("Dewi", "Acme").get("/dashboard/nowhere").is(404).says("Acme (acme)");
    assert_eq!(page.texts("main [popovertarget=switcher]"), ["Switch workspace"]);
}

#[test]
fn after_a_switch_an_objects_page_is_404_and_the_switch_leads_to_its_list() {
    let dewi = App::start().sign_up("Dewi");
    let other = dewi.create_workspace("Beta");
    dewi.create_workspace("Acme");
    let page = dewi.get(&format!("/dashboard/payments/{}", dewi.take_payment("5000", "IDR")));
    dewi.submit(&page, SWITCH, &[("target", &other)]).at("/dashboard/payments");
    dewi.get(&page.path).is(404).says("Beta (beta)").says("Switch workspace");
    let copied = page.attributes("[data-copy]", "data-copy").remove(0);
    dewi.open(&copied[dewi.app.address().len()..]).says("Rp5.000");
}

#[test]
fn a_form_drawn_for_test_mode_is_not_written_to_live_mode() {
    let owner = App::start().merchant();
    let form = owner.get("/dashboard/customers/new").form("/dashboard/customers").with(&[("name", "Tester")]);
    owner.set_mode("live");
    let held = owner.app.unchanged(|| owner.send(&form)).is(409).says("in live mode");
    owner.submit(&held, "/dashboard/customers", &[]).says("Test mode.").says("Tester");
}
