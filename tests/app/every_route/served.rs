//! The routes that the server has. actix cannot list them, so those of pages are read from the source.

use std::collections::{BTreeMap, BTreeSet};

use regex_lite::Regex;

use crate::source_checks::imports::Sources;
use std::sync::LazyLock;

/// The files that may register a route in any other way: the API and SCIM, which list their own, and the server, which
/// has only the health checks and the assets.
const OTHER_ROUTERS: &[&str] = &["web::api", "web::api::operation", "web::scim", "web::server", "web::http::adapter"];

/// Each as its method and pattern, such as `GET /dashboard/team`.
pub fn served_routes() -> &'static BTreeSet<String> {
    static ROUTES: LazyLock<BTreeSet<String>> = LazyLock::new(read_routes);
    &ROUTES
}

fn read_routes() -> BTreeSet<String> {
    let declared = std::fs::read_to_string("src/types/paths/pages.rs").unwrap();
    let constant = Regex::new(r#"const (\w+): &str =\s*"(.*)";"#).unwrap();
    let paths =
        BTreeMap::from_iter(constant.captures_iter(&declared).map(|found| (found[1].to_owned(), found[2].to_owned())));
    let registration = Regex::new(r"\.(?:route|service|default_service)\(").unwrap();
    let page = Regex::new(
        r"\.(?:route\(paths::(\w+),|service\(upload\(paths::(\w+),\w+\)\.route\()(get|download|post|post_form)\(",
    )
    .unwrap();

    let mut served = BTreeSet::from_iter(plugipay::TestServer::api_and_scim_routes());
    for (module, source) in Sources::read()
        .0
        .iter()
        .filter(|(module, _)| module.starts_with(&["web".into()]) && !OTHER_ROUTERS.contains(&&*module.join("::")))
    {
        let code = source.split_whitespace().collect::<String>();
        for found in page.captures_iter(&code) {
            let method = if found[3].starts_with("post") { "POST" } else { "GET" };
            served.insert(format!("{method} {}", paths[found.get(1).or(found.get(2)).unwrap().as_str()]));
        }
        assert!(!registration.is_match(&page.replace_all(&code, "")), "{module:?} has a route that cannot be read");
    }
    served
}
