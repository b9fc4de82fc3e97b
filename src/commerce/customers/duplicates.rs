//! Detects whether an imported person is already a customer: by external id, else by email, else by name and phone.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
};

use diesel::prelude::*;

use super::search_index::name_and_phone;
use super::{Customer, Details};
use crate::infra::db::schema::{customer_terms, customers};
use crate::tenancy::workspaces::{View, in_mode};
use crate::types::error::Result;

#[derive(Clone, Copy, PartialEq)]
pub enum Match {
    New,
    Known,
    /// Someone with another name and email has that external id, as when two lists are each numbered from 1.
    IdTaken,
}

/// An index of people to compare with. It holds hashes, so that a long list takes little memory.
#[derive(Default)]
pub struct DuplicateIndex {
    hasher: RandomState,
    /// For each external id, the hashes of its customer's name and email.
    by_id: HashMap<u64, [Option<u64>; 2]>,
    /// For each email, and each name and phone, whether someone with it has no external id.
    by_contact: HashMap<u64, bool>,
}

impl DuplicateIndex {
    /// An index of the existing customers that any of those people could be.
    pub fn of_possible_matches(view: &mut View, people: &[&Details]) -> Result<Self> {
        let ids = people.iter().filter_map(|person| person.external_id.as_ref());
        let mut found = in_mode!(view, customers)
            .filter(customers::external_id.eq_any(ids))
            .select(Customer::as_select())
            .load(view.db())?;
        let emails = people.iter().filter_map(|person| person.email.as_ref());
        found.extend(
            in_mode!(view, customers)
                .filter(customers::email.eq_any(emails))
                .select(Customer::as_select())
                .load(view.db())?,
        );
        let keys = people.iter().filter(|person| person.email.is_none()).map(|person| name_and_phone_key(person));
        let same_name = in_mode!(view, customer_terms)
            .filter(customer_terms::term.eq_any(keys))
            .select(customer_terms::customer_id);
        // The limit allows ten customers with the same name and phone for each person, on average.
        let same_name = same_name.limit(10 * i64::try_from(people.len()).unwrap_or(0)).load(view.db())?;
        found.extend(Customer::by_ids(view, same_name)?.into_values());
        let mut known = Self::default();
        found.into_iter().for_each(|customer| known.add(&customer.into()));
        Ok(known)
    }

    pub fn add(&mut self, person: &Details) {
        self.by_id.extend(
            person.external_id.as_ref().map(|id| (self.hasher.hash_one(id), self.name_and_email_hashes(person))),
        );
        let name = name_and_phone_key(person);
        // The name and phone are indexed both with and without the tax id, since a later row may have none.
        let keys = [self.hasher.hash_one((&name, comparable_tax_id(person))), self.hasher.hash_one(&name)];
        for key in keys.into_iter().chain(person.email.as_ref().map(|email| self.hasher.hash_one(email.as_str()))) {
            *self.by_contact.entry(key).or_default() |= person.external_id.is_none();
        }
    }

    pub fn has_name_and_phone_of(&self, person: &Details) -> bool {
        self.by_contact.contains_key(&self.hasher.hash_one(name_and_phone_key(person)))
    }

    pub fn has_id_of(&self, person: &Details) -> bool {
        person.external_id.as_ref().is_some_and(|id| self.by_id.contains_key(&self.hasher.hash_one(id)))
    }

    pub fn find_match(&self, person: &Details) -> Match {
        // A known external id means the same person, unless the names or emails can be compared and none agree.
        if let Some(id_holder_hashes) =
            person.external_id.as_ref().and_then(|id| self.by_id.get(&self.hasher.hash_one(id)))
        {
            let field_matches = Vec::from_iter(
                id_holder_hashes
                    .iter()
                    .zip(self.name_and_email_hashes(person))
                    .filter_map(|(theirs, own)| Some((*theirs)? == own?)),
            );
            return if field_matches.is_empty() || field_matches.contains(&true) {
                Match::Known
            } else {
                Match::IdTaken
            };
        }
        if person.name.is_none() && person.email.is_none() && person.phone.is_none() {
            return Match::New;
        }
        let with_tax_id =
            |tax_id: Option<String>| self.by_contact.get(&self.hasher.hash_one((name_and_phone_key(person), tax_id)));
        let found = match (&person.email, comparable_tax_id(person)) {
            (Some(email), _) => self.by_contact.get(&self.hasher.hash_one(email.as_str())),
            (None, None) => self.by_contact.get(&self.hasher.hash_one(name_and_phone_key(person))),
            // The same name with two different tax ids means two customers.
            (None, tax_id) => with_tax_id(tax_id).or_else(|| with_tax_id(None)),
        };
        match found {
            // Two different external ids mean two customers, whatever else they share.
            Some(someone_has_no_external_id) if *someone_has_no_external_id || person.external_id.is_none() => {
                Match::Known
            }
            _ => Match::New,
        }
    }

    fn name_and_email_hashes(&self, person: &Details) -> [Option<u64>; 2] {
        [person.name.as_ref().map(|name| name.to_lowercase()), person.email.as_ref().map(ToString::to_string)]
            .map(|value| value.map(|value| self.hasher.hash_one(value)))
    }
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
