//! What each role may do, and is offered.

use super::*;

#[test]
fn each_role_can_do_what_the_table_says_and_no_more() {
    as_each_role(|fixture, person, who| {
        for route in routes().filter(|route| route.who <= Who::Reader) {
            let call = || route.call(person, route.for_fixture(fixture));
            if who > route.who {
                fixture.owner.app.unchanged(call).is(403);
            } else {
                route.expect_success(&call());
            }
        }
    });
}

#[test]
fn pages_offer_only_what_the_role_may_do_and_no_link_is_dead() {
    as_each_role(|_, person, who| {
        let mut seen = BTreeSet::new();
        let mut to_visit = vec!["/dashboard".to_owned()];
        while let Some(path) = to_visit.pop() {
            let page = person.open(&path).is(200);
            person.set_mode("test");
            for action in page.forms().into_iter().map(|form| form.action) {
                let fits = |route: &Route| {
                    let pattern = route.name["POST ".len()..].split('/');
                    let path = action.split('/');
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
            to_visit.extend(links.into_iter().filter(|link| seen.insert(link.clone())));
        }
        assert!(seen.len() > 8);
    });
}

#[test]
fn the_signed_out_are_sent_to_sign_in() {
    let fixture = with_fixture();
    let stranger = fixture.owner.app.visitor();
    for route in routes().filter(|route| route.who != Who::Anyone) {
        let reply = stranger.app.unchanged(|| route.call(&stranger, route.for_fixture(&fixture)));
        assert_eq!(reply.destination(), "/signin", "{}", route.name);
    }
}
