//! Decides whether an imported person is already a customer: by external id, else by email, else by a name together
//! with a phone or a tax id. A name alone is never enough, so such a row is known only if that very row came before.

use std::collections::{BTreeSet, HashSet};
use std::hash::{BuildHasher, Hash, RandomState};

use diesel::prelude::*;
use serde::{Deserialize, Serialize};

use super::search_index::{name_and_phone, words};
use super::{Customer, Details};
use crate::infra::db::schema::{customer_terms, customers, imported_rows};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;
use crate::types::values::CustomerId;

/// The most people who are compared under one key, so that a list with one address in every row is not quadratic.
const MAX_CANDIDATES: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Match {
    New,
    Known,
    /// Someone has that name and phone or tax id, and no email, though this person has one.
    KnownWithoutEmail,
    /// Someone with another name and email has that external id, as when two lists are each numbered from 1.
    IdTaken,
    /// Someone with another name has that email, as when colleagues share an office address.
    EmailTaken,
}

/// A person in an imported row.
#[derive(Serialize, Deserialize)]
pub struct Candidate {
    pub details: Details,
    /// A hash of all the row's cells, if it gives nothing but a name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub row_hash: Option<String>,
    /// The id that the row has in a Plugipay export.
    #[serde(skip)]
    pub export_id: Option<CustomerId>,
}

/// People to compare with. It holds hashes, so that a long list takes little memory.
#[derive(Default)]
pub struct DuplicateIndex {
    hasher: RandomState,
    people: Vec<Hashes>,
    /// The hash of each key, with the position in `people` of someone who has it.
    keys: BTreeSet<(u64, usize)>,
    row_hashes: HashSet<u64>,
    customer_ids: HashSet<CustomerId>,
}

struct Hashes {
    name_words: Box<[u64]>,
    email: Option<u64>,
    external_id: Option<u64>,
    tax_id: Option<u64>,
}

impl DuplicateIndex {
    /// An index of the existing customers that any of those people could be.
    pub fn of_possible_matches(view: &mut View, people: &[&Candidate]) -> Result<Self> {
        let details = || people.iter().map(|person| &person.details);
        let mut found = Vec::new();
        let ids = Vec::from_iter(details().filter_map(|person| person.external_id.as_ref()));
        if !ids.is_empty() {
            let holders = in_mode!(view, customers).filter(customers::external_id.eq_any(ids));
            found.extend(holders.select(Customer::as_select()).load(view.db())?);
        }
        let emails = details().filter_map(|person| person.email.as_ref());
        let holders = in_mode!(view, customers).filter(customers::email.eq_any(emails));
        found.extend(holders.select(Customer::as_select()).load(view.db())?);

        let keys = Vec::from_iter(
            details().filter(|person| person.phone.is_some() || person.tax_id.is_some()).map(name_and_phone_key),
        );
        let mut ids: Vec<CustomerId> = Vec::new();
        if !keys.is_empty() {
            let limit = i64::try_from(MAX_CANDIDATES * keys.len()).unwrap_or(0);
            let same_name = in_mode!(view, customer_terms).filter(customer_terms::term.eq_any(keys));
            ids = same_name.select(customer_terms::customer_id).limit(limit).load(view.db())?;
        }
        ids.extend(people.iter().filter_map(|person| person.export_id));
        for ids in ids.chunks(1000) {
            found.extend(Customer::by_ids(view, ids.iter().copied())?.into_values());
        }

        let mut index = Self::default();
        for customer in found {
            if index.customer_ids.insert(customer.id) {
                index.add_details(&customer.into());
            }
        }
        let hashes = Vec::from_iter(people.iter().filter_map(|person| person.row_hash.as_ref()));
        if !hashes.is_empty() {
            let imported = in_mode!(view, imported_rows).filter(imported_rows::row_hash.eq_any(hashes));
            let imported: Vec<String> = imported.select(imported_rows::row_hash).load(view.db())?;
            index.row_hashes = imported.iter().map(|hash| index.hash(hash)).collect();
        }
        Ok(index)
    }

    pub fn add(&mut self, person: &Candidate) {
        self.row_hashes.extend(person.row_hash.as_ref().map(|hash| self.hash(hash)));
        self.add_details(&person.details);
    }

    pub fn add_details(&mut self, person: &Details) {
        let hashes = self.index_keys(self.people.len(), person);
        self.people.push(hashes);
    }

    /// Updates the person at `position`, who has gained details.
    pub fn replace(&mut self, position: usize, person: &Details) {
        self.people[position] = self.index_keys(position, person);
    }

    fn index_keys(&mut self, position: usize, person: &Details) -> Hashes {
        let hashes = self.hashes_of(person);
        let keys = [hashes.external_id, hashes.email].into_iter().chain(self.name_keys(person, &hashes)).flatten();
        self.keys.extend(keys.map(|key| (key, position)));
        hashes
    }

    /// Whether someone has this person's name and phone or tax id, with another email.
    pub fn has_namesake_of(&self, person: &Details) -> bool {
        let own = self.hashes_of(person);
        let mut same_name = self.name_keys(person, &own).into_iter().flat_map(|key| self.with_key(key));
        same_name.any(|(_, other)| differ(own.email, other.email))
    }

