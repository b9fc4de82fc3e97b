//! The verdict on each row of a file: new, known or faulty. They are reached once, and stored.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::Field;
use super::preview::Preview;
use super::validate::ParsedFile;
use crate::commerce::customers::Details;
use crate::commerce::customers::duplicates::{Candidate, DuplicateIndex, Match};
use crate::tenancy::workspaces::Scope;
use crate::types::error::Result;
use crate::types::i18n::Phrase;

/// How many customers are inserted before the job looks for a waiting writer, to which it then gives way.
const BATCH_SIZE: usize = 40;
const LOOKUP_BATCH_SIZE: usize = 500;
const PREVIEW_ROWS: usize = 8;

/// A row's number as a spreadsheet shows it, and why the row is faulty.
pub type Fault = (usize, Phrase);

#[derive(Serialize, Deserialize)]
pub struct NewCustomer {
    #[serde(default)]
    pub row: usize,
    #[serde(flatten)]
    pub person: Candidate,
    /// True if the file shows that another customer, who would pass for this one, is someone else.
    pub has_twin: bool,
}

pub struct Verdicts {
    pub preview: Preview,
    /// The new customers, as JSON arrays of at most [`BATCH_SIZE`].
    pub batches: Vec<String>,
    pub faults: Vec<Fault>,
}

enum Verdict {
    New {
        has_twin: bool,
    },
    Known,
    /// An earlier row of the file is the same new person.
    Repeated,
    Faulty(Phrase),
}

impl Verdicts {
    /// Judges every row. No database connection is held between lookups.
    pub fn of(scope: &Scope, file: &ParsedFile) -> Result<Self> {
        let mut verdicts = Self { preview: file.blank_preview(), batches: Vec::new(), faults: Vec::new() };
        let reader = file.reader();
        let mut rows = file.rows().peekable();
        let mut earlier = DuplicateIndex::default();
        let mut export_ids = HashSet::new();
        // Each new customer as JSON, which takes less memory than the value.
        let mut new: Vec<String> = Vec::new();
        let mut known_without_email = DuplicateIndex::default();
        while rows.peek().is_some() {
            let batch = Vec::from_iter(rows.by_ref().take(LOOKUP_BATCH_SIZE).map(|row| (row, reader.read(row))));
            let people = Vec::from_iter(batch.iter().filter_map(|(_, read)| read.as_ref().ok()));
            let customers = scope.read(|view| DuplicateIndex::of_possible_matches(view, &people))?;
            for (row, read) in batch {
                verdicts.preview.lost_zeros += usize::from(reader.has_lost_zero(row));
                let export_id = reader.cell(row, Field::OwnId);
                let has_new_export_id = !export_id.is_empty() && export_ids.insert(export_id);
                let row = row.number();
                let judge = |person: Candidate| {
                    let among_customers = customers.find_match(&person);
                    // Of two emails for a customer who has none, only the first can be theirs.
                    let is_namesake = among_customers == Match::KnownWithoutEmail
                        && known_without_email.has_namesake_of(&person.details);
                    if among_customers == Match::KnownWithoutEmail && !is_namesake {
                        known_without_email.add(&person);
                    }
                    (judge(&person, among_customers, is_namesake, &earlier, has_new_export_id), person)
                };
                match read.map(judge) {
                    Err(why) | Ok((Verdict::Faulty(why), _)) => verdicts.faults.push((row, why)),
                    Ok((Verdict::Known, person)) => verdicts.count(row, &person, false),
                    Ok((Verdict::Repeated, person)) => {
                        verdicts.count(row, &person, false);
                        fill_in_earlier_row(&mut new, &mut earlier, person.details)?;
                    }
                    Ok((Verdict::New { has_twin }, person)) => {
                        verdicts.count(row, &person, true);
                        earlier.add(&person);
                        new.push(serde_json::to_string(&NewCustomer { row, person, has_twin })?);
                    }
                }
            }
        }
        let (full, rest) = new.split_at(new.len() - new.len() % BATCH_SIZE);
        verdicts.batches =
            full.chunks(BATCH_SIZE).chain([rest]).map(|batch| format!("[{}]", batch.join(","))).collect();
        verdicts.preview.count_faults(&verdicts.faults);
        Ok(verdicts)
    }

    fn count(&mut self, row: usize, person: &Candidate, is_new: bool) {
        let preview = &mut self.preview;
        *(if is_new { &mut preview.new } else { &mut preview.known }) += 1;
        if preview.first_rows.len() < PREVIEW_ROWS {
            preview.first_rows.push((row, person.details.clone(), is_new));
        }
    }
}

impl Preview {
    pub(super) fn count_faults(&mut self, faults: &[Fault]) {
        self.faulty += faults.len();
        self.first_faults.extend(faults.iter().take(PREVIEW_ROWS.saturating_sub(self.first_faults.len())).cloned());
    }
}

/// Judges a row against the customers, and against the `earlier` new rows of the file. With `has_new_export_id`, the
/// row is a separate customer in a Plugipay export, even if its details repeat an earlier row's. With `is_namesake`, an
/// earlier row with another email has been taken for the matching customer.
fn judge(
    person: &Candidate,
    among_customers: Match,
    is_namesake: bool,
    earlier: &DuplicateIndex,
    has_new_export_id: bool,
) -> Verdict {
    match (among_customers, earlier.find_match(person)) {
        (Match::Known, _) => Verdict::Known,
        (Match::KnownWithoutEmail, _) if !is_namesake => Verdict::Known,
        (Match::IdTaken, _) => Verdict::Faulty(id_taken()),
        (Match::EmailTaken, _) => Verdict::Faulty(email_taken()),
        (_, Match::New) => Verdict::New { has_twin: is_namesake },
        _ if has_new_export_id && !earlier.has_id_of(&person.details) => Verdict::New { has_twin: true },
        (_, Match::Known | Match::KnownWithoutEmail) => Verdict::Repeated,
        (_, Match::IdTaken) => Verdict::Faulty(t!("External ID: an earlier row has it, with another name or email.")),
        (_, Match::EmailTaken) => Verdict::Faulty(t!(
            "Email address: an earlier row has it, with another name. Give this person another email, or none."
        )),
    }
}

/// Gives the person of an earlier row the contact details that only this later row of theirs has.
fn fill_in_earlier_row(new: &mut [String], earlier: &mut DuplicateIndex, later: Details) -> Result<()> {
    let Some(position) = earlier.position_of(&later) else { return Ok(()) };
    let mut customer: NewCustomer = serde_json::from_str(&new[position])?;
    let first = customer.person.details;
    // Rows that were matched by name and phone must still match when the list is imported again.
    let can_change_key = first.phone.is_none() && first.tax_id.is_none();
    customer.person.details = Details {
        name: first.name.or(later.name.filter(|_| can_change_key)),
        phone: first.phone.or(later.phone.filter(|_| can_change_key)),
        email: first.email.or(later.email),
        tax_id: first.tax_id.or(later.tax_id),
        ..first
    };
    earlier.replace(position, &customer.person.details);
    new[position] = serde_json::to_string(&customer)?;
    Ok(())
}

pub fn id_taken() -> Phrase {
    t!("External ID: a customer has it, with another name or email.")
}

pub fn email_taken() -> Phrase {
    t!("Email address: a customer has it, with another name. Give this person another email, or none.")
}
