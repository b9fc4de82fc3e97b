//! A program that follows the docs of an earlier release keeps working.

use std::collections::{BTreeMap, BTreeSet};

use super::surface::Surface;
use super::{FORMATS, Upgraded, recorded};
use crate::support::*;

/// The pages and forms whose paths are public, each with its public fields. Other pages and fields may change.
const DOCUMENTED: &str = include_str!("documented.txt");

/// The documented part of what a release offered: its API, SCIM, commands, settings and migrations, and [`DOCUMENTED`].
pub fn released(format: u8) -> Surface {
    let documented = parse(DOCUMENTED);
    let mut surface = parse(&recorded(format, "interface.txt"));
    surface.retain(|set, names| {
        let Some(("route" | "form" | "input", route)) = set.split_once(' ') else { return true };
        let Some(fields) = documented.get(route) else { return route.contains(" /api/") || route.contains(" /scim/") };
        names.retain(|name| set.starts_with("input ") || name.ends_with('!') || fields.contains(name));
        true
    });
    Surface(surface)
}

fn parse(text: &str) -> BTreeMap<String, BTreeSet<String>> {
    let line = |line: &str| {
        let (set, names) = line.split_once(" |").unwrap();
        (set.to_owned(), names.split_whitespace().map(String::from).collect())
    };
    text.lines().map(line).collect()
}

/// Each has its step in the changelog.
const ANNOUNCED_BREAKS: &[&str] = &["form POST /dashboard/settings/workspace/transfer/accept needs manual!"];

/// What is gone from `today`, or is newly required there.
fn breaks(released: &Surface, today: &Surface) -> Vec<String> {
    let mut breaks = Vec::new();
    for (set, old) in released.0.iter().filter(|(set, _)| !set.starts_with("input ")) {
        let Some(new) = today.0.get(set) else {
            breaks.push(format!("{set} is gone"));
            continue;
        };
        breaks
            .extend(old.difference(new).filter(|name| !name.ends_with('!')).map(|name| format!("{set} lacks {name}")));
        breaks.extend(new.difference(old).filter(|name| name.ends_with('!')).map(|name| format!("{set} needs {name}")));
    }
    breaks
}

#[test]
fn every_documented_name_is_still_there_and_needs_nothing_new() {
    FORMATS.into_iter().for_each(check_interface_of);
}

fn check_interface_of(format: u8) {
    let upgraded = Upgraded::start(format);
    let [owner, admin, unverified] = ["olivia", "adi", "umar"].map(|name| upgraded.person(name));
    let visitor = upgraded.app.visitor();
    let links = upgraded.record["links"].as_object().unwrap().keys().map(|name| upgraded.link(name));
    let crawls = [
        (&owner, vec!["/w/acme?mode=live".into()]),
        (&owner, vec!["/w/lion?mode=live".into()]),
        (&admin, vec!["/w/acme?mode=test".into()]),
        (&unverified, vec!["/dashboard".into(), upgraded.link("verification"), upgraded.link("invitation by owner")]),
        (&visitor, links.chain(["/signin".into()]).collect()),
    ];
    let mut found = breaks(&released(format), &Surface::of(&upgraded.app, &crawls));
    found.retain(|found| !ANNOUNCED_BREAKS.contains(&found.as_str()));
    assert_eq!(found, Vec::<String>::new());
}

#[test]
fn a_break_would_be_noticed() {
    let mut today = released(1);
    today.0.remove("route GET /dashboard/team");
    today.0.insert("migration region/0006_moves".into(), BTreeSet::from(["edited".into()]));
    today.0.get_mut("form POST /signup").unwrap().extend(["optional".into(), "phone!".into()]);
    let found = breaks(&released(1), &today);
    assert_eq!((found.len(), &*found[0]), (3, "form POST /signup needs phone!"));
}

/// `form` with only the fields that the release sent, or `None` if the route is newer or not documented.
pub fn as_released(released: &Surface, route: &str, mut form: Form) -> Option<Form> {
    let names = released.0.get(&format!("input {route}"))?;
    form.fields
        .retain(|(name, _)| names.contains(name) || ["_csrf", "_workspace", "_mode", "_once"].contains(&&**name));
    Some(form)
}
