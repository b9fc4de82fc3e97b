//! A stored audit entry refers to its message by the English text, so that text must always have a translation.

use std::collections::BTreeSet;

use regex_lite::Regex;

use crate::source_checks::imports::Sources;

/// Every audit message that there has ever been. A line is never removed.
const EVER_STORED: &str = include_str!("audit_messages.txt");

#[test]
fn every_audit_message_is_listed() {
    let message = Regex::new(r#"audit_msg!\(\s*"((?:[^"\\]|\\.)*)""#).unwrap();
    let listed = BTreeSet::from_iter(EVER_STORED.lines());
    let sources = Sources::read();
    let below_web = sources.0.iter().filter(|(module, _)| !module.starts_with(&["web".into()]));
    let used =
        Vec::from_iter(below_web.flat_map(|(_, code)| message.captures_iter(code)).map(|found| found[1].to_owned()));
    let unlisted = Vec::from_iter(used.iter().filter(|text| !listed.contains(text.as_str())));
    assert!(used.len() > 150 && unlisted.is_empty(), "Add to audit_messages.txt: {unlisted:#?}");
}

#[test]
fn a_reworded_audit_message_keeps_its_translation() {
    let catalogues =
        ["locales/id.po", "locales/former/id.po"].map(|file| std::fs::read_to_string(file).unwrap()).concat();
    let lost = Vec::from_iter(EVER_STORED.lines().filter(|text| !catalogues.contains(&format!("\"{text}\"\n"))));
    assert!(lost.is_empty(), "Move their translations to locales/former: {lost:#?}");
}
