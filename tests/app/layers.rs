//! Holds the source to the table of modules in docs/architecture.md, which rules out import cycles.

use std::{fs, path::Path};

fn source_of(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| source_of(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap_or_default(),
    }
}

/// The modules that `a::b` or `{a::{b, c}, d}` names: here `a` and `d`.
fn modules_in(path: &str) -> Vec<String> {
    let (mut depth, mut outermost) = (0, String::new());
    for character in path.chars() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        if depth == 0 && !(character.is_alphanumeric() || character == '_') {
            break;
        }
        outermost.extend((depth <= 1 && character != '{').then_some(character));
    }
    let names = outermost.split(',').map(|item| item.split("::").next().unwrap().trim().to_owned());
    names.filter(|name| !name.is_empty()).collect()
}

#[test]
fn a_module_imports_only_from_the_rows_below_it() {
    let manual = fs::read_to_string("docs/architecture.md").unwrap();
    let table = manual.split("\n## ").find(|section| section.starts_with("Modules")).unwrap();
    let cells = table.lines().filter(|line| line.starts_with("| `")).map(|line| line.split('|').nth(1).unwrap());
    let rows: Vec<Vec<_>> = cells.map(|cell| cell.split('`').skip(1).step_by(2).collect()).collect();
    assert_eq!(rows.concat().len(), fs::read_to_string("src/lib.rs").unwrap().matches("\nmod ").count());
    for (index, row) in rows.iter().enumerate() {
        let below = rows[index + 1..].concat();
        for &module in row {
            let source = source_of(&Path::new("src").join(module));
            for used in source.split("crate::").skip(1).flat_map(modules_in) {
                assert!(used == module || below.contains(&used.as_str()), "{module} imports {used}");
            }
            assert!(module != "web" || !source.contains("diesel"), "web uses diesel");
            assert!(["web", "cli"].contains(&module) || !source.contains("actix"), "{module} uses actix");
        }
    }
}
