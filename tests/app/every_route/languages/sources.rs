//! Finds the translatable messages in the source, and checks that templates have no other text.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use iso_currency::{Currency, IntoEnumIterator};
use regex_lite::Regex;

const STRING: &str = r#""((?:[^"\\]|\\.)*)""#;
/// The same in every language.
const NAMES: [&str; 4] = ["Plugipay", "Midtrans", "Xendit", "SCIM"];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message {
    pub context: Option<String>,
    pub text: String,
    pub plural: Option<String>,
}

/// The files under a folder, each as its path and its content.
pub fn files(folder: impl AsRef<Path>) -> Vec<(String, String)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: &Path| (path.display().to_string(), fs::read_to_string(path).unwrap());
    paths.flat_map(|path| if path.is_dir() { files(path) } else { vec![read(&path)] }).collect()
}

pub fn messages() -> BTreeSet<Message> {
    let call =
        Regex::new(&format!(r#"^(?:(?:t|say|audit_msg)!\(\s*|" as ){STRING}(?:\s*([|/])\s*{STRING})?"#)).unwrap();
    let mut messages = BTreeSet::new();
    for (_, source) in [files("src"), files("templates")].concat() {
        let code = Vec::from_iter(source.lines().filter(|line| !line.trim().starts_with("//"))).join("\n");
        let starts = ["t!(", "say!(", "audit_msg!(", "\" as "].into_iter().flat_map(|start| code.match_indices(start));
        let starts = starts.filter(|(at, start)| start.starts_with('"') || !code[..*at].ends_with(char::is_alphabetic));
        for found in starts.filter_map(|(at, _)| call.captures(&code[at..])) {
            let part = |index| found.get(index).map(|part| part.as_str().replace("\\\"", "\""));
            messages.insert(match part(2).as_deref() {
                Some("|") => Message { context: part(1), text: part(3).unwrap(), plural: None },
                _ => Message { context: None, text: part(1).unwrap(), plural: part(3) },
            });
        }
    }
    let currencies = Currency::iter().filter(|currency| currency.exponent().is_some());
    messages.extend(currencies.map(|currency| Message {
        context: Some("currency".into()),
        text: currency.name().into(),
        plural: None,
    }));
    messages
}

/// The literal text in a template, which would not be translated.
fn loose_words(template: &str) -> Vec<String> {
    let all = |pattern: &str, text: &str, by: &str| Regex::new(pattern).unwrap().replace_all(text, by).into_owned();
    let jinja = Regex::new(r"(?s)\{\{.*?\}\}|\{%.*?%\}").unwrap();
    let code = jinja.find_iter(template).map(|code| code.as_str());
    let code = all(&format!(r"(t|say|audit_msg)!\(\s*{STRING}(\s*[|/]\s*{STRING})?"), &code.collect::<String>(), "");
    let html = all(r"(?s)\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}", template, "");
    let found = |pattern: &str, text: &str| -> Vec<String> {
        Regex::new(pattern).unwrap().captures_iter(text).map(|found| found[1].to_owned()).collect()
    };
    // A macro can hold attributes that go into a tag elsewhere.
    let text = all(r#"<[^>]*>|[\w-]*="[^"]*"|\brequired\b"#, &html, " ");
    let words = [
        found(r"([A-Za-z]{2,})", &text),
        found(r#"\b(?:aria-label|placeholder|title|alt)=["']([^"']*[A-Za-z][^"']*)"#, &html),
        found(r#"[(,=]\s*"([A-Z][a-z][^"]*)""#, &code),
    ];
    words.concat().into_iter().filter(|word| !NAMES.contains(&word.as_str())).collect()
}

#[test]
fn no_branch_of_any_template_has_words_outside_a_message() {
    for (path, template) in files("templates") {
        assert_eq!(loose_words(&template), Vec::<String>::new(), "{path}");
    }
    let careless = r#"<p title="Why">{% if late %}Overdue{% endif %}{{ say!("Paid") }}{{ ui::empty("None yet") }}</p>"#;
    assert_eq!(loose_words(careless), ["Overdue", "Why", "None yet"]);
}

#[test]
fn the_scripts_take_their_words_from_the_page() {
    let words = Regex::new(r#""([A-Z][a-z]+\b[^"]*)""#).unwrap();
    for (path, script) in files("static/js") {
        let found = Vec::from_iter(words.captures_iter(&script).map(|found| found[1].to_owned()));
        assert!(found.iter().all(|word| ["Enter", "Escape"].contains(&word.as_str())), "{path}: {found:?}");
    }
}
