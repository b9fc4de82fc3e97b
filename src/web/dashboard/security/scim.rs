use crate::web::prelude::*;
use crate::workflows::scim::{self, Group, Resource, token};

pub fn make_token(page: &Dashboard, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        page.reveal(vec![(t!("SCIM token"), token::create(&page.scope, confirmed)?)], paths::SECURITY)
    })
}

pub fn revoke_token(page: &Dashboard, proof: Form<Proof>) -> Result<Response> {
    proof.confirm_for(page, Action::ManageSecurity, paths::SECURITY, |confirmed| {
        token::revoke(&page.scope, confirmed)?;
        page.done(t!("The token is revoked. Members keep their access."), paths::SECURITY)
    })
}

form! {
    pub struct GroupRoleForm {
        group_id: Reference = t!("Group"),
        role: Selected<Role> = t!("Role"),
    }
}

impl GroupRoleForm {
    pub fn of(group: &Group) -> Self {
        Self { group_id: Reference(group.id.to_string()), role: group.role.map(Selected::from).unwrap_or_default() }
    }
}

pub fn map_group(page: &Dashboard, edit: Edit<GroupRoleForm>, proof: Form<Proof>) -> Result<Response> {
    let edit = edit.keyed_by(GroupRoleForm::group_id());
    let id = edit.changes()?.group_id.0;
    proof.confirm_for(page, Action::ManageSecurity, &paths::SECURITY.query("group", &id), |confirmed| {
        let (scope, form) = edit.merge(&page.scope, move |view| {
            let groups = Group::list(view, None)?;
            Ok(groups.iter().find(|group| group.id.as_str() == id).map(GroupRoleForm::of).unwrap_or_default())
        })?;
        let name = scim::map_to_role(&scope, confirmed, &form.group_id, &form.role)?;
        page.done(t!("The role of {name} is saved, and its people have it.", name), paths::SECURITY)
    })
}
