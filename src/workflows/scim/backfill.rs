//! Creates SCIM User records for members and invitations that were added by hand. Each gets one before the identity
//! provider can see it, so that its id stays the same after acceptance or a change of address.

use diesel::{
    dsl::{exists, not},
    prelude::*,
};
use serde_json::json;

use super::Record;
use super::protocol::Document;
use crate::identity::users;
use crate::infra::db::schema::{invitations, memberships, scim_users};
use crate::tenancy::team::invitations::State;
use crate::tenancy::workspaces::{Change, View, scoped};
use crate::types::error::Result;
use crate::types::values::{Email, Json, UserId};
use crate::workflows::lifecycle::departure;

/// Whether any member or pending invitation lacks a record.
pub fn is_due(view: &mut View) -> Result<bool> {
    Ok(!members_without_record(view)?.is_empty() || !invitees_without_record(view)?.is_empty())
}

pub fn run(change: &mut Change) -> Result<()> {
    // An expired membership would otherwise be mistaken for the one that a new invitation creates.
    let with_last_day = scoped!(change, memberships).filter(memberships::last_day.is_not_null());
    for (user, last_day) in with_last_day.select((memberships::user_id, memberships::last_day)).load(change.db())? {
        if change.workspace.has_ended(last_day, change.now) {
            departure::end_expired_membership(change, user)?;
        }
    }
    let without_record = members_without_record(change)?;
    let people =
        if without_record.is_empty() { Default::default() } else { users::people(&change.platform, &without_record)? };
    for person in without_record.iter().filter_map(|id| people.get(id)) {
        match Record::by_email(change, &person.email)? {
            Some(record) if record.user_id.is_none() => {
                Record { user_id: Some(person.id), awaits_invitation: false, ..record }.save(change)?
            }
            existing => insert_record(change, &person.email, existing.is_none(), Some((person.id, &person.name)))?,
        }
    }
    invitees_without_record(change)?.iter().try_for_each(|email| insert_record(change, email, true, None))
}

/// Inserts a record for a member, given as their id and name, or for an invitee. `is_address_free` is false if another
/// record has the address, and then this record gets none.
fn insert_record(
    change: &mut Change,
    email: &Email,
    is_address_free: bool,
    member: Option<(UserId, &str)>,
) -> Result<()> {
    let id = change.new_id();
    let is_name_free = Record::by_name(change, &email.as_str().to_lowercase())?.is_none();
    let name = if is_name_free { email.to_string() } else { format!("{id}") };
    let mut attributes = Document::from_iter([("userName".into(), name.as_str().into())]);
    attributes.extend(member.map(|(_, name)| ("displayName".into(), name.into())));
    attributes.extend(
        is_address_free.then(|| ("emails".into(), json!([{ "value": email, "type": "work", "primary": true }]))),
    );
    let record = Record {
        id,
        name_key: name.to_lowercase(),
        attributes: Json::new(attributes)?,
        email: is_address_free.then(|| email.clone()),
        user_id: member.map(|(id, _)| id),
        active: Some(true),
        awaits_invitation: false,
        updated_at: change.now,
        last_day: None,
    };
    record.insert(change)
}

fn members_without_record(view: &mut View) -> Result<Vec<UserId>> {
    let record = scoped!(view, scim_users).filter(scim_users::user_id.eq(memberships::user_id.nullable()));
    let without_record = scoped!(view, memberships).filter(not(exists(record))).order(memberships::joined_at);
    Ok(without_record.select(memberships::user_id).load(view.db())?)
}

fn invitees_without_record(view: &mut View) -> Result<Vec<Email>> {
    let record = scoped!(view, scim_users).filter(scim_users::email.eq(invitations::email.nullable()));
    let pending = scoped!(view, invitations).filter(invitations::state.eq(State::Pending));
    Ok(pending.filter(not(exists(record))).select(invitations::email).load(view.db())?)
}
