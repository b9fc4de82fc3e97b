//! Detects pasted words that may be mistyped or ambiguous email addresses. Each check returns a question for the user.

use super::words::{Word, strip_punctuation};
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::values::Email;

/// Words that often come before an address in a sentence, in English and Indonesian.
const LEADING_WORDS: &str =
    "add also and at atau cc bcc dan e-mail email invite is ke or please plus serta tambah to tolong undang";
const MAIL_SERVICES: [&str; 5] = ["gmail", "hotmail", "icloud", "outlook", "yahoo"];

/// Parses the word at `index` as an address, or returns a question about it. If the list has a header row
/// (`is_under_header`), a comma or semicolon separates cells and is never taken for a typo.
pub fn address_at(words: &[Word], index: usize, is_under_header: bool) -> Result<Email, Phrase> {
    let word = &words[index];
    let text = strip_punctuation(words[index].text);
    let email =
        text.parse().ok().filter(|email| has_plausible_domain(text, email)).ok_or_else(|| not_an_address(word.text))?;
    let before = index.checked_sub(1).map(|before| &words[before]);
    if word.is_in_angle_brackets() {
        // In `a@x.id <b@x.id>`, the display name is itself an address, and must be the same one.
        let shown = before.filter(|shown| shown.has_at_sign() && !word.starts_an_entry());
        return match shown
            .map(|shown| strip_punctuation(shown.text))
            .filter(|shown| shown.parse().as_ref() != Ok(&email))
        {
            Some(shown) => {
                Err(t!("Do you mean {shown} or {text}? Keep one, or put a comma between them.", shown, text))
            }
            None => Ok(email),
        };
    }
    let local_part = text.split('@').next().unwrap_or_default();
    if let Some(shorter) = strip_stray_prefix(text, local_part, index == 0) {
        return Err(t!("Do you mean {shorter} or {text}? For the second, type <{text}>.", shorter, text));
    }
    // Whether the previous word is the only one before the address in its entry.
    let is_only_word_before =
        index == 1 || (index == 2 && words[0].is_list_marker()) || before.is_some_and(Word::starts_an_entry);
    let is_stray_separator = |gap: &str| gap == " " || (!is_under_header && [",", ";"].contains(&gap));
    let split_start = before.filter(|before| {
        !before.has_at_sign()
            && is_stray_separator(word.gap)
            && may_be_address_start(before.text, word.gap, local_part, is_only_word_before)
    });
    let split_end = words
        .get(index + 1)
        .filter(|after| is_stray_separator(after.gap) && may_be_address_end(&email, strip_punctuation(after.text)));
    match (split_start, split_end) {
        (Some(start), _) => Err(ask_if_split(&[start.text, word.gap, text].concat(), text)),
        (_, Some(end)) => Err(ask_if_split(&[word.text, end.gap, end.text].concat(), text)),
        (None, None) => Ok(email),
    }
}

/// Returns a question if a word with no `@` looks like an address that has lost it.
pub fn check_non_address(words: &[Word], index: usize) -> Option<Phrase> {
    let word = &words[index];
    let text = strip_punctuation(words[index].text);
    let lower = text.to_lowercase();
    let is_link = lower.starts_with("//") || lower.starts_with("www.");
    let is_a_local_part = words.iter().any(|other| other.text.to_lowercase().starts_with(&format!("{lower}@")));
    let is_spelt_out = ["at", "dot"].contains(&&*lower) && word.gap.ends_with(['(', '[', '{'])
        || lower == "dot" && words[..index].iter().any(|earlier| earlier.text.eq_ignore_ascii_case("at"));
    let names_mail_service = MAIL_SERVICES.iter().any(|service| lower.find(service).is_some_and(|at| at > 0));
    // In a table row that has one address, `Moh.Rizki` or `Shop.com` in another cell is a name.
    let is_table_row = words.iter().any(|other| other.gap.contains('\t'))
        && words.iter().filter(|other| other.has_at_sign()).count() == 1;
    let is_other_cell =
        is_table_row && lower.matches('.').count() == 1 && lower.chars().all(|c| c == '.' || c.is_alphabetic());
    let is_harmless = is_link || is_a_local_part || is_in_display_name(words, index);
    let is_suspect =
        is_spelt_out || (!is_harmless && (names_mail_service || (ends_like_a_domain(text) && !is_other_cell)));
    is_suspect.then(|| not_an_address(&entry_around(words, index)))
}

fn not_an_address(text: &str) -> Phrase {
    t!("“{text}” is not an email address.", text = text.chars().take(80).collect::<String>())
}

fn ask_if_split(typed: &str, address: &str) -> Phrase {
    t!("Is “{typed}” one mistyped address? Correct it, or type <{address}>.", typed, address)
}

