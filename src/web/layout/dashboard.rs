use std::fmt::Display;

use askama::Template;

use super::assets;
use super::navigation::{Link, SECTIONS, SETTINGS, section_of};
use crate::identity::User;
use crate::infra::mail::Support;
use crate::tenancy::workspaces::switcher::{JoinedWorkspace, JoinedWorkspaces};
use crate::tenancy::workspaces::{Transfer, Workspace};
use crate::types::error::Error;
use crate::types::i18n::Phrase;
use crate::types::values::Mode;
use crate::web::http::errors;
use crate::web::http::form::{Form, FormContext};
use crate::web::http::request::Request;
use crate::web::layout;

/// The sidebar, the top bar and the banners around a signed-in person's page.
#[derive(Template)]
#[template(path = "layouts/dashboard.jinja")]
pub struct DashboardLayout<'a> {
    pub page: &'a Request,
    pub user: &'a User,
    pub memberships: &'a JoinedWorkspaces,
    /// Whether the user may have more workspaces than `memberships` lists.
    pub has_more: bool,
    /// The workspace and mode that the user is working in, if any.
    pub active: Option<(&'a JoinedWorkspace, Mode)>,
    /// The user, workspace and mode that the layout's forms are rendered for.
    pub drawn_for: FormContext,
    pub title: Phrase,
    pub content: &'a dyn Display,
}

impl DashboardLayout<'_> {
    fn form(&self, action: &str) -> Form<'_> {
        Form::post(self.page, action.into(), self.drawn_for)
    }

    fn is_active(&self, membership: &JoinedWorkspace) -> bool {
        self.active.is_some_and(|(active, _)| active.workspace().id == membership.workspace().id)
    }

    fn support(&self) -> Support {
        Support::new(&self.page.platform.config).about(self.active.map(|(active, _)| active.workspace().id))
    }

    fn section(&self) -> &'static str {
        section_of(&self.page.path)
    }

    fn is_current_link(&self, link: &Link) -> bool {
        let is_settings = SETTINGS.iter().any(|tab| self.page.path.starts_with(tab.path));
        match link.path {
            "/dashboard" => self.page.path == link.path,
            "/dashboard/settings" => is_settings,
            path => self.page.path.starts_with(path),
        }
    }

    /// The settings tab that this page is under, if any.
    fn current_tab(&self) -> Option<&'static str> {
        let parent_tabs = SETTINGS.iter().map(|tab| tab.path).filter(|tab| self.page.path.starts_with(tab));
        parent_tabs.max_by_key(|tab| tab.len()).filter(|_| self.active.is_some())
    }

    /// The settings tabs in two groups: those about the active workspace, and those about all of the user's workspaces.
    fn tab_groups(&self) -> impl Iterator<Item = &'static [Link]> {
        SETTINGS.chunk_by(|one, next| one.icon.is_empty() == next.icon.is_empty())
    }

    /// The ownership transfers offered to this user in any workspace, except the one on the current page.
    fn offered_transfers(&self) -> Vec<(&Workspace, Transfer)> {
        let page = self.page;
        let now = self.page.platform.now();
        let not_on_this_page = self
            .memberships
            .current()
            .filter(|membership| !(self.is_active(membership) && page.path.contains("/transfer")));
        let pending = not_on_this_page
            .filter_map(|membership| Some((membership.workspace(), membership.workspace().pending_transfer(now)?)));
        pending.filter(|(_, transfer)| transfer.to == self.user.id).collect()
    }
}
