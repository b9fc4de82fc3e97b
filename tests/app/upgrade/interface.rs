//! A program written against an earlier release keeps working.

use std::collections::BTreeSet;

use super::surface::Surface;
use super::{FORMATS, Upgraded, recorded};
use crate::support::*;

pub fn released(format: u8) -> Surface {
    let line = |line: &str| {
        let (set, names) = line.split_once(" |").unwrap();
        (set.to_owned(), names.split_whitespace().map(String::from).collect())
    };
    Surface(recorded(format, "interface.txt").lines().map(line).collect())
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
fn every_route_field_flag_command_operation_and_migration_is_still_there_and_needs_nothing_new() {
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

/// The library's whole public surface, with the signatures that it was released with.
#[test]
fn the_library_has_its_released_functions() {
    use std::time::SystemTime;

    use plugipay::TestServer;
    type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

    let _: fn() -> std::process::ExitCode = plugipay::run;
    let _: fn(&[String], SystemTime) -> Outcome<TestServer> = TestServer::start;
    let _: fn(&TestServer) -> String = TestServer::address;
    let _: fn(&TestServer) -> SystemTime = TestServer::now;
    let _: fn(&TestServer, SystemTime) = TestServer::set_time;
    let _: fn(&TestServer) -> Outcome<usize> = TestServer::run_due_jobs;
    assert!(TestServer::routes().contains(&"GET /dashboard".to_owned()));
}

/// `form` without whatever the release did not send to that route, or `None` if the route is newer.
pub fn as_released(released: &Surface, route: &str, mut form: Form) -> Option<Form> {
    let names = released.0.get(&format!("input {route}"))?;
    form.fields
        .retain(|(name, _)| names.contains(name) || ["_csrf", "_workspace", "_mode", "_once"].contains(&&**name));
    Some(form)
}
