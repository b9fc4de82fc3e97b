//! Splits a pasted line into words, keeping the punctuation between them.

use crate::types::values::text::is_invisible;

const ENTRY_SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
const BRACKETS_AND_BULLETS: &str = "<>()[]{}\":•·◦▪‣●○■→–—";

pub struct Word<'a> {
    pub text: &'a str,
    /// The characters between this word and the previous one, or the start of the line.
    pub gap: &'a str,
}

impl Word<'_> {
    /// Whether a separator, or the `>` that closes an address, comes before this word.
    pub fn starts_an_entry(&self) -> bool {
        self.gap.contains(ENTRY_SEPARATORS) || self.gap.contains('>')
    }

    pub fn is_in_angle_brackets(&self) -> bool {
        self.gap.trim_end().ends_with('<')
    }

    /// Whether the word would be a bullet or list number at the start of a line.
    pub fn is_list_marker(&self) -> bool {
        self.text.trim_end_matches('.').parse::<u8>().is_ok() || ["-", "*"].contains(&self.text)
    }

    pub fn has_at_sign(&self) -> bool {
        self.text.contains('@')
    }
}

/// Replaces full-width and typographic punctuation with ASCII, and removes invisible characters.
pub fn normalize(pasted: &str) -> String {
    let plain = pasted.chars().filter_map(|character| match character {
        '\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\t' => Some('\t'),
        _ if character.is_whitespace() => Some(' '),
        _ if is_invisible(character) || ('\u{202a}'..='\u{202e}').contains(&character) => None,
        _ if character.is_control() => Some(char::REPLACEMENT_CHARACTER),
        // Each full-width form is 0xFEE0 above its ASCII character.
        '！'..='～' => char::from_u32(u32::from(character) - 0xfee0),
        '、' | '،' => Some(','),
        '。' => Some('.'),
        '‘' | '’' => Some('\''),
        '“' | '”' | '„' | '«' | '»' | '「' | '」' | '【' | '】' => Some('"'),
        _ => Some(character),
    });
    plain.collect::<String>().replace("&lt;", "<").replace("&gt;", ">")
}

pub fn split_line(line: &str) -> Vec<Word<'_>> {
    let is_gap = |character: char| {
        character == ' ' || ENTRY_SEPARATORS.contains(&character) || BRACKETS_AND_BULLETS.contains(character)
    };
    let mut words = Vec::new();
    let mut gap_start = 0;
    let mut at = 0;
    while let Some(start) = line[at..].find(|character| !is_gap(character)).map(|skipped| at + skipped) {
        at = line[start..].find(is_gap).map_or(line.len(), |length| start + length);
        let is_scheme = line[start..at].eq_ignore_ascii_case("mailto") && line[at..].starts_with(':');
        if !is_scheme {
            let gap = &line[gap_start..start];
            let text = &line[start..at];
            // The only letters in a gap are those of `mailto:`, and such a link may end in a query string.
            words.push(match gap.find(char::is_alphabetic) {
                Some(scheme) => Word { text: without_query(text), gap: &gap[..scheme] },
                None => Word { text, gap },
            });
            gap_start = at;
        }
    }
    words
}

/// Strips sentence-ending punctuation, and any quotes or asterisks around the word.
pub fn strip_punctuation(word: &str) -> &str {
    let word = word.trim_end_matches(['.', '!', '?']);
    let unquoted = ['\'', '`', '*', '_'].iter().find_map(|mark| word.strip_prefix(*mark)?.strip_suffix(*mark));
    unquoted.map_or(word, strip_punctuation)
}

/// Strips a link's query string. A query that contains an address is kept, so that the user is asked about it.
fn without_query(link: &str) -> &str {
    link.split_once('?').filter(|(_, query)| !query.contains('@')).map_or(link, |(address, _)| address)
}
