use std::rc::Rc;

use super::member::AnyMember;
use super::signed_in::{SignedIn, SignedInCaller};
use crate::tenancy::workspaces::{Action, Role, Scope, Workspace};
use crate::types::error::{Error, Result};
use crate::web::browser::BrowserCaller;
use crate::web::http::adapter::Caller;
use crate::web::http::request::Request;
use crate::web::http::response::Response;

/// A member of the active workspace who has met its sign-in requirements. `dashboard/helpers.rs` has what its pages
/// share.
pub struct Dashboard {
    person: SignedIn,
    pub scope: Scope,
    pub role: Role,
}

impl Caller for Dashboard {
    fn authenticate(request: &Rc<Request>) -> Result<Self, Box<Response>> {
        let AnyMember { person, membership, mode } = AnyMember::authenticate(request)?;
        if request.is_navigation() {
            warn_of_lost_workspace(&person, membership.workspace());
            person.remember(membership.workspace().id);
        }
        let scope = person.scope_in(&membership, mode).map_err(|error| person.error_response(&error))?;
        membership.record_daily_activity(person.platform(), person.user().id);
        Ok(Self { role: membership.role(), scope, person })
    }

    fn error_response(&self, error: &Error) -> Response {
        self.person.error_response(error)
    }
}

impl BrowserCaller for Dashboard {
    fn request(&self) -> &Request {
        self.person.request()
    }
}

impl SignedInCaller for Dashboard {
    fn person(&self) -> &SignedIn {
        &self.person
    }
}

impl Dashboard {
    pub fn workspace(&self) -> &Workspace {
        self.scope.workspace()
    }

    pub fn may(&self, action: Action) -> bool {
        self.scope.require(action).is_ok()
    }
}

/// Warns a user whose last workspace is no longer available that another one is now active.
fn warn_of_lost_workspace(person: &SignedIn, active: &Workspace) {
    let is_lost = person.user().last_workspace_id.is_some_and(|last| person.memberships().get(last).is_none());
    if is_lost && person.cookies().preferred_workspace() != Some(active.id) && person.session().notice.is_none() {
        let name = &active.name;
        person.warn(t!("The workspace that you last used is no longer open to you. You are now in {name}.", name));
    }
}
