//! No form undoes what a colleague has saved since it was opened.

use super::fixture::Fixture;
use super::{routes, with_fixture, workspace_posts};
use crate::support::*;

/// The page that has a form for `action`, if any.
fn page_with_form(fixture: &Fixture, action: &str) -> Option<String> {
    let mut pages = routes().filter(|route| route.name.starts_with("GET /dashboard") && !route.name.contains('.'));
    let area = action.split('/').nth(2).unwrap();
    pages.find_map(|route| {
        let path = route.for_fixture(fixture).action;
        (path.contains(area) && fixture.owner.get(&path).offers(action)).then_some(path)
    })
}

fn shown(form: &Form) -> Vec<(String, String)> {
    form.fields.iter().filter(|(name, _)| !name.starts_with('_')).cloned().collect()
}

/// An edit form is any form that shows other values once its route has been posted to.
#[test]
fn an_older_edit_form_that_is_saved_untouched_changes_nothing() {
    let mut edit_forms = Vec::new();
    let fixture = with_fixture();
    let owner = &fixture.owner;
    for route in workspace_posts().filter(|route| !route.input.is_empty()) {
        let input = route.for_fixture(&fixture);
        let action = input.action.clone();
        let Some(path) = page_with_form(&fixture, &action) else { continue };
        let older = owner.get(&path).form(&action);
        route.call(owner, input);
        let current = || owner.open(&path).forms().into_iter().find(|form| form.action == action).as_ref().map(shown);
        let Some(saved) = current().filter(|saved| *saved != shown(&older)) else { continue };

        let secrets = [("password", PASSWORD), ("client_secret", "secret")];
        owner.send(&older.with(&secrets));
        assert_eq!(current(), Some(saved), "{}", route.name);
        edit_forms.push(route.name);
    }
    assert!(edit_forms.len() >= 10, "{edit_forms:?}");
}
