//! Finding customers by the beginnings of words, ignoring case and accents, through an index of those words.

use std::collections::BTreeSet;

use diesel::prelude::*;

use crate::{
    error::Result,
    store::schema::customer_terms,
    values::{CustomerId, Email},
    workspaces::{Change, View, in_mode},
};

pub const MOST_RESULTS: usize = 25;
const LONGEST_TERM: usize = 64;
const MOST_WORDS: usize = 8;

/// Terms are ASCII letters and digits alone, and the store sorts text by its bytes.
fn words(text: &str) -> Vec<String> {
    let folded = deunicode::deunicode_with_tofu(text, " ").to_ascii_lowercase().replace('\'', "");
    folded
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(|word| shortened(word.into()))
        .collect()
}

fn shortened(mut term: String) -> String {
    term.truncate(LONGEST_TERM);
    term
}

pub fn matching_ids(view: &mut View, query: &str) -> Result<Vec<CustomerId>> {
    // An address is one term, since its words alone ("gmail", "com") would match nearly everyone.
    let is_address = query.trim().find('@').is_some_and(|at| at > 0);
    let mut words = if is_address { vec![shortened(words(query).concat())] } else { words(query) };
    words.truncate(MOST_WORDS);
    words.sort_by_key(String::len);
    let Some(longest) = words.pop().filter(|word| !word.is_empty()) else { return Ok(Vec::new()) };
    let last = format!("{longest:z<LONGEST_TERM$}");
    let mut matches = in_mode!(view, customer_terms).filter(customer_terms::term.between(longest, last)).into_boxed();
    for word in words {
        matches = matches.filter(customer_terms::all_terms.like(format!("% {word}%")));
    }
    // A customer can match by several terms, so this reads more rows than it returns.
    let matches = matches.order(customer_terms::term).limit(100).select(customer_terms::customer_id);
    let mut ids: Vec<CustomerId> = matches.load(view.db())?;
    let mut seen = BTreeSet::new();
    ids.retain(|id| seen.len() < MOST_RESULTS && seen.insert(*id));
    Ok(ids)
}

pub(super) fn index(change: &mut Change, id: CustomerId, name: Option<&str>, email: Option<&Email>) -> Result<()> {
    forget(change, id)?;
    let address = words(email.map_or("", Email::as_str));
    let mut terms: BTreeSet<String> = words(name.unwrap_or_default()).into_iter().collect();
    terms.extend([shortened(address.concat())].into_iter().chain(address).filter(|term| !term.is_empty()));
    let all_terms: String = terms.iter().map(|term| format!(" {term}")).collect();
    for term in &terms {
        let row = (
            customer_terms::workspace_id.eq(change.workspace.id),
            customer_terms::mode.eq(change.mode),
            customer_terms::term.eq(term),
            customer_terms::customer_id.eq(id),
            customer_terms::all_terms.eq(&all_terms),
        );
        diesel::insert_into(customer_terms::table).values(row).execute(change.db())?;
    }
    Ok(())
}

pub(super) fn forget(change: &mut Change, id: CustomerId) -> Result<()> {
    diesel::delete(in_mode!(change, customer_terms).filter(customer_terms::customer_id.eq(id))).execute(change.db())?;
    Ok(())
}
