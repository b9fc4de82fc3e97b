use std::collections::{BTreeSet, HashMap};

use diesel::prelude::*;
use serde_json::{Value, json};

use super::operations::{Edit, location, with_common_attributes};
use super::protocol::schema::{self, Schema};
use super::protocol::{Document, ScimError};
use super::{Record, Resource, roles};
use crate::identity::Reauthenticated;
use crate::infra::db::OrNotFound;
use crate::infra::db::schema::{scim_groups, scim_members};
use crate::tenancy::team::scim_access;
use crate::tenancy::workspaces::audit::{AuditAction, Entry};
use crate::tenancy::workspaces::{Action, Change, Role, Scope, View, scoped};
use crate::types::error::{Error, Result, parse_fields};
use crate::types::values::{ScimGroupId, ScimUserId, Timestamp, text};

const MAX_GROUPS: i64 = 200;

#[derive(Clone, Queryable, Selectable, Insertable, AsChangeset, serde::Serialize)]
#[diesel(table_name = scim_groups, treat_none_as_null = true)]
pub struct Group {
    pub id: ScimGroupId,
    /// The name in lower case, which is unique in the workspace.
    name_key: String,
    pub name: String,
    external_id: Option<String>,
    /// The role that the group's members get. Only the Owner sets it. It stays with the group if that is renamed.
    pub role: Option<Role>,
    updated_at: Timestamp,
}

impl Resource for Group {
    const SCHEMA: Schema = schema::GROUP;

    fn get(view: &mut View, id: &str) -> Result<Self> {
        let id: ScimGroupId = id.parse().map_err(|_| Error::NotFound)?;
        scoped!(view, scim_groups)
            .filter(scim_groups::id.eq(id))
            .select(Self::as_select())
            .first(view.db())
            .or_not_found()
    }

    fn list(view: &mut View, name_key: Option<String>) -> Result<Vec<Self>> {
        let all = scoped!(view, scim_groups).order(scim_groups::id).select(Self::as_select()).load(view.db())?;
        Ok(all.into_iter().filter(|group| name_key.as_ref().is_none_or(|key| *key == group.name_key)).collect())
    }

    fn documents(view: &mut View, groups: &[Self]) -> Result<Vec<Document>> {
        let mut members = members_by_group(view, groups)?;
        let member =
            |id: &ScimUserId| json!({ "value": id, "$ref": location(&view.platform, &schema::USER, id.as_str()) });
        let document = |group: &Self| {
            let mut document = Document::from_iter([("displayName".into(), group.name.as_str().into())]);
            document.extend(group.external_id.as_deref().map(|id| ("externalId".into(), id.into())));
            document.insert("members".into(), members.remove(&group.id).iter().flatten().map(member).collect());
            with_common_attributes(
                &view.platform,
                &Self::SCHEMA,
                group.id.as_str(),
                [group.id.created_at(), group.updated_at],
                document,
            )
        };
        Ok(groups.iter().map(document).collect())
    }

    fn create(change: &mut Change, document: Document) -> Result<String> {
        if scoped!(change, scim_groups).count().get_result::<i64>(change.db())? >= MAX_GROUPS {
            return Err(ScimError::Value.with_detail(format!("A workspace can have {MAX_GROUPS} Groups.")));
        }
        let id = change.new_id();
        let group = Self::from_document(change, id, None, &document)?;
        diesel::insert_into(scim_groups::table)
            .values((scim_groups::workspace_id.eq(change.workspace.id), &group))
            .execute(change.db())?;
        change.audit(Entry::new(
            AuditAction::ScimGroupCreated,
            id,
            audit_msg!("{actor} created the group {group}.", group = group.name),
        ))?;
        group.set_members(change, &parse_member_ids(&document)?).map(|_| id.to_string())
    }

    fn replace(self, change: &mut Change, edit: Edit) -> Result<()> {
        let document = edit.document?;
        let new = Self::from_document(change, self.id, self.role, &document)?;
        let [before, after] =
            [&self, &new].map(|group| json!({ "name": group.name, "external_id": group.external_id }));
        let is_edited = change.audit_edit(
            Entry::new(
                AuditAction::ScimGroupUpdated,
                self.id,
                audit_msg!("{actor} changed the group {name}.", name = new.name),
            ),
            before,
            after,
        )?;
        if new.set_members(change, &parse_member_ids(&document)?)? || is_edited { new.save(change) } else { Ok(()) }
    }

    fn delete(self, change: &mut Change) -> Result<()> {
        self.set_members(change, &BTreeSet::new())?;
        diesel::delete(scoped!(change, scim_groups).filter(scim_groups::id.eq(self.id))).execute(change.db())?;
        change.audit(Entry::new(
            AuditAction::ScimGroupDeleted,
            self.id,
            audit_msg!("{actor} deleted the group {name}.", name = self.name),
        ))
    }
}

