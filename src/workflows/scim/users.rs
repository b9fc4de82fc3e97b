//! Converts between a SCIM record and a SCIM User.

use std::collections::{HashMap, HashSet};

use diesel::prelude::*;
use serde_json::{Value, json};

use super::operations::{Edit, with_common_attributes};
use super::protocol::schema::{self, Schema};
use super::protocol::{Document, ScimError};
use super::{Record, Resource, membership_sync};
use crate::infra::db::schema::{scim_groups, scim_members, scim_users};
use crate::tenancy::team::scim_access;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Change, Role, View, memberships, scoped};
use crate::types::error::{Error, Result};
use crate::types::values::{Email, Json, ScimGroupId, ScimUserId};

/// The most SCIM Users in a workspace. Inactive ones count too, since Okta never deletes them.
const MAX_USERS: i64 = 5000;
const MAX_ADDRESSES: usize = 10;

impl Resource for Record {
    const SCHEMA: Schema = schema::USER;

    fn get(view: &mut View, id: &str) -> Result<Self> {
        Self::by_ids(view, &[id.parse().map_err(|_| Error::NotFound)?])?.pop().ok_or(Error::NotFound)
    }

    fn list(view: &mut View, name_key: Option<String>) -> Result<Vec<Self>> {
        match name_key {
            // No name contains NUL, and PostgreSQL would reject it in a query.
            Some(name_key) if name_key.contains('\0') => Ok(Vec::new()),
            Some(name_key) => Ok(Vec::from_iter(Self::by_name(view, &name_key)?)),
            None => Ok(scoped!(view, scim_users).order(scim_users::id).select(Self::as_select()).load(view.db())?),
        }
    }

    fn documents(view: &mut View, records: &[Self]) -> Result<Vec<Document>> {
        let record_ids_with_access: HashSet<_> = membership_sync::record_ids_with_access(view, records)?;
        let mut groups = groups_by_user(view, records)?;
        let document = |record: &Self| {
            let mut document = (*record.attributes).clone();
            // The actual state, which may differ from what was sent: an invitation can be declined, and a member can
            // leave.
            let active = record.active.map(|sent_active| {
                record_ids_with_access.contains(&record.id)
                    || (sent_active && record.email.is_none() && record.user_id.is_none())
            });
            document.extend(active.map(|active| ("active".into(), active.into())));
            document.extend(groups.remove(&record.id).map(|groups| ("groups".into(), groups.into())));
            with_common_attributes(
                &view.platform,
                &Self::SCHEMA,
                record.id.as_str(),
                [record.id.created_at(), record.updated_at],
                document,
            )
        };
        Ok(records.iter().map(document).collect())
    }

    fn create(change: &mut Change, document: Document) -> Result<String> {
        if scoped!(change, scim_users).count().get_result::<i64>(change.db())? >= MAX_USERS {
            return Err(ScimError::Value
                .with_detail(format!("A workspace can have {MAX_USERS} Users, inactive ones included. Delete some.")));
        }
        let id = change.new_id();
        let no_attributes = Json::new(Document::new())?;
        let blank = Self {
            id,
            name_key: String::new(),
            attributes: no_attributes,
            email: None,
            user_id: None,
            active: Some(true),
            awaits_invitation: false,
            updated_at: change.now,
            last_day: None,
        };
        let record = blank.with_document(change, document)?;
        record.insert(change)?;
        change.audit(
            Entry::new(
                AuditAction::ScimUserCreated,
                id,
                audit_msg!("{actor} added {name} to the people it manages.", name = record.name()),
            )
            .after(record.audit_values()),
        )?;
        membership_sync::sync(change, None, record).map(|()| id.to_string())
    }

