//! Every route, against every rule that all routes share.

mod api;
mod cost;
mod pseudo;
mod scim;
pub mod stock;
mod table;

use std::collections::BTreeSet;

use stock::Stock;
use table::{PAGES, Who};

use crate::{support::*, upgrade::interface};

/// It has neither a session nor a key. The tests of providers cover it.
const CALLBACKS: &str = "POST /callbacks/{provider}";
const ROLES: [(Who, &str); 4] =
    [(Who::Owner, "owner"), (Who::Admin, "admin"), (Who::Member, "member"), (Who::Reader, "read_only")];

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
        let value =
            |value: &str| value.strip_prefix('{').map_or(value.into(), |object| id_of(object.trim_end_matches('}')));
        Form { action: path.join("/"), fields: fields.map(|(name, given)| (name.into(), value(given))).collect() }
    }

    #[track_caller]
    fn expect_success(self, page: &Page) {
        // These depend on more than the role, and have tests of their own.
        let may_conflict =
            ["/transfer/", "/leave", "/managed", "/sessions"].iter().any(|part| self.name.contains(part));
        assert!(
            matches!(page.status, 200 | 303) || (may_conflict && page.status == 409),
            "{}: {}",
            self.name,
            page.text()
        );
    }

    fn for_stock(self, stock: &Stock) -> Form {
        self.fill(|object| stock.id(object).into())
    }

    fn call(self, browser: &Browser, input: Form) -> Page {
        if self.objects == "payout" {
            // Test mode, which the sweep is in, has none.
            browser.set_mode("live");
            let page = browser.get(&input.action);
            browser.set_mode("test");
            page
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

fn stocked() -> Stock {
    Stock::new(&Stock::server(), "Acme", JAKARTA)
}

fn as_each_role(check: impl Fn(&Stock, &Browser, Who)) {
    for (who, role) in ROLES {
        let stock = stocked();
        let hired = (who != Who::Owner).then(|| stock.hire(role));
        check(&stock, hired.as_ref().unwrap_or(&stock.owner), who);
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
    let served = BTreeSet::from_iter(plugipay::TestServer::routes());
    assert_eq!(served.symmetric_difference(&known).collect::<Vec<_>>(), Vec::<&String>::new());
}

#[test]
fn each_role_can_do_what_the_table_says_and_no_more() {
    as_each_role(|stock, person, who| {
        for route in routes().filter(|route| route.who <= Who::Reader) {
            let call = || route.call(person, route.for_stock(stock));
            if who > route.who {
                stock.owner.app.unchanged(call).is(403);
            } else {
                route.expect_success(&call());
            }
        }
    });
}

#[test]
fn every_released_form_acts_with_its_released_fields_alone() {
    let (stock, released) = (stocked(), interface::released());
    for route in workspace_posts() {
        let form = with_hidden_fields(&stock.owner, route.for_stock(&stock));
        if let Some(form) = interface::as_released(&released, route.name, form) {
            route.expect_success(&stock.owner.send(&form));
        }
    }
}

#[test]
fn pages_offer_only_what_the_role_may_do_and_no_link_is_dead() {
    as_each_role(|_, person, who| {
        let (mut seen, mut to_visit) = (BTreeSet::new(), vec!["/dashboard".to_owned()]);
        while let Some(path) = to_visit.pop() {
            let page = person.open(&path).is(200);
            person.set_mode("test");
            for action in page.forms().into_iter().map(|form| form.action) {
                let fits = |route: &Route| {
                    let (pattern, path) = (route.name["POST ".len()..].split('/'), action.split('/'));
                    pattern.clone().count() == path.clone().count()
                        && pattern.zip(path).all(|(own, part)| own == part || own.starts_with('{'))
                };
                let route = routes()
                    .filter(|route| route.is_post())
                    .find(fits)
                    .unwrap_or_else(|| panic!("{path} posts to {action}"));
                assert!(
                    who <= route.who || page.texts(&format!("form[action='{action}'] button")).is_empty(),
                    "{path} offers {action}"
                );
            }
            let links = page.attributes("a[href^='/']:not([href^='/api'])", "href");
            // A link can lead into live mode, and an object that is named there is found only there.
            let in_its_mode = |link: String| match link.strip_prefix("/dashboard") {
                Some(rest) if path.ends_with("mode=live") && rest.contains('_') && !rest.contains('?') => {
                    format!("/w/acme{rest}?mode=live")
                }
                _ => link,
            };
            to_visit.extend(links.into_iter().map(in_its_mode).filter(|link| seen.insert(link.clone())));
        }
        assert!(seen.len() > 8);
    });
}

#[test]
fn another_workspaces_id_is_answered_like_one_that_never_was() {
    as_each_role(|ours, person, who| {
        let theirs = Stock::new(&ours.server, "Rival", JAKARTA);
        for route in routes() {
            for foreign in route.named_objects().filter(|object| !["token", "page", "kind", "issuer"].contains(object))
            {
                let call = |id: String| {
                    route.call(
                        person,
                        route.fill(|object| if object == foreign { id.clone() } else { ours.id(object).into() }),
                    )
                };
                let (real, fake) =
                    person.app.unchanged(|| (call(theirs.id(foreign).into()), call(never_made(theirs.id(foreign)))));
                assert_eq!((real.status, real.text()), (fake.status, fake.text()), "{}", route.name);
                let is_typed_confirmation = route.name.ends_with("/archive") && foreign == "slug";
                assert!(
                    real.status == 404 || who > route.who || is_typed_confirmation,
                    "{} with their {foreign}: {}",
                    route.name,
                    real.status
                );
            }
        }
    });
}

#[test]
fn every_objects_page_shows_its_own_history() {
    let stock = stocked();
    stock.owner.act(&format!("/dashboard/webhooks/deliveries/{}/retry", stock.id("delivery")), &[]);
    let pages = routes().filter(|route| route.name.starts_with("GET /dashboard") && route.name.ends_with("{id}"));
    for route in pages {
        let links = route.call(&stock.owner, route.for_stock(&stock)).attributes(".card > header > a", "href");
        assert!(
            links.iter().any(|link| link.contains(&format!("object={}", stock.id(route.objects)))),
            "{}",
            route.name
        );
    }
}

#[test]
fn a_test_object_is_not_found_in_live_mode() {
    let stock = stocked();
    let owner = &stock.owner;
    owner.act("/dashboard/activation/go-live", &[]);
    let has_mode = |object: &str| {
        stock.id(object).contains('_')
            && !["workspace", "teammate", "fee_invoice", "payout"].contains(&object)
            && !["invitation", "request", "scim", "live"].iter().any(|part| object.contains(part))
    };
    for route in routes().filter(|route| route.who <= Who::Reader && route.objects != "payout") {
        let call = || route.call(owner, route.for_stock(&stock));
        if route.named_objects().any(has_mode) {
            assert_eq!(owner.app.unchanged(call).status, 404, "{}", route.name);
        } else if !route.is_post()
            && !["audit-log", ".zip"].iter().any(|of_both_modes| route.name.contains(of_both_modes))
        {
            let page = owner.follow(call());
            assert!(
                stock.ids.iter().all(|(object, id)| !has_mode(object) || !page.body.contains(id)),
                "{}",
                route.name
            );
        }
    }
}

#[test]
fn no_page_shows_another_workspaces_data_even_to_a_member_of_both() {
    let ours = stocked();
    let theirs = Stock::new(&ours.server, "Rival", JAKARTA);
    ours.owner.join(&theirs.owner, "admin");
    ours.owner.switch_to(ours.id("workspace"));
    for route in routes().filter(|route| !route.is_post()) {
        let page = ours.owner.follow(route.call(&ours.owner, route.for_stock(&ours)));
        let lists = ["/dashboard/workspaces", "/dashboard/account/export.json", "/dashboard/account/delete"];
        let is_list_of_workspaces = lists.iter().any(|list| page.path.starts_with(list));
        assert!(is_list_of_workspaces || !page.text().to_lowercase().contains("rival"), "{}", route.name);
        let mut their_ids = theirs.ids.iter().filter(|(object, id)| **object != "workspace" && id.contains('_'));
        assert!(their_ids.all(|(_, id)| !page.body.contains(id)), "{}", route.name);
    }
}

#[test]
fn every_post_needs_the_token_of_its_own_session() {
    let stock = stocked();
    let foreign = stock.owner.app.visitor().form("", &[]);
    for route in routes().filter(|route| route.is_post()) {
        let form = with_hidden_fields(&stock.owner, route.for_stock(&stock));
        for forged in [form.clone().without("_csrf"), form.with(&[("_csrf", foreign.get("_csrf"))])] {
            stock.owner.app.unchanged(|| stock.owner.send(&forged)).is(403).says("cannot be accepted");
        }
    }
}

#[test]
fn no_form_acts_for_the_next_person_in_that_browser() {
    let stock = stocked();
    let mut shared = stock.hire("admin");
    let posts = routes().filter(|route| route.is_post() && (route.who != Who::Anyone || route.name == "POST /signout"));
    let forms: Vec<_> = posts.map(|route| with_hidden_fields(&shared, route.for_stock(&stock))).collect();
    shared.act("/signout", &[]);
    shared.email = stock.owner.email.clone();
    shared.sign_in();
    shared.set_mode("test");
    shared.app.unchanged(|| forms.iter().for_each(|form| drop(shared.send(form).is(403).says("Nothing was saved"))));
    shared.get("/dashboard").is(200);
}

#[test]
fn every_workspace_form_is_held_after_a_switch() {
    let stock = stocked();
    let posts = workspace_posts().filter(|route| !route.name.ends_with("/restore"));
    let forms: Vec<_> = posts.map(|route| with_hidden_fields(&stock.owner, route.for_stock(&stock))).collect();
    stock.owner.app.unchanged(|| {
        for form in &forms {
            stock.owner.send(&form.clone().with(&[("_mode", "live")])).is(409).says("Switch back and save");
            stock.owner.send(&form.clone().without("_workspace")).is(400);
        }
    });
    stock.owner.create_workspace("Beta");
    stock.owner.app.unchanged(|| {
        for form in &forms {
            let shown =
                stock.owner.send(form).is(409).says("Switch back and save").texts("main dt, main dd, main label");
            assert!(shown.iter().all(|text| !text.contains('_')), "a code or an id is shown: {shown:?}");
        }
    });
}

#[test]
fn every_workspace_form_sent_twice_acts_once() {
    let stock = stocked();
    for route in workspace_posts() {
        let form = with_hidden_fields(&stock.owner, route.for_stock(&stock));
        let first = stock.owner.send(&form);
        // The browser sent both before it had the first reply, which may have moved it to another mode.
        let second = stock.owner.app.unchanged(|| stock.owner.send(&form.with(&[("_switch_back", "on")])));
        assert_eq!(
            (first.status, first.header("location")),
            (second.status, second.header("location")),
            "{}",
            route.name
        );
    }
}

#[test]
fn an_archived_workspace_can_be_read_and_not_changed() {
    let stock = stocked();
    stock.owner.archive("acme");
    for route in routes().filter(|route| route.who <= Who::Reader && !route.name.ends_with("/restore")) {
        let call = || route.call(&stock.owner, route.for_stock(&stock));
        if (route.who < Who::Reader && !route.name.ends_with(".zip")) || route.is_post() {
            stock.owner.app.unchanged(call).is(409).says("workspace_archived");
        } else {
            stock.owner.follow(call()).is(200);
        }
    }
}

#[test]
fn a_member_without_a_required_second_factor_reaches_nothing_of_the_workspace() {
    let stock = stocked();
    let admin = stock.hire("admin");
    crate::second_factor::turn_on(&stock.owner);
    stock.owner.act("/dashboard/settings/workspace/second-factor", &[("required", "on")]);
    every_route_leads_to("/dashboard/account/two-factor", &stock, &admin);
}

#[test]
fn a_member_who_has_not_passed_the_gate_reaches_nothing_of_the_workspace() {
    let stock = stocked();
    let admin = stock.hire("admin");
    stock.owner.secure("sso/require", &[]);
    every_route_leads_to("/dashboard/sso", &stock, &admin);
    stock.owner.app.advance(days(1));
    every_route_leads_to("/dashboard/sso", &stock, &stock.owner);
}

fn every_route_leads_to(page: &str, stock: &Stock, person: &Browser) {
    let is_a_way_out = |route: &Route| ["/team/leave", "/transfer/cancel"].iter().any(|end| route.name.ends_with(end));
    person.app.unchanged(|| {
        for route in routes().filter(|route| route.who <= Who::Reader && !is_a_way_out(route)) {
            let reply = route.call(person, route.for_stock(stock));
            assert_eq!(reply.header("location").split('?').next(), Some(page), "{}", route.name);
        }
    });
}

#[test]
fn the_signed_out_are_sent_to_sign_in() {
    let stock = stocked();
    let stranger = stock.owner.app.visitor();
    for route in routes().filter(|route| route.who != Who::Anyone) {
        let reply = stranger.app.unchanged(|| route.call(&stranger, route.for_stock(&stock)));
        assert_eq!(reply.header("location"), "/signin", "{}", route.name);
    }
}

#[test]
fn junk_in_any_field_is_never_a_fault_and_a_refusal_saves_nothing() {
    let stock = stocked();
    let junk =
        ["", "\0", "'\"><script>alert(1)</script>", "-99999999999999999999999", "9999-12-31", &"長".repeat(2500)];
    for route in routes().filter(|route| !["/signout", "/leave"].iter().any(|end| route.name.ends_with(end))) {
        let good = route.for_stock(&stock);
        for ((name, _), junk) in good.fields.iter().flat_map(|field| junk.map(|junk| (field, junk))) {
            let entries = stock.owner.app.rows(JAKARTA, "workspaces");
            // Junk can be a good password, and signing up with it must not replace the Owner's sign-in.
            let stranger = stock.owner.app.visitor();
            let page = route.call(
                if route.who == Who::Anyone { &stranger } else { &stock.owner },
                good.clone().with(&[(name, junk)]),
            );
            assert!(
                page.status < 500
                    && !(page.header("content-type").contains("html") && page.body.contains("<script>alert")),
                "{} with {name}={junk:.30}",
                route.name
            );
            assert!(
                page.status < 400 || entries == stock.owner.app.rows(JAKARTA, "workspaces"),
                "{} with {name}={junk:.30}",
                route.name
            );
            stock.owner.switch_to(stock.id("workspace"));
        }
    }
}

#[test]
fn the_sql_guard_catches_a_statement_without_its_workspace() {
    for bad in [
        "SELECT `invitations`.`workspace_id` FROM `invitations` WHERE (`invitations`.`id` = ?)",
        "UPDATE \"workspaces\" SET \"name\" = $1",
        "DELETE FROM memberships",
    ] {
        assert!(sql_guard::fault_in(bad).is_some(), "{bad}");
    }
    assert_eq!(sql_guard::fault_in("DELETE FROM `invitations` WHERE (`invitations`.`workspace_id` = ?)"), None);
}
