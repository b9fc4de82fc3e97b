use std::rc::Rc;

use actix_web::http::StatusCode;

use super::named_workspace;
use super::visitor::{Visitor, require_own_form};
use crate::identity::sign_ins::SignIn;
use crate::identity::{User, users};
use crate::tenancy::workspaces::recent::RecentWorkspaces;
use crate::tenancy::workspaces::switcher::JoinedWorkspace;
use crate::tenancy::workspaces::{Role, Scope, Workspace, slugs};
use crate::types::error::{ConflictCode, Error, Result};
use crate::types::i18n::ToPhrase;
use crate::types::paths::{self, PathPattern};
use crate::types::values::{Mode, WorkspaceId};
use crate::web::browser::BrowserCaller;
use crate::web::http::adapter::Caller;
use crate::web::http::request::{ActiveWorkspace, Request};
use crate::web::http::response::{Response, see_other};
use crate::web::layout::{self, ErrorPage, HeldForm, Obstacle, Shell};
use crate::web::session::is_own_path;

/// A signed-in user, with or without a workspace.
pub struct SignedIn {
    request: Rc<Request>,
    user: User,
    sign_in: SignIn,
    memberships: RecentWorkspaces,
    /// The active workspace and mode, or the error that kept them from being loaded.
    pub(super) active: Result<Option<(WorkspaceId, Mode)>>,
}

pub trait SignedInCaller: BrowserCaller {
    fn person(&self) -> &SignedIn;

    fn user(&self) -> &User {
        &self.person().user
    }

    fn sign_in(&self) -> &SignIn {
        &self.person().sign_in
    }

    fn memberships(&self) -> &RecentWorkspaces {
        &self.person().memberships
    }

    fn active(&self) -> Option<(&JoinedWorkspace, Mode)> {
        let (id, mode) = (*self.person().active.as_ref().ok()?)?;
        Some((self.memberships().get(id)?, mode))
    }

    /// The user's scope in one of their workspaces, which need not be the active one.
    fn scope_in(&self, membership: &JoinedWorkspace, mode: Mode) -> Result<Scope> {
        let scope = Scope::of_member(self.platform(), self.user(), Some(self.sign_in()), membership, mode)?;
        Ok(scope.with_idempotency_key(self.request().idempotency_key()?))
    }

    /// Makes the workspace the active one, which the redirect that follows then names.
    fn switch_to(&self, workspace: WorkspaceId) {
        self.person().remember(workspace);
        let Some(membership) = self.memberships().get(workspace) else {
            return reload_active_workspace(self.request(), self.user());
        };
        set_request_workspace(self.request(), membership.workspace(), None);
        if self.memberships().has_many() {
            membership.record_activity(self.platform(), self.user().id);
        }
    }

    fn switch_to_mode(&self, workspace: WorkspaceId, mode: Mode) {
        self.cookies().prefer_mode(workspace, mode);
        self.switch_to(workspace);
    }

    /// The sidebar, top bar and banners, for `layouts/dashboard.jinja`.
    fn shell(&self) -> Shell<'_> {
        Shell::new(self.request(), self.user(), self.memberships(), self.active())
    }
}

impl Caller for SignedIn {
    fn authenticate(request: &Rc<Request>) -> Result<Self, Box<Response>> {
        let mut person = Self::require(&Visitor::authenticate(request)?)?;
        // A form about the user's own account is saved whichever workspace is active, and its tab stays where it was.
        if let Ok(id) = request.body.fields.get("_workspace").parse()
            && person.memberships.get(id).is_some()
        {
            person.set_active(id, request.body.fields.get("_mode").parse().ok());
        }
        Ok(person)
    }

    fn error_response(&self, error: &Error) -> Response {
        // The page that asks for a workspace's requirement would switch to it, which a download must not.
        let is_elsewhere = self
            .active()
            .is_some_and(|(active, _)| self.cookies().preferred_workspace() != Some(active.workspace().id));
        let may_redirect = !(self.request.is_download.get() && self.request.named_slug.is_some() && is_elsewhere);
        match error.conflict_code().filter(|_| may_redirect) {
            Some(ConflictCode::SecondFactorRequired) => {
                self.hold_input(Obstacle::TwoFactor).unwrap_or_else(|| self.send_to_two_factor(error))
            }
            Some(ConflictCode::SingleSignOnRequired) => {
                self.hold_input(Obstacle::SingleSignOn).unwrap_or_else(|| self.send_to_sso())
            }
            _ => ErrorPage::of(&self.request, error).dashboard_response(self.shell()),
        }
    }
}

impl BrowserCaller for SignedIn {
    fn request(&self) -> &Request {
        &self.request
    }
}

impl SignedInCaller for SignedIn {
    fn person(&self) -> &SignedIn {
        self
    }
}

