//! Every API route, against the rules that they all share.

use super::api_table::{CALLS, TESTED_SEPARATELY};
use super::fixture::Fixture;
use super::{never_made, with_fixture};
use crate::support::*;

pub fn route_names() -> impl Iterator<Item = String> {
    let pattern = |route: &str| {
        route
            .split('?')
            .next()
            .unwrap()
            .split('/')
            .map(|part| if part.starts_with('<') { "{id}" } else { part })
            .collect::<Vec<_>>()
            .join("/")
    };
    CALLS
        .iter()
        .map(move |(route, _)| pattern(route).replace(" /", " /api/v1/"))
        .chain(TESTED_SEPARATELY.map(String::from))
}

/// Every read that names no object, without its filters.
pub fn lists() -> impl Iterator<Item = &'static str> {
    let routes = CALLS.iter().map(|(route, _)| route.split('?').next().unwrap());
    routes.filter(|route| route.starts_with("GET") && !route.contains('<') && !route.contains("/reports/"))
}

fn objects_in(text: &str) -> impl Iterator<Item = &str> {
    text.split('<').skip(1).map(|rest| rest.split('>').next().unwrap())
}

fn fill(text: &str, id_of: &impl Fn(&str) -> String) -> String {
    objects_in(text).fold(text.into(), |filled: String, object| filled.replace(&format!("<{object}>"), &id_of(object)))
}

fn call(key: &Key, fixture: &Fixture, (route, body): (&str, &str), headers: &[(&str, &str)]) -> Page {
    let id_of = |object: &str| fixture.id(object).to_owned();
    key.send(&fill(route, &id_of), headers, fill(body, &id_of))
}

fn only_reads(route: &str) -> bool {
    route.starts_with("GET") || route.ends_with("/preview")
}

#[test]
fn every_call_works_and_its_repeat_under_one_key_changes_nothing_and_is_answered_alike() {
    let fixture = with_fixture();
    for (index, &each) in CALLS.iter().enumerate() {
        let send = || call(&fixture.key, &fixture, each, &[("idempotency-key", &index.to_string())]);
        let first = send();
        let repeat = fixture.owner.app.unchanged(send);
        assert!(first.status < 300, "{}: {}", each.0, first.body);
        assert!(only_reads(each.0) || (first.status, &first.body) == (repeat.status, &repeat.body), "{}", each.0);
    }
}

#[test]
fn an_id_of_another_workspace_is_answered_like_one_that_never_was() {
    let ours = with_fixture();
    let theirs = Fixture::new(&ours.server, "Rival", JAKARTA);
    ours.owner.app.unchanged(|| {
        for (route, body) in CALLS {
            for foreign in objects_in(route).chain(objects_in(body)) {
                let [real, fake] = [theirs.id(foreign).into(), never_made(theirs.id(foreign))].map(|id: String| {
                    let id_of = |object: &str| if object == foreign { id.clone() } else { ours.id(object).into() };
                    ours.key.send(&fill(route, &id_of), &[], fill(body, &id_of)).fails(404, "not_found")
                });
                assert_eq!(real, fake);
            }
        }
    });
}

#[test]
fn a_key_sees_nothing_of_its_other_mode_or_of_another_workspace() {
    let fixture = with_fixture();
    fixture.owner.act("/dashboard/activation/go-live", &[]);
    let live = fixture.owner.add_key(&[]);
    fixture.owner.create_workspace("Beta");
    for key in [live, fixture.owner.add_key(&[])] {
        for &(route, body) in CALLS {
            if [route, body].concat().contains('<') {
                fixture.owner.app.unchanged(|| call(&key, &fixture, (route, body), &[])).fails(404, "not_found");
            }
            let list = route.split('?').next().unwrap();
            if list.starts_with("GET")
                && !list.contains('<')
                && !["/workspaces", "/types", "/adapters", "/payouts/", "/reports/", "/balances", "/settings", "/setup"]
                    .iter()
                    .any(|part| list.contains(part))
            {
                let listed = key.send(list, &[], "").data();
                let is_own = |row: &Value| row["mode"] == "live" && key.secret.starts_with("pk_live_");
                assert!(listed.as_array().unwrap().iter().all(is_own), "{list}");
            }
        }
    }
}

