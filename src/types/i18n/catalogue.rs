//! The translations in `locales/`. Each file is parsed on first use.

use std::collections::HashMap;
use std::sync::LazyLock;

use polib::message::MessageView;
use polib::po_file;

use super::{Language, pseudo};

const INDONESIAN_PO: &str = include_str!("../../../locales/id.po");

/// The translations of audit messages that have since been reworded. Stored entries still refer to them.
const FORMER_INDONESIAN_PO: &str = include_str!("../../../locales/former/id.po");

struct Catalogue {
    /// Each message id's translations, one for each plural form.
    forms: HashMap<String, Vec<String>>,
    /// Picks the plural form for a count, following the file's `Plural-Forms` header.
    plural_index: fn(u64) -> usize,
}

fn catalogue(language: Language) -> Option<&'static Catalogue> {
    static INDONESIAN: LazyLock<Catalogue> = LazyLock::new(|| Catalogue {
        forms: [FORMER_INDONESIAN_PO, INDONESIAN_PO].into_iter().flat_map(parse_po).collect(),
        plural_index: |_| 0,
    });
    static PSEUDO: LazyLock<Catalogue> = LazyLock::new(|| {
        let accented = |id: &String| {
            let (one, many) = english_forms(id);
            (id.clone(), [one].into_iter().chain(many).map(pseudo::accented).collect())
        };
        Catalogue { forms: INDONESIAN.forms.keys().map(accented).collect(), plural_index: english_plural_index }
    });
    match language {
        Language::English => None,
        Language::Indonesian => Some(&INDONESIAN),
        Language::Pseudo => Some(&PSEUDO),
    }
}

/// Translates a message that has no context and no arguments into the current language.
pub fn translate_static(text: &'static str) -> &'static str {
    translation(text, 1).unwrap_or(text)
}

/// The translated text with its placeholders. A stored message that is no longer in the catalogue keeps its English.
pub(super) fn pattern(id: &str, count: u64) -> &str {
    translation(id, count).unwrap_or_else(|| {
        let (one, many) = english_forms(id);
        many.filter(|_| english_plural_index(count) == 1).unwrap_or(one)
    })
}

fn translation(id: &str, count: u64) -> Option<&'static str> {
    let catalogue = catalogue(Language::current())?;
    let forms = catalogue.forms.get(id)?;
    forms.get((catalogue.plural_index)(count)).or(forms.first()).map(String::as_str)
}

/// The English singular of a message id, and its plural if there is one.
fn english_forms(id: &str) -> (&str, Option<&str>) {
    // In a gettext id, byte 4 ends the context and byte 0 separates the singular from the plural.
    let text = split_at_byte(id, 4).map_or(id, |(_, text)| text);
    split_at_byte(text, 0).map_or((text, None), |(one, many)| (one, Some(many)))
}

/// `split_once` for an ASCII separator. On short texts it is several times as fast.
pub(super) fn split_at_byte(text: &str, separator: u8) -> Option<(&str, &str)> {
    let at = text.bytes().position(|byte| byte == separator)?;
    Some((&text[..at], &text[at + 1..]))
}

fn english_plural_index(count: u64) -> usize {
    usize::from(count != 1)
}

/// Maps each message's gettext id to its translated forms. A file that cannot be parsed gives an empty map.
fn parse_po(file: &str) -> HashMap<String, Vec<String>> {
    let entry = |message: &dyn MessageView| {
        let context = message.msgctxt().map(|context| format!("{context}\u{4}")).unwrap_or_default();
        let plural = message.msgid_plural().map(|plural| format!("\0{plural}")).unwrap_or_default();
        let forms = message.msgstr().map(|text| vec![text.into()]).or_else(|_| message.msgstr_plural().cloned());
        Some(([&context, message.msgid(), &plural].concat(), forms.ok()?))
    };
    let parsed = po_file::parse_from_reader(file.as_bytes());
    parsed.iter().flat_map(|catalogue| catalogue.messages()).filter_map(entry).collect()
}