impl SignedIn {
    /// Requires a signed-in user. A handler that is otherwise public can call it too.
    pub fn require(visitor: &Visitor) -> Result<Self, Box<Response>> {
        let refuse = |error: Error| visitor.error_response(&error);
        let request = Rc::clone(&visitor.0);
        let (sign_in, user) = visitor.resume_sign_in().map_err(refuse)?.ok_or_else(|| send_to_sign_in(visitor))?;
        require_own_form(&request, &user)?;
        request.user_id.set(Some(user.id));
        let chosen = request.cookies().preferred_workspace();
        let memberships = RecentWorkspaces::of(&request.platform, user.id, chosen).map_err(refuse)?;
        let by_cookie = memberships.active(&request.platform, user.last_workspace_id);
        let by_cookie = by_cookie.map(|found| found.map(|membership| membership.workspace().id));
        let selected = named_workspace::select(&request, &memberships, by_cookie.as_ref().ok().copied().flatten());
        let active = by_cookie.map(|id| Some(set_request_workspace(&request, memberships.get(id?)?.workspace(), None)));
        let mut person = Self { request, user, sign_in, memberships, active };
        let Some(selection) = selected.map_err(|error| person.error_response(&error))? else { return Ok(person) };
        if selection.is_switch {
            person.switch_to(selection.workspace);
        }
        person.set_active(selection.workspace, selection.mode);
        match selection.announce_and_reload(&person.request, &person.user, &person.memberships) {
            Some(redirect) => Err(redirect.into()),
            None => Ok(person),
        }
    }

    /// Sets the workspace of this request alone. With no `mode`, it is in the mode that was last used there.
    pub(super) fn set_active(&mut self, id: WorkspaceId, mode: Option<Mode>) {
        self.active =
            Ok(self.memberships.get(id).map(|found| set_request_workspace(&self.request, found.workspace(), mode)));
    }

    /// Makes the workspace the one to open next: in this browser, and in any browser with no cookie of its own.
    pub(super) fn remember(&self, workspace: WorkspaceId) {
        self.cookies().prefer_workspace(workspace);
        users::record_last_workspace(self.platform(), &self.user, workspace);
    }

    /// The page that gives a posted form back, if its user typed anything that a redirect would lose.
    fn hold_input(&self, obstacle: Obstacle) -> Option<Response> {
        let form = HeldForm::new(self.shell(), obstacle);
        (self.is_post() && self.active().is_some() && form.has_input()).then(|| form.response(StatusCode::FORBIDDEN))
    }

    fn send_to_two_factor(&self, error: &Error) -> Response {
        let advice = if self.active().is_some_and(|(membership, _)| membership.role() == Role::Owner) {
            t!("Set it up here, or switch to another workspace.")
        } else {
            t!("Set it up here, switch to another workspace, or leave this one.")
        };
        self.warn(error.to_phrase().then(self.is_post().then_some(t!("Nothing was saved."))).then(advice));
        if self.request.is_navigation() && is_own_path(&self.request.target) {
            self.session().after_second_factor = Some(self.request.target.clone());
        }
        see_other(&self.link(paths::ACCOUNT_TWO_FACTOR))
    }

    /// Sends the user to the single sign-on page. It is a page rather than a direct redirect, since the content
    /// security policy stops a form from redirecting to another site.
    fn send_to_sso(&self) -> Response {
        let mut next = self.request.target.as_str();
        if self.is_post() && self.active().is_some() {
            self.warn(t!("Nothing was saved. Sign in with single sign-on, and then try again."));
            next = layout::section_of(self.request.came_from());
        }
        see_other(&self.link(paths::SSO.query("next", next)))
    }
}

/// Looks up the active workspace afresh, so that links name it as it is after a sign-in, a switch or a change of slug.
/// If that fails they name none, and so follow the cookie.
pub fn reload_active_workspace(request: &Request, user: &User) {
    request.workspace.take();
    let chosen = request.cookies().preferred_workspace();
    if let Ok(memberships) = RecentWorkspaces::of(&request.platform, user.id, chosen)
        && let Ok(Some(active)) = memberships.active(&request.platform, user.last_workspace_id)
    {
        set_request_workspace(request, active.workspace(), None);
    }
}

fn set_request_workspace(request: &Request, workspace: &Workspace, mode: Option<Mode>) -> (WorkspaceId, Mode) {
    let mode = mode.unwrap_or_else(|| request.cookies().mode_in(workspace));
    request.workspace.replace(Some(ActiveWorkspace { id: workspace.id, slug: workspace.slug.clone(), mode }));
    (workspace.id, mode)
}

fn send_to_sign_in(visitor: &Visitor) -> Response {
    let request = visitor.request();
    // A former slug is 410 for everyone. An unknown one is answered like another user's workspace.
    if let Some(Err(gone @ Error::Gone(_))) =
        request.named_slug.as_ref().map(|slug| slugs::resolve(&request.platform, slug))
    {
        return visitor.error_response(&gone);
    }
    if request.is_post() && request.context().and_then(|context| context.is_repeat()).unwrap_or_default() {
        request.session().notice = Some(t!("That is done, and you are signed out."));
    } else if request.is_post() {
        request.warn(t!("You had been signed out, so nothing was saved. Sign in and try again."));
        if paths::split_slug(request.came_from()).is_some() {
            request.cookies().return_to(request.came_from());
        }
    } else if !request.is_in_background() {
        request.cookies().return_to(&request.target);
    }
    see_other(paths::SIGN_IN)
}
