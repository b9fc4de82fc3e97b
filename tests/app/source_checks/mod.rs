//! Holds the source to the tables of modules in docs/architecture.md, and keeps import cycles out.

pub mod imports;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
};

use imports::{Module, Sources};

/// The names in the first column of the table under that heading, row by row.
fn floors(heading: &str) -> Vec<Vec<String>> {
    let manual = fs::read_to_string("docs/architecture.md").unwrap();
    let table =
        manual.split("\n#").find(|section| section.trim_start_matches(['#', ' ']).starts_with(heading)).unwrap();
    let cells = table.lines().filter(|line| line.starts_with("| `")).map(|line| line.split('|').nth(1).unwrap());
    cells.map(|cell| cell.split('`').skip(1).step_by(2).map(String::from).collect()).collect()
}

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
fn a_module_imports_only_from_the_rows_below_it() {
    let sources = Sources::read();
    for (heading, parent) in [("Modules", vec![]), ("Inside `web`", vec!["web".to_owned()])] {
        let (rows, graph) = (floors(heading), graph(&sources, &parent));
        assert_eq!(BTreeSet::from_iter(rows.concat()), graph.keys().cloned().collect());
        for (index, row) in rows.iter().enumerate() {
            for (module, used) in row.iter().flat_map(|module| graph[module].iter().map(move |used| (module, used))) {
                assert!(rows[index + 1..].concat().contains(used), "{module} imports {used}");
            }
        }
    }
}

#[test]
fn diesel_stays_below_web_and_actix_does_not() {
    for (module, source) in Sources::read().0.iter().filter(|(module, _)| !module.is_empty()) {
        assert!(module[0] != "web" || !source.contains("diesel"), "{module:?} uses diesel");
        assert!(["web", "cli"].contains(&&*module[0]) || !source.contains("actix"), "{module:?} uses actix");
    }
}

/// A folder is one noun, so its files may use its `mod.rs`. They may not use each other in a circle.
#[test]
fn no_files_or_folders_import_each_other_in_a_circle() {
    let (sources, mut circles) = (Sources::read(), Vec::new());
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
    let imports = Sources::read().imports_of(&vec!["team".into(), "members".into()]);
    assert!(imports.contains(&vec!["workspaces".into(), "view".into()]), "{imports:?}");
}
