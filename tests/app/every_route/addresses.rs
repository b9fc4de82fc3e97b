//! Every link, redirect and download in a workspace names it.

use super::{Route, routes, with_fixture, workspace_posts};

const COOKIE: &str = "plugipay_active_workspace";

fn dashboard_gets() -> impl Iterator<Item = Route> {
    routes().filter(|route| route.name.starts_with("GET /dashboard"))
}

#[track_caller]
fn assert_named(address: &str, found_in: &str) {
    let is_named = address.starts_with("/w/") && address.matches("mode=").count() == 1;
    // These two list all of the user's workspaces. Their links keep the mode that was last used in each.
    let is_elsewhere =
        address.starts_with("/w/") && ["/account/delete", "/archived"].iter().any(|page| found_in.ends_with(page));
    let is_outside = !["/w/", "/dashboard", "?"].iter().any(|start| address.starts_with(start));
    assert!(is_named || is_elsewhere || is_outside, "{found_in} has {address}");
}

#[test]
fn every_link_and_filter_names_its_workspace_and_mode() {
    let fixture = with_fixture();
    let mut links = 0;
    for route in dashboard_gets() {
        let page = route.call(&fixture.owner, route.for_fixture(&fixture));
        let filter = "form:not([method=post])";
        let addresses = [
            page.attributes("a", "href"),
            page.attributes(filter, "action"),
            page.attributes(&format!("{filter} [formaction]"), "formaction"),
            page.attributes("[data-picker]", "data-picker"),
            vec![page.header("location").into()],
        ];
        addresses.iter().flatten().for_each(|address| assert_named(address, route.name));
        links += addresses[0].len();
        let complete = format!("{filter}[action]:has(input[name=mode])");
        assert_eq!(page.texts(filter).len(), page.texts(&complete).len(), "{}", route.name);
    }
    assert!(links > 1000);
}

#[test]
fn every_redirect_after_a_form_names_its_workspace_and_mode() {
    let fixture = with_fixture();
    for route in workspace_posts() {
        let page = route.call(&fixture.owner, route.for_fixture(&fixture));
        assert_named(page.header("location"), route.name);
    }
}

#[test]
fn a_named_page_switches_and_a_download_or_a_prefetch_does_not() {
    let fixture = with_fixture();
    let owner = &fixture.owner;
    let acme = owner.workspace();
    let other = owner.create_workspace("Other");
    for route in dashboard_gets() {
        let input = route.for_fixture(&fixture);
        let mode = if route.objects == "payout" { "live" } else { "test" };
        let address = format!("{}?{}&mode={mode}", input.action.replace("/dashboard", "/w/acme"), input.encode());
        owner.switch_to(&other);

        let prefetched = owner.request("GET", &address, &[("sec-purpose", "prefetch")], "");
        assert!(matches!(prefetched.status, 200 | 303), "{address}");
        assert_eq!(prefetched.header("set-cookie"), "", "{address}");

        let opened = owner.get(&address);
        if route.name.contains('.') {
            let file = opened.is(200).header("content-disposition").to_owned();
            assert!(file.contains("acme-") || file.contains("account.json"), "{address}: {file}");
            assert_eq!(owner.cookie(COOKIE), other, "{address}");
        } else {
            assert_eq!(opened.is(303).header("location"), address);
            assert_eq!(owner.cookie(COOKIE), acme, "{address}");
            assert_eq!(owner.get(&address).status, prefetched.status, "{address}");
        }
    }
}
