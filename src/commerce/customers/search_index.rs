//! The search index for customers. It matches the beginnings of words, ignoring case and accents. Terms for phones and
//! ids start with a symbol, which keeps them out of a search for words.

use std::collections::BTreeSet;

use diesel::prelude::*;

use crate::infra::db::schema::customer_terms;
use crate::infra::db::with_backend;
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::Result;
use crate::types::values::{CustomerId, Email, hash_token, phone};

pub const MAX_RESULTS: usize = 25;
const MAX_TERM_LENGTH: usize = 64;
/// How many words of a query are used.
const MAX_WORDS: usize = 8;

const PHONE_PREFIX: char = '#';
const EXTERNAL_ID_PREFIX: char = '$';
const NAME_AND_PHONE_PREFIX: char = '=';
const MIN_PHONE_DIGITS: usize = 3;

pub(super) struct SearchFields<'a> {
    pub name: Option<&'a str>,
    pub email: Option<&'a Email>,
    pub phone: Option<&'a str>,
    pub external_id: Option<&'a str>,
}

/// Splits text into terms of ASCII letters and digits, which the database sorts bytewise.
pub fn words(text: &str) -> Vec<String> {
    let folded = deunicode::deunicode_with_tofu(text, " ").to_ascii_lowercase().replace('\'', "");
    folded
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(|word| truncated(word.into()))
        .collect()
}

fn truncated(mut term: String) -> String {
    term.truncate(MAX_TERM_LENGTH);
    term
}

/// The matching customers, best first: by external id, then by phone, then by name or email.
pub fn matching_ids(view: &mut View, query: &str) -> Result<Vec<CustomerId>> {
    let joined_words = words(query).concat();
    let mut ids = if joined_words.is_empty() {
        Vec::new()
    } else {
        ids_with_term_prefix(view, format!("{EXTERNAL_ID_PREFIX}{joined_words}"), &[])?
    };
    let digits = phone::parse(query).map(|phone| phone::comparable_forms(&phone)).into_iter().flatten();
    for digits in BTreeSet::from_iter(digits.filter(|digits| digits.len() >= MIN_PHONE_DIGITS)) {
        ids.extend(ids_with_term_prefix(view, format!("{PHONE_PREFIX}{digits}"), &[])?);
    }
    // An email address is searched as one term, since its parts ("gmail", "com") would match nearly everyone.
    let is_email = query.trim().find('@').is_some_and(|at| at > 0);
    let mut words = if is_email { vec![joined_words.clone()] } else { words(query) };
    words.truncate(MAX_WORDS);
    words.sort_by_key(String::len);
    if let Some(longest) = words.pop().filter(|word| !word.is_empty()) {
        // For a query with no digit, name matches come first, so that external ids with the same prefix do not crowd
        // them out.
        let insert_at = if joined_words.contains(|c: char| c.is_ascii_digit()) { ids.len() } else { 0 };
        ids.splice(insert_at..insert_at, ids_with_term_prefix(view, longest, &words)?);
    }
    let mut seen = BTreeSet::new();
    ids.retain(|id| seen.len() < MAX_RESULTS && seen.insert(*id));
    Ok(ids)
}

/// The customers with a term that starts with `start`, and that also have a word starting with each of `other_words`.
fn ids_with_term_prefix(view: &mut View, start: String, other_words: &[String]) -> Result<Vec<CustomerId>> {
    // Padding with `z` gives the highest term with this prefix, so the search is one range of the index.
    let last = format!("{start:z<MAX_TERM_LENGTH$}");
    let start = truncated(start);
    let mut matches = in_mode!(view, customer_terms).filter(customer_terms::term.between(start, last)).into_boxed();
    for word in other_words {
        matches = matches.filter(customer_terms::all_terms.like(format!("% {word}%")));
    }
    // A customer can match by several terms, so this reads more rows than the search returns.
    Ok(matches.order(customer_terms::term).limit(100).select(customer_terms::customer_id).load(view.db())?)
}

/// The term that identifies a customer with no email and no external id, ignoring case and the phone's format.
pub(super) fn name_and_phone(name: Option<&str>, phone: Option<&str>) -> String {
    let name = Vec::from_iter(name.unwrap_or_default().split_whitespace()).join(" ").to_lowercase();
    let [_, digits] = phone::comparable_forms(phone.unwrap_or_default());
    // The name comes before the hash, so that importing a sorted list writes to neighbouring pages of the index.
    format!("{NAME_AND_PHONE_PREFIX}{:.32}{:.20}", words(&name).concat(), hash_token(format!("{name}\n{digits}")))
}

/// Inserts the customer's search terms. It does not remove earlier ones.
pub(super) fn index(change: &mut Change, id: CustomerId, fields: &SearchFields) -> Result<()> {
    let email_words = words(fields.email.map_or("", Email::as_str));
    let mut terms: BTreeSet<String> = words(fields.name.unwrap_or_default()).into_iter().collect();
    terms.extend([truncated(email_words.concat())].into_iter().chain(email_words).filter(|term| !term.is_empty()));
    // Stored with each word, so that a search can check its other words on the same row.
    let all_terms: String = terms.iter().map(|term| format!(" {term}")).collect();
    let phones =
        fields.phone.map(phone::comparable_forms).into_iter().flatten().map(|digits| format!("{PHONE_PREFIX}{digits}"));
    let external_id = fields.external_id.map(|id| truncated(format!("{EXTERNAL_ID_PREFIX}{}", words(id).concat())));
    let symbol_terms =
        BTreeSet::from_iter(phones.chain(external_id).chain([name_and_phone(fields.name, fields.phone)]));
    for (term, all_terms) in
        terms.iter().map(|term| (term, all_terms.as_str())).chain(symbol_terms.iter().map(|term| (term, "")))
    {
        let row = (
            customer_terms::workspace_id.eq(change.workspace.id),
            customer_terms::mode.eq(change.mode),
            customer_terms::term.eq(term),
            customer_terms::customer_id.eq(id),
            customer_terms::all_terms.eq(all_terms),
        );
        with_backend!(change.db(), |db| diesel::insert_into(customer_terms::table).values(row).execute(db))?;
    }
    Ok(())
}

pub(super) fn delete(change: &mut Change, id: CustomerId) -> Result<()> {
    diesel::delete(in_mode!(change, customer_terms).filter(customer_terms::customer_id.eq(id))).execute(change.db())?;
    Ok(())
}