#[test]
fn every_call_needs_a_key_with_that_access() {
    let fixture = with_fixture();
    let reader = fixture.owner.add_key(&[("access", "read_only")]);
    let narrow = fixture.owner.add_key(&[("access", "restricted"), ("plans", "read")]);
    let forged = Key { secret: fixture.key.secret.replace("pk_test_", "pk_test_0"), ..fixture.owner.add_key(&[]) };
    fixture.owner.app.unchanged(|| {
        for &each in CALLS {
            call(&forged, &fixture, each, &[]).fails(401, "invalid_key");
            call(&fixture.key, &fixture, each, &[("x-plugipay-on-behalf-of", fixture.id("workspace"))])
                .fails(403, "forbidden");
            for (key, is_allowed) in [
                (&reader, only_reads(each.0)),
                (&narrow, each.0.starts_with("GET /plans") || ["GET /workspaces", "GET /setup"].contains(&each.0)),
            ] {
                let reply = call(key, &fixture, each, &[]);
                if is_allowed { drop(reply.is(200)) } else { drop(reply.fails(403, "insufficient_scope")) }
            }
        }
    });
}

#[test]
fn after_an_archive_every_call_is_401_and_a_restore_does_not_bring_the_key_back() {
    let fixture = with_fixture();
    fixture.owner.archive("acme");
    CALLS.iter().for_each(|&each| drop(call(&fixture.key, &fixture, each, &[]).fails(401, "workspace_archived")));
    fixture.owner.restore(fixture.id("workspace")).is(303);
    fixture.key.get("/customers").fails(401, "invalid_key");
}

/// The JSON pointers of all that is within a value.
fn pointers(value: &Value) -> Vec<String> {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(name, child)| (name.clone(), child)).collect(),
        Value::Array(items) => items.iter().enumerate().map(|(index, child)| (index.to_string(), child)).collect(),
        _ => Vec::new(),
    };
    children
        .iter()
        .flat_map(|(step, child)| {
            pointers(child).into_iter().chain([String::new()]).map(move |rest| format!("/{step}{rest}"))
        })
        .collect()
}

#[test]
fn junk_in_any_field_is_a_4xx_in_the_envelope_and_saves_nothing() {
    let fixture = with_fixture();
    let junk = [
        json!("a\u{0}b"),
        json!(i64::MAX),
        json!(-1),
        json!(1e300),
        json!(1.0005),
        json!([[]]),
        json!({ "a": 1 }),
        json!("x".repeat(3000)),
    ];
    fixture.owner.app.unchanged(|| {
        for (route, body) in CALLS.iter().filter(|(_, body)| !body.is_empty()) {
            let good: Value = serde_json::from_str(body).unwrap();
            for (pointer, junk) in
                pointers(&good).iter().flat_map(|pointer| junk.iter().map(move |junk| (pointer, junk)))
            {
                let mut body = good.clone();
                *body.pointer_mut(pointer).unwrap() = junk.clone();
                let reply = call(&fixture.key, &fixture, (route, &body.to_string()), &[]);
                assert!(
                    matches!(reply.status, 400 | 404) && reply.json()["data"].is_null(),
                    "{route} {pointer} {junk:.30}: {}",
                    reply.body
                );
            }
        }
    });
}

/// Payouts exist only in live mode, so the calls above cannot cover this route.
#[test]
fn a_payout_is_read_only_by_a_live_key_of_its_own_workspace() {
    let ours = with_fixture();
    let theirs = Fixture::new(&ours.server, "Rival", JAKARTA);
    ours.owner.set_mode("live");
    let live = ours.owner.add_key(&[]);
    let path = |fixture: &Fixture| format!("/payouts/{}", fixture.id("payout"));
    assert_eq!(live.get(&path(&ours)).data()["amount"], 48_550);
    live.get(&path(&theirs)).fails(404, "not_found");
    ours.key.get(&path(&ours)).fails(404, "not_found");
}

/// Reports return totals with no id or mode in them, so the sweep above cannot check them.
#[test]
fn a_keys_sums_are_of_its_own_workspace_and_mode() {
    let ours = with_fixture();
    let sums = |key: &Key| {
        ["/ledger/balances", "/payouts/balance", "/reports/pnl?from=2026-01-01&to=2027-01-01"]
            .map(|path| key.get(path).data())
    };
    let before = sums(&ours.key);
    Fixture::new(&ours.server, "Rival", JAKARTA);
    assert_eq!((&before[1]["ledgerBalance"], &before[2]["revenue"]), (&json!(0), &json!(60_000)));
    assert_eq!(sums(&ours.key), before);
}
