use std::cmp::Reverse;

use askama::Template;

use super::assets;
use super::navigation::{Link, SECTIONS, Tabs, after_switch};
use crate::identity::User;
use crate::tenancy::workspaces::recent::{RecentWorkspaces, SHOWN_AS_RECENT};
use crate::tenancy::workspaces::switcher::{JoinedWorkspace, JoinedWorkspaces};
use crate::tenancy::workspaces::{Transfer, Workspace};
use crate::types::i18n::Phrase;
use crate::types::paths;
use crate::types::paths::PathPattern;
use crate::types::values::Mode;
use crate::web::browser::BrowserCaller;
use crate::web::forms::{Reference, Selected, form};
use crate::web::http::request::Request;
use crate::web::layout;

form! {
    /// The buttons of the workspace switcher.
    pub struct SwitchForm {
        target: Reference = t!("Workspace"),
        /// The page to open there. By default, the one that the form was on.
        from: Option<String> = t!("From"),
    }
}

form! {
    /// The toggle between test and live mode.
    pub struct ModeForm {
        workspace as "_workspace": Reference = t!("Workspace"),
        mode: Selected<Mode> = t!("Mode"),
    }
}

form! {
    pub struct SearchQuery {
        q: String = t!("Search"),
    }
}

/// The sidebar, the top bar and the banners around a signed-in person's page. It has a method for each block of its
/// template, such as `as_sidebar`.
#[derive(Template)]
#[template(path = "layouts/shell.jinja", blocks = ["site", "sidebar", "topbar", "banners"])]
pub struct Shell<'a> {
    page: &'a Request,
    user: &'a User,
    memberships: &'a JoinedWorkspaces,
    /// Whether the user may have more workspaces than `memberships` lists.
    has_more: bool,
    /// The workspace and mode that the user is working in, if any.
    pub(super) active: Option<(&'a JoinedWorkspace, Mode)>,
}

impl BrowserCaller for Shell<'_> {
    fn request(&self) -> &Request {
        self.page
    }
}

impl<'a> Shell<'a> {
    pub fn new(
        page: &'a Request,
        user: &'a User,
        recent: &'a RecentWorkspaces,
        active: Option<(&'a JoinedWorkspace, Mode)>,
    ) -> Self {
        let memberships = recent.for_switcher(active.map(|(active, _)| active.workspace().id));
        Self { page, user, memberships, has_more: recent.may_have_more, active }
    }

    /// Lets a shell stand as the `page` of a template that has no caller, such as an error page.
    pub(super) fn shell(&self) -> &Self {
        self
    }

    fn is_active(&self, membership: &JoinedWorkspace) -> bool {
        self.active.is_some_and(|(active, _)| active.workspace().id == membership.workspace().id)
    }

    /// The page to open after a switch.
    fn section(&self) -> String {
        after_switch(&self.page.target)
    }

    /// The switcher's workspaces in groups, each with its heading: the recent ones first, if there are many.
    fn groups(&self) -> Vec<(Option<Phrase>, Vec<&JoinedWorkspace>)> {
        let mut others = Vec::from_iter(self.memberships.current());
        if others.len() <= SHOWN_AS_RECENT && !self.has_more {
            return vec![(None, others)];
        }
        let mut recent = others.clone();
        recent.sort_by_key(|membership| Reverse((self.is_active(membership), membership.recency())));
        recent.truncate(SHOWN_AS_RECENT);
        others.retain(|other| recent.iter().all(|membership| membership.workspace().id != other.workspace().id));
        vec![(Some(t!("Recent")), recent), (Some(t!("Other workspaces")), others)]
    }

    fn tabs(&self) -> Option<Tabs> {
        Tabs::above(&self.page.path).filter(|_| self.active.is_some())
    }

    /// The path of the sidebar's link that this page is under, or blank.
    fn current_link(&self) -> &'static str {
        let path = self.page.path.as_str();
        if let Some(tabs) = self.tabs() {
            return tabs.section;
        }
        let mut links = SECTIONS.iter().flat_map(|(_, links)| *links).map(|link| link.path);
        links
            .find(|link| if *link == paths::OVERVIEW { path == *link } else { path.starts_with(link) })
            .unwrap_or_default()
    }

    fn is_listed(&self, link: &Link) -> bool {
        link.path != paths::APPROVALS || self.active.is_some_and(|(active, _)| active.has_approval_rule)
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
