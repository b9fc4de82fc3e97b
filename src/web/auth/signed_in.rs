use std::{fmt::Display, ops::Deref, rc::Rc};

use actix_web::http::StatusCode;

use super::Visitor;
use super::held_form::{HeldForm, Obstacle};
use crate::identity::sign_ins::SignIn;
use crate::identity::{User, users};
use crate::infra::mail::Support;
use crate::tenancy::workspaces::recent::RecentWorkspaces;
use crate::tenancy::workspaces::switcher::JoinedWorkspace;
use crate::tenancy::workspaces::{Role, Scope};
use crate::types::error::{Error, Result};
use crate::types::i18n::{Phrase, ToPhrase};
use crate::types::values::{Mode, WorkspaceId};
use crate::web::http::errors;
use crate::web::http::fields::Fields;
use crate::web::http::form::{Form, FormContext};
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;
use crate::web::layout::{self, DashboardLayout, ErrorPage};

/// A signed-in user, with or without a workspace.
pub struct SignedIn {
    pub(super) visitor: Visitor,
    pub user: User,
    pub sign_in: SignIn,
    pub memberships: RecentWorkspaces,
    /// The active workspace and mode, or the error that kept them from being loaded.
    pub(super) active: Result<Option<(WorkspaceId, Mode)>>,
}

impl Caller for SignedIn {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        Self::from_visitor(Visitor::admit(request)?)
    }

    fn explain(&self, error: &Error) -> Reply {
        if errors::code_of(error) == Some(Error::SECOND_FACTOR) {
            let loss = self.is_post().then_some(t!("Nothing was saved."));
            let advice = if self.active().is_some_and(|(membership, _)| membership.role() == Role::Owner) {
                t!("Set one up here, or switch to another workspace.")
            } else {
                t!("Set one up here, switch to another workspace, or leave this one.")
            };
            self.jar.borrow_mut().session.warning = Some(error.to_phrase().then(loss).then(advice));
            return Reply::see_other("/dashboard/account/two-factor");
        }
        if errors::code_of(error) == Some(Error::SINGLE_SIGN_ON) {
            return self.send_to_sso();
        }
        let workspace = self.active().map(|(membership, _)| membership.workspace());
        ErrorPage::of(self, error).in_workspace(workspace).reply(|title, content| self.render(title, content))
    }
}

impl SignedIn {
    /// Requires a signed-in user, from within a handler that is otherwise public.
    pub fn require(visitor: &Visitor) -> Result<Self, Reply> {
        Self::from_visitor(Visitor(Rc::clone(&visitor.0)))
    }

    fn from_visitor(visitor: Visitor) -> Result<Self, Reply> {
        let explain = |error: Error| visitor.explain(&error);
        let (sign_in, user) = visitor.sign_in().map_err(explain)?.ok_or_else(|| visitor.send_to_sign_in())?;
        visitor.require_own_form(&user)?;
        let chosen = visitor.jar.borrow().preferred_workspace();
        let memberships = RecentWorkspaces::of(&visitor.platform, user.id, chosen).map_err(explain)?;
        let active = memberships.active(&visitor.platform, user.last_workspace_id);
        let active = active.map(|active| {
            active
                .map(JoinedWorkspace::workspace)
                .map(|workspace| (workspace.id, visitor.jar.borrow().mode_in(workspace)))
        });
        Ok(Self { visitor, user, sign_in, memberships, active })
    }

    /// Sends the user to the single sign-on page. It is a page rather than a direct redirect, since the content
    /// security policy stops a form from redirecting to another site.
    fn send_to_sso(&self) -> Reply {
        let held = self.active().map(|(active, form_mode)| HeldForm {
            page: self,
            drawn_for: active.workspace(),
            form_mode,
            obstacle: Obstacle::SingleSignOn,
        });
        if let Some(form) = held.filter(|form| self.is_post() && form.has_input()) {
            return self.give_back(&form, StatusCode::FORBIDDEN);
        }
        let next = if self.is_post() { layout::section_of(self.came_from()) } else { &self.target };
        if self.is_post() {
            self.jar.borrow_mut().session.warning =
                Some(t!("Nothing was saved. Pass single sign-on, and then try again."));
        }
        Reply::see_other(&format!("/dashboard/sso?{}", Fields::default().query_with("next", next)))
    }

    pub(super) fn give_back(&self, form: &HeldForm, status: StatusCode) -> Reply {
        match self.render(t!("Nothing was saved"), form) {
            Ok(reply) => self.may_leave_for_provider(reply).with_status(status),
            Err(error) => self.explain(&error),
        }
    }

    pub fn active(&self) -> Option<(&JoinedWorkspace, Mode)> {
        let (id, mode) = (*self.active.as_ref().ok()?)?;
        Some((self.memberships.get(id)?, mode))
    }

    pub fn is_active(&self, membership: &JoinedWorkspace) -> bool {
        self.active().is_some_and(|(active, _)| active.workspace().id == membership.workspace().id)
    }

    /// The user's scope in one of their workspaces, which need not be the active one.
    pub fn scope_in(&self, membership: &JoinedWorkspace, mode: Mode) -> Result<Scope> {
        Ok(Scope::of_member(&self.platform, &self.user, Some(&self.sign_in), membership, mode)?
            .with_idempotency_key(self.once()?))
    }

    pub fn switch_to(&self, workspace: WorkspaceId) {
        self.remember(workspace);
        // The exact time of use matters only when the list of recent workspaces is truncated.
        if let Some(membership) = self.memberships.get(workspace).filter(|_| self.memberships.may_have_more) {
            membership.record_activity(&self.platform, self.user.id);
        }
    }

    /// Makes the workspace the one to open next: in this browser, and in any browser with no cookie of its own.
    pub(super) fn remember(&self, workspace: WorkspaceId) {
        self.jar.borrow_mut().prefer_workspace(workspace);
        users::record_last_workspace(&self.platform, &self.user, workspace);
    }

    pub fn switch_mode(&self, workspace: WorkspaceId, mode: Mode) {
        self.jar.borrow_mut().prefer_mode(workspace, mode);
    }

    pub fn render(&self, title: Phrase, content: &dyn Display) -> Result<Reply> {
        let user = &self.user;
        let active = self.active();
        let drawn_for = self.drawn_for();
        let memberships = self.memberships.for_switcher(active.map(|(active, _)| active.workspace().id));
        let has_more = self.memberships.may_have_more;
        Ok(Reply::html(self.draw(&DashboardLayout {
            page: self,
            user,
            memberships,
            has_more,
            active,
            drawn_for,
            title,
            content,
        })?))
    }

    pub fn form(&self, action: impl ToString) -> Form<'_> {
        Form::post(self, action.to_string(), self.drawn_for())
    }

    /// How to reach the operator about the active workspace.
    pub fn support(&self) -> Support {
        self.visitor.support().about(self.active().map(|(membership, _)| membership.workspace().id))
    }

    fn drawn_for(&self) -> FormContext {
        let place = self.active().map(|(membership, mode)| (membership.workspace().id, mode));
        FormContext { person: Some(self.user.id), place }
    }
}

impl Deref for SignedIn {
    type Target = Visitor;

    fn deref(&self) -> &Visitor {
        &self.visitor
    }
}
