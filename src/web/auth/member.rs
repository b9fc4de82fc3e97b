use std::rc::Rc;

use actix_web::http::StatusCode;

use super::signed_in::{SignedIn, SignedInCaller};
use super::visitor::Visitor;
use crate::identity::sign_ins;
use crate::identity::users::User;
use crate::tenancy::workspaces::switcher::{self, JoinedWorkspace, JoinedWorkspaces};
use crate::tenancy::workspaces::{Action, LeaveScope, SsoScope};
use crate::types::error::{Error, Result};
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::values::{Mode, WorkspaceId};
use crate::web::browser::BrowserCaller;
use crate::web::http::adapter::Caller;
use crate::web::http::request::Request;
use crate::web::http::response::{Response, see_other};
use crate::web::layout::{ErrorPage, HeldForm, Obstacle};

/// A member of the active workspace, who need not have met its sign-in requirements. They can only sign in through its
/// provider, leave it, or decline its transfer. On a POST, the form is known to be for this workspace and mode.
pub struct AnyMember {
    pub(super) person: SignedIn,
    pub membership: JoinedWorkspace,
    pub(super) mode: Mode,
}

impl Caller for AnyMember {
    fn authenticate(request: &Rc<Request>) -> Result<Self, Box<Response>> {
        let mut person = SignedIn::require(&Visitor::authenticate(request)?)?;
        if person.is_post() {
            select_workspace_of_form(&mut person)?;
        }
        if let Err(outage) = &person.active {
            return Err(person.error_response(outage).into());
        }
        let (membership, mode) = person.active().ok_or_else(|| see_other(paths::WORKSPACES_NEW))?;
        Ok(Self { membership: membership.clone(), mode, person })
    }

    fn error_response(&self, error: &Error) -> Response {
        self.person.error_response(error)
    }
}

impl BrowserCaller for AnyMember {
    fn request(&self) -> &Request {
        self.person.request()
    }
}

impl SignedInCaller for AnyMember {
    fn person(&self) -> &SignedIn {
        &self.person
    }
}

impl AnyMember {
    pub fn leave_scope(&self) -> Result<LeaveScope> {
        Ok(LeaveScope::new(self.platform(), self.user(), &self.membership, self.request().idempotency_key()?))
    }

    pub fn sso_scope(&self) -> Result<SsoScope> {
        SsoScope::new(self.platform(), self.user(), self.sign_in(), &self.membership, self.request().idempotency_key()?)
    }
}

/// Makes the posted form's workspace and mode those of the request. If another tab has switched away from them, the form
/// is held, on a page whose links stay in the form's workspace.
fn select_workspace_of_form(person: &mut SignedIn) -> Result<(), Box<Response>> {
    let posted = &person.request().body.fields;
    let (Ok(id), Ok(mode)) = (posted.get("_workspace").parse(), posted.get("_mode").parse()) else {
        let advice =
            t!("It does not say which workspace and mode it is for. Nothing was saved. Reload the page and try again.");
        return Err(refuse(person, StatusCode::BAD_REQUEST, t!("That form is incomplete"), advice).into());
    };
    match person.memberships().require(person.platform(), id) {
        Ok(_) => {}
        Err(Error::NotFound) => {
            return Err(access_lost(person, id).unwrap_or_else(|error| person.error_response(&error)).into());
        }
        Err(error) => return Err(person.error_response(&error).into()),
    }
    if posted.get("_switch_back") == "on" {
        person.switch_to_mode(id, mode);
    } else if !matches!(person.active, Ok(Some(active)) if active == (id, mode)) {
        let switched_to = person.active().map(|(active, mode)| (active.workspace().clone(), mode));
        person.set_active(id, Some(mode));
        let obstacle = Obstacle::Switch(switched_to.as_ref().map(|(workspace, mode)| (workspace, *mode)));
        return Err(HeldForm::new(person.shell(), obstacle).response(StatusCode::CONFLICT).into());
    }
    person.set_active(id, Some(mode));
    Ok(())
}

fn access_lost(person: &SignedIn, id: WorkspaceId) -> Result<Response> {
    if let Some(key) = person.request().idempotency_key()?
        && switcher::is_repeated_form(person.platform(), id, &key)?
    {
        return person.redirect(paths::OVERVIEW);
    }
    let message = t!(
        "That form was for a workspace that you cannot open. You may have been removed, or it may have been archived."
    );
    Ok(refuse(person, StatusCode::NOT_FOUND, t!("Nothing was saved"), message))
}

fn refuse(person: &SignedIn, status: StatusCode, title: Phrase, message: Phrase) -> Response {
    ErrorPage::new(person.request(), status, title, message).dashboard_response(person.shell())
}

/// Decides whether an upload is read at all: the user's id, if they may do `action` in any workspace. The workspace
/// that it is for is in the unread body, so the handler checks again.
pub fn uploader_who_may(action: Action, request: &Request) -> Option<String> {
    let user = uploading_user(request)?;
    let memberships = JoinedWorkspaces::of(&request.platform, user.id).ok()?;
    memberships.current().any(|membership| membership.role().may(action)).then(|| user.id.to_string())
}

/// Like [`uploader_who_may`], for an upload that needs no workspace.
pub fn signed_in_uploader(request: &Request) -> Option<String> {
    uploading_user(request).map(|user| user.id.to_string())
}

fn uploading_user(request: &Request) -> Option<User> {
    let token = request.session().sign_in.clone()?;
    sign_ins::resume(&request.platform, &token).ok()?.map(|(_, user)| user)
}