    pub fn has_id_of(&self, person: &Details) -> bool {
        self.with_key(self.hashes_of(person).external_id).next().is_some()
    }

    pub fn find_match(&self, person: &Candidate) -> Match {
        let has_come_before = person.export_id.is_some_and(|id| self.customer_ids.contains(&id))
            || person.row_hash.as_ref().is_some_and(|hash| self.row_hashes.contains(&self.hash(hash)));
        if has_come_before { Match::Known } else { self.match_details(&person.details).0 }
    }

    /// The position, in the order of adding, of the one who is this person.
    pub fn position_of(&self, person: &Details) -> Option<usize> {
        self.match_details(person).1
    }

    fn match_details(&self, person: &Details) -> (Match, Option<usize>) {
        let own = self.hashes_of(person);
        if let Some((position, holder)) = self.with_key(own.external_id).next() {
            // An external id means the same person, unless the names or emails can be compared and none agree.
            let agreements =
                [own.name_agrees_with(holder), own.email.zip(holder.email).map(|(one, other)| one == other)];
            let is_other = agreements.contains(&Some(false)) && !agreements.contains(&Some(true));
            return if is_other { (Match::IdTaken, None) } else { (Match::Known, Some(position)) };
        }
        // Two different external ids mean two customers, whatever else they share.
        let could_be = |(_, other): &(usize, &Hashes)| !differ(own.external_id, other.external_id);
        let mut same_email = self.with_key(own.email).filter(could_be).peekable();
        if same_email.peek().is_some() {
            let known = same_email.find(|(_, other)| own.name_agrees_with(other) != Some(false));
            return known.map_or((Match::EmailTaken, None), |(position, _)| (Match::Known, Some(position)));
        }
        let same_name = self.name_keys(person, &own).into_iter().flat_map(|key| self.with_key(key));
        let agrees = |other: &Hashes| !differ(own.email, other.email) && !differ(own.tax_id, other.tax_id);
        match same_name.filter(could_be).find(|(_, other)| agrees(other)) {
            Some((position, _)) if own.email.is_some() => (Match::KnownWithoutEmail, Some(position)),
            Some((position, _)) => (Match::Known, Some(position)),
            None => (Match::New, None),
        }
    }

    fn with_key(&self, key: Option<u64>) -> impl Iterator<Item = (usize, &Hashes)> {
        let entries = key.into_iter().flat_map(|key| self.keys.range((key, 0)..=(key, usize::MAX)));
        entries.take(MAX_CANDIDATES).map(|(_, position)| (*position, &self.people[*position]))
    }

    /// The keys of the name with the phone, and of the name with the tax id, for those that the person has.
    fn name_keys(&self, person: &Details, hashes: &Hashes) -> [Option<u64>; 2] {
        let key = (person.phone.is_some() || hashes.tax_id.is_some()).then(|| name_and_phone_key(person));
        [person.phone.as_ref().map(|_| self.hash(&key)), hashes.tax_id.map(|tax_id| self.hash((&key, tax_id)))]
    }

    fn hashes_of(&self, person: &Details) -> Hashes {
        Hashes {
            name_words: words(person.name.as_deref().unwrap_or_default()).iter().map(|word| self.hash(word)).collect(),
            email: person.email.as_ref().map(|email| self.hash(("email", email.as_str()))),
            external_id: person.external_id.as_ref().map(|id| self.hash(("external id", id))),
            tax_id: comparable_tax_id(person).map(|tax_id| self.hash(tax_id)),
        }
    }

    fn hash(&self, value: impl Hash) -> u64 {
        self.hasher.hash_one(value)
    }
}

impl Hashes {
    /// Whether one name has all the words of the other, as "Ani" and "Ani Wijaya" do. `None` if either is blank.
    fn name_agrees_with(&self, other: &Self) -> Option<bool> {
        let covers = |one: &Self, other: &Self| other.name_words.iter().all(|word| one.name_words.contains(word));
        (!self.name_words.is_empty() && !other.name_words.is_empty())
            .then(|| covers(self, other) || covers(other, self))
    }
}

/// Whether both have a value, and the values are not the same.
fn differ(one: Option<u64>, other: Option<u64>) -> bool {
    one.zip(other).is_some_and(|(one, other)| one != other)
}

fn name_and_phone_key(person: &Details) -> String {
    name_and_phone(person.name.as_deref(), person.phone.as_deref())
}

/// Normalises a tax id. An Indonesian NPWP may have punctuation, and 15 or 16 digits (regulation PMK 112/2022).
fn comparable_tax_id(person: &Details) -> Option<String> {
    let bare = person.tax_id.as_ref()?.replace(['.', '-', ' '], "").to_uppercase();
    let is_npwp = (14..=16).contains(&bare.len()) && bare.bytes().all(|byte| byte.is_ascii_digit());
    Some(if is_npwp { format!("{bare:0>16}") } else { bare })
}