impl Group {
    /// Builds a group from a SCIM document. Fails if another group has its name.
    fn from_document(change: &mut Change, id: ScimGroupId, role: Option<Role>, document: &Document) -> Result<Self> {
        let text = |name: &str| document.get(name).and_then(Value::as_str).map(String::from);
        let name = text("displayName").unwrap_or_default();
        let group = Self {
            id,
            name_key: name.to_lowercase(),
            name,
            external_id: text("externalId"),
            role,
            updated_at: change.now,
        };
        if Self::list(change, Some(group.name_key.clone()))?.iter().any(|other| other.id != id) {
            return Err(ScimError::Uniqueness.with_detail("Another Group of this workspace has that displayName."));
        }
        Ok(group)
    }

    fn save(&self, change: &mut Change) -> Result<()> {
        Ok(diesel::update(scoped!(change, scim_groups).filter(scim_groups::id.eq(self.id)))
            .set(self)
            .execute(change.db())
            .map(drop)?)
    }

    fn members(&self, view: &mut View) -> Result<BTreeSet<ScimUserId>> {
        Ok(members_by_group(view, std::slice::from_ref(self))?.remove(&self.id).unwrap_or_default())
    }

    /// Sets the group's members, and returns whether they changed.
    fn set_members(&self, change: &mut Change, wanted: &BTreeSet<ScimUserId>) -> Result<bool> {
        let current = self.members(change)?;
        // The identity provider keeps listing a user who has deleted their account, which must not fail the whole
        // request.
        let wanted = &(wanted - &scim_access::deleted_among(change, &Vec::from_iter(wanted - &current))?);
        let [joining, leaving] = [wanted - &current, &current - wanted].map(Vec::from_iter);
        let [added, removed] = [Record::by_ids(change, &joining)?, Record::by_ids(change, &leaving)?];
        if added.len() < joining.len() {
            return Err(unknown_member());
        } else if *wanted == current {
            return Ok(false);
        }
        let [added, removed] =
            [added, removed].map(|records| Vec::from_iter(records.iter().map(Record::name)).join(", "));
        let entry = Entry::new(
            AuditAction::ScimGroupMembersChanged,
            self.id,
            audit_msg!("{actor} changed who is in the group {name}.", name = self.name),
        );
        change.audit(entry.after(json!({ "added": added, "removed": removed })))?;
        roles::with_role_sync(change, &[&joining[..], &leaving].concat(), |change| {
            let all = scoped!(change, scim_members).filter(scim_members::group_id.eq(self.id));
            diesel::delete(all.filter(scim_members::scim_user_id.eq_any(&leaving))).execute(change.db())?;
            joining.iter().try_for_each(|id| {
                let row = (
                    scim_members::workspace_id.eq(change.workspace.id),
                    scim_members::group_id.eq(self.id),
                    scim_members::scim_user_id.eq(id),
                );
                Ok(diesel::insert_into(scim_members::table).values(row).execute(change.db()).map(drop)?)
            })
        })
        .map(|()| true)
    }
}

/// Maps a group to a role, or removes the mapping if the role is blank. Returns the group's name.
pub fn map_to_role(scope: &Scope, confirmed: &Reauthenticated, group: &str, role: &str) -> Result<String> {
    scope.write_reauthenticated(Action::ManageSecurity, confirmed, |change| {
        let old = Group::get(change, group)?;
        parse_fields!(role = text::optional(role, Role::parse_grantable));
        let message = match role {
            Some(role) => {
                audit_msg!("{actor} mapped the group {group} to {role}.", group = old.name, role = role.label())
            }
            None => audit_msg!("{actor} mapped the group {group} to no role.", group = old.name),
        };
        change.audit_edit(
            Entry::new(AuditAction::ScimGroupMapped, old.id, message),
            json!({ "role": old.role }),
            json!({ "role": role }),
        )?;
        let members = Vec::from_iter(old.members(change)?);
        roles::with_role_sync(change, &members, |change| Group { role, ..old.clone() }.save(change)).map(|()| old.name)
    })
}

fn members_by_group(view: &mut View, groups: &[Group]) -> Result<HashMap<ScimGroupId, BTreeSet<ScimUserId>>> {
    let member_rows =
        scoped!(view, scim_members).filter(scim_members::group_id.eq_any(groups.iter().map(|group| group.id)));
    let mut members: HashMap<_, BTreeSet<_>> = HashMap::new();
    for (group, person) in member_rows.select((scim_members::group_id, scim_members::scim_user_id)).load(view.db())? {
        members.entry(group).or_default().insert(person);
    }
    Ok(members)
}

fn parse_member_ids(document: &Document) -> Result<BTreeSet<ScimUserId>> {
    let members = document.get("members").and_then(Value::as_array).into_iter().flatten();
    members.map(|member| member["value"].as_str().and_then(|id| id.parse().ok()).ok_or_else(unknown_member)).collect()
}

fn unknown_member() -> Error {
    ScimError::Value.with_detail("Each member's value must be the id of a User of this workspace.")
}