/// False for a domain that has run into the next word, as in `example.com2` and `example.com.Thanks`.
fn has_plausible_domain(typed: &str, email: &Email) -> bool {
    let domain = typed.rsplit('@').next().unwrap_or_default();
    // U+024F is the end of the main Latin blocks.
    let mixes_scripts = |label: &str| label.contains(|c: char| c.is_ascii()) && label.contains(|c| c > '\u{24f}');
    let (rest, last) = domain.rsplit_once('.').unwrap_or_default();
    let is_next_sentence = is_capitalised(last) && rest.contains('.') && !rest.contains(char::is_uppercase);
    let tld = email.as_str().rsplit('.').next().unwrap_or_default();
    let is_valid_tld = tld.starts_with("xn--") || (tld.len() > 1 && tld.bytes().all(|c| c.is_ascii_lowercase()));
    is_valid_tld && !is_next_sentence && !domain.split('.').any(mixes_scripts)
}

/// The address without a leading bullet, list number or label, if it starts with something like one.
fn strip_stray_prefix<'a>(address: &'a str, local_part: &str, starts_line: bool) -> Option<&'a str> {
    let is_unusual = |character: char| !character.is_ascii_alphanumeric() && !"._+-'".contains(character);
    let number = local_part.split_once('.').map(|(number, _)| number).filter(|number| starts_line && number.len() <= 3);
    let prefix_length = match local_part.rfind(is_unusual) {
        Some(position) => position + 1,
        None if number.is_some_and(|number| number.parse::<u16>().is_ok()) => number?.len() + 1,
        None => local_part.len() - local_part.trim_start_matches(['-', '+', '\'']).len(),
    };
    (prefix_length > 0).then(|| &address[prefix_length..])
}

/// Whether `start` may be the first part of an address that a stray space or comma split, as in
/// `dewi,test@example.com`.
fn may_be_address_start(start: &str, gap: &str, local_part: &str, is_only_word_before: bool) -> bool {
    let stem = start.trim_end_matches(['.', '_', '-']).to_lowercase();
    let has_matching_case = is_lower_case(start) || (gap == " " && is_capitalised(start) && is_capitalised(local_part));
    let is_harmless = LEADING_WORDS.split(' ').any(|word| word == stem) || local_part.to_lowercase().contains(&stem);
    (is_only_word_before || (gap == " " && ends_mid_address(start))) && has_matching_case && !is_harmless
}

/// Returns a question if a line break may have split an address.
pub fn check_line_break(line: &[Word], next: &[Word]) -> Option<Phrase> {
    let ([start], [rest, ..]) = (line, next) else { return None };
    let is_split = ends_mid_address(start.text) && !start.has_at_sign() && rest.has_at_sign() && rest.gap.is_empty();
    is_split.then(|| ask_if_split(&format!("{} {}", start.text, rest.text), rest.text))
}

fn ends_mid_address(word: &str) -> bool {
    is_lower_case(word) && word.ends_with(['.', '_', '-'])
}

fn is_lower_case(word: &str) -> bool {
    word.contains(|c: char| c.is_ascii_lowercase()) && !word.contains(char::is_uppercase)
}

/// Whether `word` may be the rest of a domain that a stray separator split: true for `dewi@example.co,id`, false for
/// `dewi@example.com,hr`.
fn may_be_address_end(email: &Email, word: &str) -> bool {
    match (email.as_str().rsplit('.').next().unwrap_or_default(), word) {
        (_, "com" | "net" | "org") => true,
        ("com" | "net" | "org" | "edu" | "gov", "au" | "br" | "hk" | "my" | "ph" | "sg" | "vn") => true,
        ("co" | "ac" | "or" | "go" | "my" | "biz" | "net" | "sch" | "web", _) => {
            word.len() == 2 && is_lower_case(word) && !LEADING_WORDS.split(' ').any(|leading| leading == word)
        }
        _ => false,
    }
}

/// Whether the word ends like a domain. Academic titles such as `S.Kom` and `M.Sc` do not count.
fn ends_like_a_domain(word: &str) -> bool {
    word.rsplit_once('.').is_some_and(|(stem, tld)| {
        let is_letters = tld.len() > 1 && tld.bytes().all(|byte| byte.is_ascii_alphabetic());
        is_letters && (stem.len() > 2 || !tld.contains(char::is_uppercase))
    })
}

fn is_capitalised(word: &str) -> bool {
    word.starts_with(char::is_uppercase) && word.contains(char::is_lowercase)
}

/// Whether the word is part of a display name, that is, followed by an address in angle brackets.
fn is_in_display_name(words: &[Word], index: usize) -> bool {
    words[index + 1..].iter().take_while(|word| !word.starts_an_entry()).any(Word::is_in_angle_brackets)
}

/// The text of the list entry that contains the word at `index`.
fn entry_around(words: &[Word], index: usize) -> String {
    let first = words[..=index].iter().rposition(Word::starts_an_entry).unwrap_or(0);
    let rest = words[first + 1..].iter().take_while(|word| !word.starts_an_entry());
    [words[first].text].into_iter().chain(rest.flat_map(|word| [word.gap, word.text])).collect()
}
