//! Rules for every form: CSRF, stale workspaces, double submission and bad input.

use super::*;

#[test]
fn every_documented_form_acts_with_its_released_fields_alone() {
    let fixture = with_fixture();
    let released = interface::released(1);
    for route in workspace_posts() {
        let form = with_hidden_fields(&fixture.owner, route.for_fixture(&fixture));
        if let Some(form) = interface::as_released(&released, route.name, form) {
            route.expect_success(&fixture.owner.send(&form));
        }
    }
}

#[test]
fn every_post_needs_the_token_of_its_own_session() {
    let fixture = with_fixture();
    let foreign = fixture.owner.app.visitor().form("", &[]);
    for route in routes().filter(|route| route.is_post()) {
        let form = with_hidden_fields(&fixture.owner, route.for_fixture(&fixture));
        for forged in [form.clone().without("_csrf"), form.with(&[("_csrf", foreign.get("_csrf"))])] {
            fixture.owner.app.unchanged(|| fixture.owner.send(&forged)).is(403).says("cannot be accepted");
        }
    }
}

#[test]
fn no_form_acts_for_the_next_person_in_that_browser() {
    let fixture = with_fixture();
    let mut shared = fixture.add_member("admin");
    let posts = routes().filter(|route| route.is_post() && (route.who != Who::Anyone || route.name == "POST /signout"));
    let forms: Vec<_> = posts.map(|route| with_hidden_fields(&shared, route.for_fixture(&fixture))).collect();
    shared.act("/signout", &[]);
    shared.email = fixture.owner.email.clone();
    shared.sign_in();
    shared.set_mode("test");
    shared.app.unchanged(|| forms.iter().for_each(|form| drop(shared.send(form).is(403).says("Nothing was saved"))));
    shared.get("/dashboard").is(200);
}

#[test]
fn every_workspace_form_is_held_after_a_switch() {
    let fixture = with_fixture();
    let posts = workspace_posts().filter(|route| !route.name.ends_with("/restore"));
    let forms: Vec<_> = posts.map(|route| with_hidden_fields(&fixture.owner, route.for_fixture(&fixture))).collect();
    fixture.owner.app.unchanged(|| {
        for form in &forms {
            fixture.owner.send(&form.clone().with(&[("_mode", "live")])).is(409).says("Switch back and save");
            fixture.owner.send(&form.clone().without("_workspace")).is(400);
        }
    });
    fixture.owner.create_workspace("Beta");
    fixture.owner.app.unchanged(|| {
        for form in &forms {
            let shown =
                fixture.owner.send(form).is(409).says("Switch back and save").texts("main dt, main dd, main label");
            assert!(shown.iter().all(|text| !text.contains('_')), "a code or an id is shown: {shown:?}");
        }
    });
}

#[test]
fn a_held_form_keeps_nothing_that_a_page_takes_unseen() {
    let fixture = with_fixture();
    let pages = routes().filter(|route| !route.is_post() && route.who <= Who::Reader);
    let pages = pages.map(|route| route.call(&fixture.owner, route.for_fixture(&fixture)));
    let mut names = BTreeSet::new();
    for page in Vec::from_iter(pages) {
        for form in page.forms() {
            for name in page.attributes(&format!("form[action='{}'] input[type=password]", form.action), "name") {
                let held = form.clone().with(&[("_mode", "live"), (&name, "for no one's eyes"), ("unknown", "eyes")]);
                let held = fixture.owner.send(&held).is(409);
                assert!(!held.body.contains("eyes"), "{name}");
                assert_eq!(held.attributes("input[type=password]", "name"), [name.as_str()]);
                names.insert(name);
            }
        }
    }
    assert!(names.contains("server_key") && names.contains("client_secret"), "{names:?}");
}

#[test]
fn every_workspace_form_sent_twice_acts_once() {
    let fixture = with_fixture();
    for route in workspace_posts() {
        let form = with_hidden_fields(&fixture.owner, route.for_fixture(&fixture));
        let first = fixture.owner.send(&form);
        // The browser sent both before it had the first reply, which may have moved it to another mode.
        let second = fixture.owner.app.unchanged(|| fixture.owner.send(&form.with(&[("_switch_back", "on")])));
        assert_eq!(
            (first.status, first.header("location")),
            (second.status, second.header("location")),
            "{}",
            route.name
        );
    }
}

#[test]
fn junk_in_any_field_is_never_a_fault_and_a_refusal_saves_nothing() {
    let fixture = with_fixture();
    let junk =
        ["", "\0", "'\"><script>alert(1)</script>", "-99999999999999999999999", "9999-12-31", &"長".repeat(2500)];
    for route in routes().filter(|route| !["/signout", "/leave"].iter().any(|end| route.name.ends_with(end))) {
        let good = route.for_fixture(&fixture);
        for ((name, _), junk) in good.fields.iter().flat_map(|field| junk.map(|junk| (field, junk))) {
            let entries = fixture.owner.app.rows(JAKARTA, "workspaces");
            // Junk can be a good password, and signing up with it must not replace the Owner's sign-in.
            let stranger = fixture.owner.app.visitor();
            let page = route.call(
                if route.who == Who::Anyone { &stranger } else { &fixture.owner },
                good.clone().with(&[(name, junk)]),
            );
            assert!(
                page.status < 500
                    && !(page.header("content-type").contains("html") && page.body.contains("<script>alert")),
                "{} with {name}={junk:.30}",
                route.name
            );
            assert!(
                page.status < 400 || entries == fixture.owner.app.rows(JAKARTA, "workspaces"),
                "{} with {name}={junk:.30}",
                route.name
            );
            fixture.owner.switch_to(fixture.id("workspace"));
        }
    }
}

#[test]
fn every_form_that_changes_a_workspace_leaves_an_audit_entry() {
    /// This only changes a preview. The entry is written when the import is confirmed.
    const UNAUDITED: &[&str] = &["POST /dashboard/customers/import/{id}"];
    let mut silent = Vec::new();
    let fixture = with_fixture();
    let app = &fixture.owner.app;
    for route in workspace_posts() {
        let is_data = |table: &String| !["spent_requests", "workspaces", "jobs"].contains(&table.as_str());
        let rows =
            || Vec::from_iter(app.tables(JAKARTA).into_iter().filter(is_data).map(|table| app.rows(JAKARTA, &table)));
        let workspace = || {
            let mut row = app.rows(JAKARTA, "workspaces").remove(0);
            row["changed_at"].take();
            row
        };
        let before = (rows(), workspace());
        let entries = app.audit_actions().len();
        route.call(&fixture.owner, route.for_fixture(&fixture));
        if app.audit_actions().len() == entries && (rows(), workspace()) != before {
            silent.push(route.name);
        }
    }
    silent.retain(|name| !UNAUDITED.contains(name));
    assert_eq!(silent, [""; 0]);
}
