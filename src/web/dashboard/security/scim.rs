use super::SECURITY;
use crate::web::prelude::*;
use crate::workflows::scim::{self, token};

pub fn make_token(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        page.reveal(vec![(t!("SCIM token"), token::create(&page.scope, confirmed)?)], SECURITY)
    })
}

pub fn revoke_token(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        token::revoke(&page.scope, confirmed)?;
        page.done(t!("The token is revoked. Members keep their places."), SECURITY)
    })
}

/// Sets the role that the people in a SCIM group get.
pub fn map_group(page: &Dashboard) -> Result<Reply> {
    page.with_reauthentication_for(Action::ManageSecurity, SECURITY, |confirmed| {
        let name = scim::map_to_role(&page.scope, confirmed, page.posted.get("group_id"), page.posted.get("role"))?;
        page.done(t!("The role of {name} is saved, and its people have it.", name), SECURITY)
    })
}
