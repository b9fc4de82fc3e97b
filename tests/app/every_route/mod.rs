//! Every route, against every rule that all routes share.

mod addresses;
mod api;
mod api_table;
mod boundary;
mod cost;
mod edits;
pub mod fixture;
mod forms;
pub mod input;
pub mod languages;
mod pseudo;
mod requirements;
mod roles;
mod scim;
mod served;
mod table;

use std::collections::BTreeSet;

use fixture::Fixture;
use table::{PAGES, Who};

use crate::support::*;
use crate::upgrade::interface;

/// This route has neither a session nor a key. The gateway tests cover it.
const CALLBACKS: &str = "POST /callbacks/{provider}";
const ROLES: [(Who, &str); 4] =
    [(Who::Owner, "owner"), (Who::Admin, "admin"), (Who::Member, "member"), (Who::Reader, "read_only")];

pub use served::served_routes;

#[derive(Clone, Copy)]
struct Route {
    name: &'static str,
    who: Who,
    objects: &'static str,
    input: &'static str,
}

fn routes() -> impl Iterator<Item = Route> {
    PAGES.iter().map(|&(name, who, objects, input)| Route { name, who, objects, input })
}

fn workspace_posts() -> impl Iterator<Item = Route> {
    routes().filter(|route| route.is_post() && route.who <= Who::Reader)
}

impl Route {
    fn is_post(self) -> bool {
        self.name.starts_with("POST")
    }

    /// Every object that the route names, in its path or in a field.
    fn named_objects(self) -> impl Iterator<Item = &'static str> {
        self.objects.split_whitespace().chain(self.input.split('{').skip(1).map(|rest| rest.split('}').next().unwrap()))
    }

    /// Its path and fields, with `id_of` filling in the objects.
    fn fill(self, id_of: impl Fn(&str) -> String) -> Form {
        let mut objects = self.objects.split_whitespace();
        let segments = self.name.split_once(' ').unwrap().1.split('/');
        let path: Vec<_> = segments
            .map(|part| if part.starts_with('{') { id_of(objects.next().unwrap()) } else { part.into() })
            .collect();
        let fields = self.input.split('&').filter_map(|pair| pair.split_once('='));
        let value = |value: &str| {
            value.strip_prefix('{').map_or(value.replace("%7B", "{"), |object| id_of(object.trim_end_matches('}')))
        };
        Form { action: path.join("/"), fields: fields.map(|(name, given)| (name.into(), value(given))).collect() }
    }

    #[track_caller]
    fn expect_success(self, page: &Page) {
        // These depend on more than the role, and have tests of their own.
        let may_conflict = ["/transfer/", "/leave", "/managed", "/sessions", "/replace", "/setup/apply"]
            .iter()
            .any(|part| self.name.contains(part));
        assert!(
            matches!(page.status, 200 | 303) || (may_conflict && page.status == 409),
            "{}: {}",
            self.name,
            page.text()
        );
    }

    fn for_fixture(self, fixture: &Fixture) -> Form {
        self.fill(|object| fixture.id(object).into())
    }

    fn call(self, browser: &Browser, input: Form) -> Page {
        if self.objects == "payout" {
            // The sweep runs in test mode, and this object exists only in live mode. A prefetch leaves the mode as it is.
            browser.request("GET", &format!("{}?mode=live", input.action), &[("sec-purpose", "prefetch")], "")
        } else if self.is_post() {
            browser.send(&with_hidden_fields(browser, input))
        } else {
            browser.get(&format!("{}?{}", input.action, input.encode()))
        }
    }
}

fn with_hidden_fields(browser: &Browser, mut form: Form) -> Form {
    form.fields.extend(browser.form("", &[]).fields);
    form
}

fn with_fixture() -> Fixture {
    Fixture::new(&Fixture::server(), "Acme", JAKARTA)
}

fn as_each_role(check: impl Fn(&Fixture, &Browser, Who)) {
    for (who, role) in ROLES {
        let fixture = with_fixture();
        let hired = (who != Who::Owner).then(|| fixture.add_member(role));
        check(&fixture, hired.as_ref().unwrap_or(&fixture.owner), who);
    }
}

/// The id with its time kept and its random part replaced.
pub fn never_made(id: &str) -> String {
    if id.contains('_') { format!("{}{}", &id[..id.len() - 16], "0".repeat(16)) } else { "never-made".into() }
}

#[test]
fn the_sweep_knows_every_route() {
    let known: BTreeSet<_> = routes()
        .map(|route| route.name.to_owned())
        .chain(api::route_names())
        .chain(scim::route_names())
        .chain([CALLBACKS.into()])
        .collect();
    let served = served_routes();
    assert_eq!(served.symmetric_difference(&known).collect::<Vec<_>>(), Vec::<&String>::new());
}

#[test]
fn every_objects_page_shows_its_own_history() {
    let fixture = with_fixture();
    fixture.owner.act(&format!("/dashboard/webhooks/deliveries/{}/retry", fixture.id("delivery")), &[]);
    let pages = routes().filter(|route| route.name.starts_with("GET /dashboard") && route.name.ends_with("{id}"));
    // An event never changes, so it has no history.
    for route in pages.filter(|route| route.objects != "event") {
        let links = route.call(&fixture.owner, route.for_fixture(&fixture)).links(".card > header > a");
        assert!(
            links.iter().any(|link| link.contains(&format!("object={}", fixture.id(route.objects)))),
            "{}",
            route.name
        );
    }
}
