use crate::support::*;

const SETTINGS: &str = "/dashboard/settings/workspace";

#[test]
fn only_the_name_is_needed_and_the_creator_owns_it() {
    let dewi = App::start().owner_of("Dewi", "Kopi Kita");
    let page = dewi.get("/dashboard/workspaces");
    assert_eq!(page.texts("main h2"), ["Workspace settings", "Team members", "Your workspaces"]);
    let form = page.says("Owner").says("Jakarta").form(SETTINGS);
    assert_eq!(
        ["slug", "default_currency", "timezone", "_mode"].map(|name| form.get(name)),
        ["kopi-kita", "IDR", "Asia/Jakarta", "test"]
    );
}

#[test]
fn any_name_is_kept_and_gets_a_slug_that_works() {
    let dewi = App::start().sign_up("Dewi");
    for name in
        ["咖啡店", "Магазин", "متجر", "New", "New", "admin team", "api shop", "☕", "<b>\"x\"</b>", &"長".repeat(80)]
    {
        let id = dewi.create_workspace(name);
        let form = dewi.get(SETTINGS).form(SETTINGS);
        assert_eq!(form.get("name"), name);
        assert_eq!(dewi.open(&format!("/w/{}/team", form.get("slug"))).is(200).form("/signout").get("_workspace"), id);
    }
}

#[test]
fn bad_fields_are_each_flagged_and_nothing_is_saved() {
    let dewi = App::start().owner_of("Dewi", "Acme");
    let long = "x".repeat(81);
    let fields = [
        ("name", long.as_str()),
        ("region", "eu"),
        ("default_currency", "XXX"),
        ("timezone", "Mars/Olympus"),
        ("slug", "a b"),
    ];
    for (action, own_field) in [("/dashboard/workspaces", "region"), (SETTINGS, "slug")] {
        let page = dewi
            .refused(422, action, &fields)
            .flags("name", "at most 80")
            .flags("default_currency", "ISO")
            .flags("timezone", "IANA");
        assert_eq!(page.flags(own_field, "").form(action).get("name"), long);
    }
}

#[test]
fn a_create_form_sent_twice_at_once_makes_one_workspace() {
    let dewi = App::start().sign_up("Dewi");
    let form = dewi.form("/dashboard/workspaces", &[("name", "Acme")]);
    at_once(4, |_| dewi.send(&form).is(303));
    assert_eq!(
        (dewi.switcher(), dewi.app.audit_actions()),
        (vec!["acme".to_owned()], vec!["workspace.created".to_owned()])
    );
}

#[test]
fn namesakes_made_at_once_get_different_slugs() {
    let dewi = App::start().sign_up("Dewi");
    let forms: Vec<_> = (0..4).map(|_| dewi.form("/dashboard/workspaces", &[("name", "Acme")])).collect();
    at_once(4, |index| dewi.send(&forms[index]).is(303));
    assert_eq!(dewi.switcher().iter().collect::<std::collections::HashSet<_>>().len(), 4);
}

#[test]
fn a_new_slug_needs_confirming_and_the_old_one_is_gone_for_everyone_else() {
    let app = App::start();
    let dewi = app.owner_of("Dewi", "Acme");
    let other = app.owner_of("Other", "Beta");
    dewi.refused(422, SETTINGS, &[("name", "Renamed"), ("slug", "acme-2")])
        .flags("confirm_slug_change", "stop working");
    dewi.rename_slug(" ACME-2 ").is(303);
    for browser in [&dewi, &other, &app.visitor()] {
        assert_eq!(browser.get("/w/acme/team").is(410).header("location"), "");
    }
    dewi.open("/w/acme-2/team").at("/dashboard/team");
    for taken in ["acme", "acme-2"] {
        app.unchanged(|| other.rename_slug(taken)).is(422).flags("slug", "Another workspace");
    }
    other.create_workspace("Acme");
    assert!(!other.switcher().contains(&"acme".into()));
    dewi.rename_slug("acme").is(303);
    dewi.open("/w/acme").is(200);
    dewi.get("/w/acme-2").is(410);
}

#[test]
fn saving_settings_does_not_undo_a_teammates_edit_of_another_field() {
    let Team { owner, admin, .. } = Team::start();
    let opened_earlier = owner.get(SETTINGS);
    admin.submit(&admin.get(SETTINGS), SETTINGS, &[("timezone", "Asia/Tokyo")]);
    let saved = owner.submit(&opened_earlier, SETTINGS, &[("name", "Acme Two")]).form(SETTINGS);
    assert_eq!((saved.get("name"), saved.get("timezone")), ("Acme Two", "Asia/Tokyo"));
}

#[test]
fn the_region_cannot_be_changed_in_settings() {
    let dewi = App::start().owner_of("Dewi", "Acme");
    dewi.act(SETTINGS, &[("name", "Acme"), ("region", "sg-singapore")]).says("Region Jakarta").omits("id-jakarta");
}

#[test]
fn a_singapore_workspace_is_in_the_singapore_database_alone() {
    let app = App::start();
    let dewi = app.sign_up("Dewi");
    let mei = app.sign_up("Mei");
    dewi.act("/dashboard/workspaces", &[("name", "Lion City Ltd"), ("region", "sg-singapore")]);
    mei.join(&dewi, "read_only");
    dewi.invite("pending@example.com", "admin");
    for fact in ["Lion City Ltd", "read_only", "pending@example.com", "invitation.accepted"] {
        assert_eq!(
            [DIRECTORY, JAKARTA, SINGAPORE].map(|database| app.dump(database).contains(fact)),
            [false, false, true],
            "{fact}"
        );
    }
    assert!(!app.dump(JAKARTA).contains(&dewi.workspace()));
}
