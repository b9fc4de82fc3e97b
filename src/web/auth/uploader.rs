//! Who may send a file to a page. This is asked before the file is read, and the handler checks again.

use crate::identity::sign_ins;
use crate::tenancy::workspaces::Action;
use crate::tenancy::workspaces::switcher::JoinedWorkspaces;
use crate::web::http::request::Request;

/// The person's id, if they are signed in and may do that in some workspace. Which workspace is meant is in the body.
pub fn member_who_may(action: Action, request: &Request) -> Option<String> {
    let token = request.jar.borrow().session.sign_in.clone()?;
    let (_, user) = sign_ins::resume(&request.platform, &token).ok()??;
    let memberships = JoinedWorkspaces::of(&request.platform, user.id).ok()?;
    memberships.current().any(|membership| membership.role().may(action)).then(|| user.id.to_string())
}
