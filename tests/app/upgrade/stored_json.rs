//! A type that is both serialised and deserialised ends up in a database, a cookie or a form. Renaming one of its
//! fields or variants compiles, and then cannot read what is stored. `stored_json.txt` pins those names.

use std::{collections::BTreeSet, fs};

use regex_lite::Regex;

use crate::source_checks::imports::Sources;

const PINNED: &str = "tests/app/upgrade/stored_json.txt";

/// One line for each such type: its name, then its `serde` attributes and the names that its JSON has.
fn stored_types(code: &str) -> Vec<String> {
    let item = Regex::new(r"#\[derive\(([^)]*)\)\]((?:\s*#\[.*\])*)\s*(?:pub\S* )?(?:struct|enum) (\w+)").unwrap();
    let is_stored = |derives: &str| derives.contains("Serialize") && derives.contains("Deserialize");
    let found = item.captures_iter(code).filter(|item| is_stored(&item[1]));
    found
        .map(|item| {
            let attributes = item[2].lines().map(str::trim).filter(|line| line.starts_with("#[serde"));
            let names = json_names(&code[item.get(0).unwrap().end()..]);
            [&item[3]].into_iter().chain(attributes).chain(names).collect::<Vec<_>>().join(" ")
        })
        .collect()
}

/// The braces, `serde` attributes, fields and variants of the definition that `code` starts with.
fn json_names(code: &str) -> Vec<&str> {
    let tokens = Regex::new(r"#\[.*\]|pub(?:\(\w+\))? |\w+|[{}(<>),;]").unwrap();
    let mut names = Vec::new();
    let mut braces = 0;
    let mut brackets = 0;
    let mut expects_name = false;
    for token in tokens.find_iter(code).map(|token| token.as_str()) {
        match token {
            "(" | "<" => brackets += 1,
            ")" | ">" => brackets -= 1,
            _ if token.starts_with("#[serde") => names.push(token),
            _ if brackets > 0 || token.starts_with('#') || token.ends_with(' ') => {}
            ";" if braces == 0 => break,
            "," => expects_name = true,
            "{" => {
                names.push(token);
                braces += 1;
                expects_name = true;
            }
            "}" => {
                names.push(token);
                braces -= 1;
                if braces == 0 {
                    break;
                }
            }
            _ if std::mem::take(&mut expects_name) => names.push(token),
            _ => {}
        }
    }
    names
}

#[test]
fn the_json_of_every_stored_type_keeps_its_names() {
    // The values of forms are serialised only within a request.
    let is_form =
        |module: &[String]| module.len() > 1 && module[0] == "web" && ["forms", "dashboard"].contains(&&*module[1]);
    let sources = Sources::read();
    let found = BTreeSet::from_iter(
        sources.0.iter().filter(|(module, _)| !is_form(module)).flat_map(|(_, code)| stored_types(code)),
    );
    let pinned = BTreeSet::from_iter(fs::read_to_string(PINNED).unwrap().lines().map(String::from));
    let lines = |these: &BTreeSet<String>, those| Vec::from_iter(these.difference(those).cloned()).join("\n");
    assert!(
        found == pinned,
        "Keep each old name with #[serde(rename)], give a new field a default, and then update {PINNED}.\n\
         No longer in the source:\n{}\nNot pinned:\n{}",
        lines(&pinned, &found),
        lines(&found, &pinned)
    );
}

#[test]
fn a_renamed_field_or_variant_would_be_noticed() {
    let code = "#[derive(Serialize, Deserialize)]\n#[serde(untagged)]\npub enum Job<T> {\n Send { pub to: Map<A, B>, at: [u8; 2] },\n\
                #[serde(default)]\n Stop(T, T),\n}\n#[derive(Serialize)]\nstruct Reply { id: u8 }";
    assert_eq!(stored_types(code), ["Job #[serde(untagged)] { Send { to at } #[serde(default)] Stop }"]);
}
