//! Lookup keys, by which a program or a setup file names a plan without knowing its id.

use std::collections::HashSet;

use diesel::prelude::*;

use crate::infra::db::schema::plans;
use crate::tenancy::workspaces::{Change, View, in_mode};
use crate::types::error::{Parsed, Result};
use crate::types::values::{PlanId, text};

const MAX_LENGTH: usize = 100;
/// How much of a plan's name goes into its key, which leaves room for a number.
const MAX_DERIVED_LENGTH: usize = 80;

pub fn parse(input: &str) -> Parsed<String> {
    let key = text::line(input, MAX_LENGTH)?;
    let is_plain = key.chars().all(|c| c.is_ascii_alphanumeric() || "-_.:".contains(c));
    if is_plain { Ok(key) } else { Err(t!("Use only letters, digits and the signs - _ . : with no spaces.")) }
}

/// A key made from the plan's name, such as `gold`, or `gold-2` if that is taken.
pub fn derive(view: &mut View, name: &str) -> Result<String> {
    let ascii = deunicode::deunicode(name).to_ascii_lowercase();
    let mut stem =
        Vec::from_iter(ascii.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty())).join("-");
    stem.truncate(MAX_DERIVED_LENGTH);
    let stem = if stem.is_empty() { "plan".into() } else { stem };
    let similar = in_mode!(view, plans).filter(plans::lookup_key.like(format!("{stem}%"))).select(plans::lookup_key);
    let taken: HashSet<String> = similar.load::<Option<String>>(view.db())?.into_iter().flatten().collect();
    let mut keys = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
    Ok(keys.find(|key| !taken.contains(key)).unwrap_or_default())
}

/// Gives a key to each plan of an earlier format, the oldest first.
pub fn give_lookup_keys(change: &mut Change) -> Result<()> {
    let without_key = in_mode!(change, plans).filter(plans::lookup_key.is_null()).order(plans::id);
    for (id, name) in without_key.select((plans::id, plans::name)).load::<(PlanId, String)>(change.db())? {
        let key = derive(change, &name)?;
        diesel::update(in_mode!(change, plans).filter(plans::id.eq(id)))
            .set(plans::lookup_key.eq(key))
            .execute(change.db())?;
    }
    Ok(())
}
