//! Every file in `locales` against the messages in the source.

use std::collections::BTreeSet;

use polib::message::MessageView;
use polib::po_file;
use regex_lite::Regex;

use super::sources::{self, Message};

/// The parts that a translation must keep unchanged: placeholders, tags and other HTML syntax.
fn fixtures(text: &str) -> BTreeSet<&str> {
    static FIXTURE: std::sync::LazyLock<Regex> =
        std::sync::LazyLock::new(|| Regex::new(r#"<[^<>]*>|\{[^{}]*\}|[<>{}&"]"#).unwrap());
    FIXTURE.find_iter(text).map(|found| found.as_str()).collect()
}

/// A message as a `.po` entry, ready to paste.
fn entry(Message { context, text, plural }: &Message) -> String {
    let context = context.as_ref().map(|context| format!("msgctxt {context:?}\n")).unwrap_or_default();
    let rest = plural.as_ref().map_or("msgstr".into(), |plural| format!("msgid_plural {plural:?}\nmsgstr[0]"));
    format!("{context}msgid {text:?}\n{rest} \"\"").replace("\\'", "'")
}

fn faults(file: &str, used: &BTreeSet<Message>) -> Vec<String> {
    let catalogue = po_file::parse_from_reader(file.as_bytes()).unwrap();
    let mut missing = used.clone();
    let mut faults = vec![];
    for found in catalogue.messages() {
        let context = found.msgctxt().map(Into::into);
        let plural = found.msgid_plural().ok().map(Into::into);
        let message = Message { context, text: found.msgid().into(), plural };
        let forms = found.msgstr().map_or_else(|_| found.msgstr_plural().unwrap().clone(), |text| vec![text.into()]);
        let english = [message.text.as_str(), message.plural.as_deref().unwrap_or_default()].concat();
        // A singular may spell its number out.
        let differs = |(index, form): (usize, &String)| {
            fixtures(form) != fixtures(&english)
                && (index + 1 == forms.len() || fixtures(form) != fixtures(&message.text))
        };
        let wanted = if message.plural.is_some() { catalogue.metadata.plural_rules.nplurals } else { 1 };
        let fault = if !missing.remove(&message) {
            "unused"
        } else if forms.len() != wanted || forms.iter().any(String::is_empty) || MessageView::is_fuzzy(found) {
            "untranslated"
        } else if forms.iter().enumerate().any(differs) {
            "other parts or tags"
        } else {
            continue;
        };
        faults.push(format!("# {fault}\n{}", entry(&message)));
    }
    faults.extend(missing.iter().map(|message| format!("# missing\n{}", entry(message))));
    faults
}

#[test]
fn each_catalogue_has_every_message_with_its_parts_and_no_other() {
    let used = sources::messages();
    let files = sources::files("locales");
    assert!(used.len() > 2000 && !files.is_empty());
    for (path, file) in files.into_iter().filter(|(path, _)| !path.contains("former")) {
        let faults = faults(&file, &used);
        assert!(faults.is_empty(), "{path}:\n\n{}\n", faults.join("\n\n"));
    }
}

#[test]
fn the_check_finds_each_kind_of_fault() {
    let used = BTreeSet::from([Message { context: None, text: "Join <b>{name}</b>".into(), plural: None }]);
    let kinds = |entries: &str| {
        let faults = faults(&format!("msgid \"\"\nmsgstr \"Language: id\\n\"\n\n{entries}\n"), &used);
        Vec::from_iter(faults.iter().map(|fault| fault[2..].lines().next().unwrap().to_owned())).join(", ")
    };
    let translated = |text: &str| format!("msgid \"Join <b>{{name}}</b>\"\nmsgstr \"{text}\"");
    assert_eq!(kinds(&translated("Ikuti <b>{name}</b>")), "");
    assert_eq!(kinds("msgid \"Leave\"\nmsgstr \"Keluar\""), "unused, missing");
    assert_eq!(kinds(&translated("")), "untranslated");
    assert_eq!(kinds(&format!("#, fuzzy\n{}", translated("Ikuti <b>{name}</b>"))), "untranslated");
    for wrong in ["Ikuti <b>{nama}</b>", "Ikuti <b></b>", "Ikuti {name}", "<script>Ikuti <b>{name}</b>"] {
        assert_eq!(kinds(&translated(wrong)), "other parts or tags", "{wrong}");
    }
}
