use crate::tenancy::workspaces::slugs;
use crate::web::prelude::*;

/// `/w/{slug}/…` switches a member to that workspace and sends them on to `/dashboard/…`.
pub fn follow(visitor: &Visitor) -> Result<Reply> {
    // A former slug gives 410 to everyone. An unknown slug is answered like a workspace that the user is not a member
    // of: they must sign in, and then get 404.
    let workspace = match slugs::resolve(&visitor.platform, visitor.params.get("slug")) {
        Err(Error::NotFound) => None,
        found => Some(found?),
    };
    let person = match SignedIn::require(visitor) {
        Ok(person) => person,
        Err(response) => return Ok(response),
    };
    let id = workspace.ok_or(Error::NotFound)?.id;
    let membership = person.memberships.all(&person.platform)?.get(id).ok_or(Error::NotFound)?;
    person.switch_to(membership.workspace().id);
    if let Ok(mode) = visitor.query.id("mode") {
        person.switch_mode(membership.workspace().id, mode);
    }
    let slug_and_rest = &visitor.target["/w/".len()..];
    let rest = slug_and_rest.find(['/', '?']).map_or("", |end| &slug_and_rest[end..]);
    Ok(Reply::see_other(&format!("/dashboard{}", rest.trim_end_matches('/'))))
}