    fn replace(self, change: &mut Change, edit: Edit) -> Result<()> {
        let has_access =
            membership_sync::record_ids_with_access(change, std::slice::from_ref(&self))?.contains(&self.id);
        let old =
            Self { active: self.active.map(|sent_active| has_access || (sent_active && self.email.is_none())), ..self };
        let must_end_access = edit.deactivates && (has_access || old.active == Some(true));
        let new = match edit.document.and_then(|document| old.with_document(change, document)) {
            // Access must end even if the rest of the request is invalid, such as an address that is taken.
            Err(Error::Conflict { .. } | Error::Invalid(_)) if must_end_access => {
                Self { active: Some(false), updated_at: change.now, ..old.clone() }
            }
            changed => changed?,
        };
        let entry = Entry::new(
            AuditAction::ScimUserUpdated,
            new.id,
            audit_msg!("{actor} changed what it says of {name}.", name = new.name()),
        );
        if !change.audit_edit(entry, old.audit_values(), new.audit_values())? {
            // The record was already inactive, but a member may have changed their address to this one.
            return if edit.deactivates && new.user_id.is_none() {
                membership_sync::remove_access(change, &new)
            } else {
                Ok(())
            };
        }
        // The Owner cannot be deactivated or given another address. Other changes are allowed, since Okta sends the
        // whole profile of everyone who is assigned, including the Owner.
        if new.active == Some(false) || new.email != old.email {
            old.require_not_owner(change)?;
        }
        new.save(change)?;
        membership_sync::sync(change, old.email.as_ref().filter(|_| has_access), new)
    }

    fn delete(self, change: &mut Change) -> Result<()> {
        self.require_not_owner(change)?;
        membership_sync::remove_access(change, &self)?;
        let message = audit_msg!("{actor} took {name} off the people it manages.", name = self.name());
        scim_access::delete_record(change, self.id, message, Some(self.audit_values()))
    }
}

impl Record {
    /// This record with the attributes of `document`. Fails if another record has its `userName` or address.
    fn with_document(&self, change: &mut Change, mut document: Document) -> Result<Self> {
        let active = document.remove("active").map_or(self.active, |sent_active| sent_active.as_bool());
        let email = preferred_address(&document)?;
        let attributes = Json::new(document)?;
        let mut new = Self { attributes, email, active, updated_at: change.now, ..self.clone() };
        new.name_key = new.name().to_lowercase();
        let is_other_record = |holder: Option<Self>| holder.is_some_and(|holder| holder.id != self.id);
        if is_other_record(Self::by_name(change, &new.name_key)?) {
            return Err(ScimError::Uniqueness.with_detail("Another User of this workspace has that userName."));
        } else if is_other_record(new.email.as_ref().map(|email| Self::by_email(change, email)).transpose()?.flatten())
        {
            return Err(membership_sync::address_taken_error());
        }
        Ok(new)
    }

    fn audit_values(&self) -> Value {
        let mut values = (*self.attributes).clone();
        values.insert("active".into(), self.active.into());
        values.into()
    }

    fn require_not_owner(&self, view: &mut View) -> Result<()> {
        if self.user_id.map(|user| memberships::role_of(view, user)).transpose()?.flatten() == Some(Role::Owner) {
            return Err(Error::Forbidden(english!(
                "This User is the workspace's Owner, whom SCIM cannot deactivate, remove or give another address."
            )));
        }
        Ok(())
    }
}

/// The primary address, else the work address, else the first. With none, the `userName` if it is an address.
fn preferred_address(document: &Document) -> Result<Option<Email>> {
    let emails = document.get("emails").and_then(Value::as_array).map_or(&[][..], Vec::as_slice);
    if emails.len() > MAX_ADDRESSES {
        return Err(ScimError::Value.with_detail(format!("A User can have {MAX_ADDRESSES} emails.")));
    }
    let usable = emails.iter().filter(|email| email["value"].is_string());
    match usable
        .min_by_key(|email| (email["primary"] != true, email["type"] != "work"))
        .and_then(|email| email["value"].as_str())
    {
        Some(address) => {
            address.parse().map(Some).map_err(|why| ScimError::Value.with_detail(format!("emails: {why}")))
        }
        None => Ok(document.get("userName").and_then(Value::as_str).and_then(|name| name.parse().ok())),
    }
}

fn groups_by_user(view: &mut View, records: &[Record]) -> Result<HashMap<ScimUserId, Vec<Value>>> {
    let member_rows =
        scoped!(view, scim_members).filter(scim_members::scim_user_id.eq_any(records.iter().map(|record| record.id)));
    let same_group =
        scim_groups::workspace_id.eq(scim_members::workspace_id).and(scim_groups::id.eq(scim_members::group_id));
    let rows: Vec<(ScimUserId, ScimGroupId, String)> = member_rows
        .inner_join(scim_groups::table.on(same_group))
        .select((scim_members::scim_user_id, scim_groups::id, scim_groups::name))
        .load(view.db())?;
    let mut groups: HashMap<_, Vec<_>> = HashMap::new();
    for (user, id, name) in rows {
        groups.entry(user).or_default().push(json!({ "value": id, "display": name }));
    }
    Ok(groups)
}
