//! Rules about the source itself: which module may import which, and what `web` may call.

pub mod imports;

use std::collections::{BTreeMap, BTreeSet};

use imports::{Module, Sources};

/// Each folder with its modules, from the highest to the lowest. A module imports only from those after it.
const LAYERS: &[(&str, &str)] = &[
    ("", "cli web worker workflows commerce tenancy identity infra types"),
    ("workflows", "upgrade operator data_export scim lifecycle setup buyer_data"),
    ("commerce", "reports imports billing subscriptions payments ledger customers brand webhooks gateways"),
    ("tenancy", "sso team approvals workspaces"),
    ("infra", "jobs mail http_client platform db rate_limit metrics config files print"),
    ("types", "paths values error i18n"),
    (
        "web",
        "server dashboard account hosted api scim prelude reauthentication auth layout browser forms http session fields",
    ),
];

/// The functions that create a scope without a member, key or link, or that write without going through a business
/// rule.
const FORBIDDEN_IN_WEB: &[&str] = &[
    "Scope::of_system",
    "Scope::of_operator",
    "Scope::for_each",
    ".as_system(",
    ".as_operator(",
    "charges::find",
    "scope.write",
    ".write(Action",
    ".write_reauthenticated(",
    ".write_for_maintenance(",
];

/// For each child of `parent`, the other children that it imports from.
fn graph(sources: &Sources, parent: &[String]) -> BTreeMap<String, BTreeSet<String>> {
    let child = |module: &Module| module.strip_prefix(parent)?.first().cloned();
    let mut graph = BTreeMap::<_, BTreeSet<_>>::new();
    for (module, from) in sources.0.keys().filter_map(|module| Some((module, child(module)?))) {
        let others = sources.imports_of(module).iter().filter_map(child).filter(|to| *to != from).collect::<Vec<_>>();
        graph.entry(from).or_default().extend(others);
    }
    graph
}

#[test]
fn a_module_imports_only_from_the_layers_below_it() {
    let sources = Sources::read();
    for (folder, modules) in LAYERS {
        let order = Vec::from_iter(modules.split(' ').map(String::from));
        let graph = graph(&sources, &Vec::from_iter(folder.split_terminator('/').map(String::from)));
        assert_eq!(BTreeSet::from_iter(&order), graph.keys().collect());
        for (index, module) in order.iter().enumerate() {
            for used in &graph[module] {
                assert!(order[index + 1..].contains(used), "{module} imports {used}");
            }
        }
    }
}

#[test]
fn web_cannot_get_round_the_access_checks() {
    for (module, source) in
        Sources::read().0.iter().filter(|(module, _)| module.first().is_some_and(|top| top == "web"))
    {
        let code = source.split_whitespace().collect::<String>();
        for call in FORBIDDEN_IN_WEB {
            assert!(!code.contains(call), "{module:?} calls {call}");
        }
    }
}

#[test]
fn handlers_read_their_input_through_types_and_spell_no_path() {
    let is_handlers = |module: &Module| {
        module.len() > 1 && module[0] == "web" && ["dashboard", "account", "hosted"].contains(&&*module[1])
    };
    for (module, source) in
        Sources::read().0.iter().filter(|(module, _)| is_handlers(module) && module.last().unwrap() != "helpers")
    {
        let code = source.split_whitespace().collect::<String>();
        for raw in ["body.fields", "request().query", "\"/dashboard"] {
            assert!(!code.contains(raw), "{module:?} has {raw}");
        }
    }
}

#[test]
fn every_folder_says_what_it_is_for() {
    let sources = Sources::read();
    let folders = BTreeSet::from_iter(
        sources.0.keys().filter(|module| module.len() > 1).map(|module| module[..module.len() - 1].join("/")),
    );
    for folder in folders {
        assert!(std::fs::read_to_string(format!("src/{folder}/mod.rs")).unwrap().starts_with("//! "), "{folder}");
    }
}

#[test]
fn diesel_stays_below_web_and_actix_does_not() {
    for (module, source) in Sources::read().0.iter().filter(|(module, _)| !module.is_empty()) {
        assert!(module[0] != "web" || !source.contains("diesel"), "{module:?} uses diesel");
        assert!(["web", "cli"].contains(&&*module[0]) || !source.contains("actix"), "{module:?} uses actix");
    }
}

/// Files may import their folder's `mod.rs`, but may not import each other in a cycle.
#[test]
fn no_files_or_folders_import_each_other_in_a_circle() {
    let sources = Sources::read();
    let mut circles = Vec::new();
    for parent in sources.0.keys() {
        let mut left = graph(&sources, parent);
        let is_on_a_circle = |left: &BTreeMap<String, BTreeSet<String>>, name: &String| {
            left[name].iter().any(|used| left.contains_key(used)) && left.values().any(|used| used.contains(name))
        };
        while let Some(free) = left.keys().find(|name| !is_on_a_circle(&left, name)).cloned() {
            left.remove(&free);
        }
        circles.extend((!left.is_empty()).then(|| format!("in {}: {left:?}", parent.join("::"))));
    }
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn an_import_is_followed_through_re_exports_to_its_file() {
    let imports = Sources::read().imports_of(&vec!["tenancy".into(), "team".into(), "members".into()]);
    assert!(imports.contains(&vec!["tenancy".into(), "workspaces".into(), "view".into()]), "{imports:?}");
}
