//! Who may upload a file. This is checked before the file is read, and the handler checks again.

use crate::identity::sign_ins;
use crate::tenancy::workspaces::Action;
use crate::tenancy::workspaces::switcher::JoinedWorkspaces;
use crate::web::http::request::Request;

/// The user's id, if they are signed in and may do `action` in any workspace. The target workspace is in the unread
/// body.
pub fn member_who_may(action: Action, request: &Request) -> Option<String> {
    let token = request.jar.borrow().session.sign_in.clone()?;
    let (_, user) = sign_ins::resume(&request.platform, &token).ok()??;
    let memberships = JoinedWorkspaces::of(&request.platform, user.id).ok()?;
    memberships.current().any(|membership| membership.role().may(action)).then(|| user.id.to_string())
}
