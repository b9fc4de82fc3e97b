//! The frames around a page's content.

mod navigation;

use std::fmt::Display;

use navigation::{Link, SECTIONS, SETTINGS};

use super::{assets, errors, layout, prelude::*, request::Request, routes};
use crate::{
    values::{Mode, WorkspaceId},
    workspaces::{Workspace, transfers::Transfer},
};

#[derive(Template)]
#[template(path = "layouts/plain.html")]
struct PlainLayout<'a> {
    page: &'a Visitor,
    title: &'a str,
    content: &'a dyn Display,
}

#[derive(Template)]
#[template(path = "layouts/dashboard.html")]
struct DashboardLayout<'a> {
    page: &'a SignedIn,
    title: &'a str,
    content: &'a dyn Display,
}

impl Visitor {
    pub fn render(&self, title: &str, content: &dyn Display) -> Result<Reply> {
        Ok(Reply::html(PlainLayout { page: self, title, content }.render()?))
    }
}

impl SignedIn {
    pub fn render(&self, title: &str, content: &dyn Display) -> Result<Reply> {
        Ok(Reply::html(DashboardLayout { page: self, title, content }.render()?))
    }
}

impl Request {
    /// Each with its tone. Only a page that is really shown uses them up.
    pub fn take_notices(&self) -> Vec<(&'static str, String)> {
        let session = &mut self.jar.borrow_mut().session;
        let slots = [("success", &mut session.notice), ("warning", &mut session.warning)];
        slots
            .into_iter()
            .filter(|_| self.method != "HEAD")
            .filter_map(|(tone, slot)| Some((tone, slot.take()?)))
            .collect()
    }
}

impl DashboardLayout<'_> {
    fn section(&self) -> &'static str {
        routes::section_of(&self.page.path)
    }

    fn is_in(&self, link: &Link) -> bool {
        let is_settings = SETTINGS.iter().any(|tab| self.page.path.starts_with(tab.path));
        match link.path {
            "/dashboard" => self.page.path == link.path,
            "/dashboard/settings" => is_settings,
            path => self.page.path.starts_with(path),
        }
    }

    /// The settings tab that this page is under, if any.
    fn tab(&self) -> Option<&'static str> {
        let above = SETTINGS.iter().map(|tab| tab.path).filter(|tab| self.page.path.starts_with(tab));
        above.max_by_key(|tab| tab.len()).filter(|_| self.page.active().is_some())
    }

    /// The transfers that wait for this person, in any workspace, bar the one that they are looking at.
    fn offered_transfers(&self) -> Vec<(&Workspace, Transfer)> {
        let (page, now) = (self.page, self.page.platform.now());
        let elsewhere = page
            .memberships
            .current()
            .filter(|membership| !(page.is_active(membership) && page.path.contains("/transfer")));
        let pending = elsewhere
            .filter_map(|membership| Some((membership.workspace(), membership.workspace().pending_transfer(now)?)));
        pending.filter(|(_, transfer)| transfer.to == page.user.id).collect()
    }
}

/// The letter on an avatar.
pub fn initial(name: &str) -> String {
    let letter = name.chars().find(|character| character.is_alphanumeric()).or_else(|| name.chars().next());
    letter.into_iter().flat_map(char::to_uppercase).take(1).collect()
}

/// Which of the sixteen avatar colours a workspace has. It follows the id, so namesakes usually differ.
pub fn colour(id: &WorkspaceId) -> u8 {
    id.as_str().bytes().fold(0, u8::wrapping_add) % 16
}
