//! Parses a pasted list of email addresses. Each word is accepted as an address or reported as ignored. A word that may
//! be a mistyped address fails the whole list, with a question for the user.

mod ambiguity;
mod words;

use std::{collections::HashSet, hash::Hash, str::FromStr};

use super::Email;
use crate::types::error::Parsed;
use crate::types::i18n::Phrase;

/// How many questions the error message shows. The rest are only counted.
const MAX_QUESTIONS: usize = 8;
/// The checks scan the line once for each of its words, so the length of a line is limited.
const MAX_WORDS_PER_LINE: usize = 2000;

#[derive(Debug)]
pub struct PastedList {
    /// The addresses, without duplicates.
    pub emails: Vec<Email>,
    /// Runs of words that are clearly not addresses, such as names and headers.
    pub ignored: Vec<String>,
}

impl FromStr for PastedList {
    type Err = Phrase;

    fn from_str(pasted: &str) -> Parsed<Self> {
        let mut list = Self { emails: Vec::new(), ignored: Vec::new() };
        let mut questions = Vec::new();
        let normalized = words::normalize(pasted);
        let lines: Vec<_> = normalized.lines().map(words::split_line).filter(|line| !line.is_empty()).collect();
        let is_under_header = lines.first().is_some_and(|line| is_header(line));
        for line in &lines {
            list.read_line(line, is_under_header, &mut questions);
        }
        questions.extend(lines.windows(2).filter_map(|pair| ambiguity::check_line_break(&pair[0], &pair[1])));
        deduplicate(&mut questions);
        if !questions.is_empty() {
            let more = questions.len().saturating_sub(MAX_QUESTIONS);
            questions.truncate(MAX_QUESTIONS);
            questions.extend((more > 0).then(|| t!("There are {more} more like these.", more)));
            return Err(Phrase::joined(questions, " "));
        }
        deduplicate(&mut list.emails);
        deduplicate(&mut list.ignored);
        if list.emails.is_empty() {
            Err(t!("Enter at least one email address, such as name@example.com."))
        } else {
            Ok(list)
        }
    }
}

impl PastedList {
    /// Adds the line's addresses and ignored words to the list, and any doubts about them to `questions`.
    fn read_line(&mut self, words: &[words::Word], is_under_header: bool, questions: &mut Vec<Phrase>) {
        if words.len() > MAX_WORDS_PER_LINE {
            return questions.push(t!("A line is too long to be a list of addresses."));
        }
        let mut follows_ignored_word = false;
        for (index, word) in words.iter().enumerate() {
            let is_list_marker = index == 0 && word.is_list_marker();
            let is_ignored_word = !word.has_at_sign() && !is_list_marker && word.text.contains(char::is_alphanumeric);
            if word.has_at_sign() {
                match ambiguity::address_at(words, index, is_under_header) {
                    Ok(email) => self.emails.push(email),
                    Err(question) => questions.push(question),
                }
            } else if is_ignored_word {
                questions.extend(ambiguity::check_non_address(words, index));
                match self.ignored.last_mut().filter(|_| follows_ignored_word && !word.starts_an_entry()) {
                    Some(run) => run.extend([" ", word.text]),
                    None => self.ignored.push(word.text.into()),
                }
            }
            follows_ignored_word = is_ignored_word;
        }
    }
}

/// Whether the line is a spreadsheet's header row with an email column. "Surel" is Indonesian for email.
fn is_header(line: &[words::Word]) -> bool {
    let names_a_column = line.iter().any(|word| ["email", "e-mail", "surel"].contains(&&*word.text.to_lowercase()));
    names_a_column && line.iter().any(words::Word::starts_an_entry) && !line.iter().any(words::Word::has_at_sign)
}

fn deduplicate<T: Clone + Eq + Hash>(items: &mut Vec<T>) {
    let mut seen = HashSet::new();
    items.retain(|item| seen.insert(item.clone()));
}

#[cfg(test)]
mod tests;
