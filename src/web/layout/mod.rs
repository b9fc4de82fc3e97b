//! The frames around a page's content.

mod navigation;

use std::fmt::Display;

use navigation::{Link, SECTIONS, SETTINGS};

use super::{assets, errors, layout, prelude::*, request::Request, routes};
use crate::{values::WorkspaceId, workspaces::transfers::Transfer};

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
    /// Only a page that is really shown uses the notice up.
    fn take_notice(&self) -> Option<String> {
        (self.method != "HEAD").then(|| self.jar.borrow_mut().session.notice.take()).flatten()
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

    /// A transfer that waits for this person, unless they are looking at it.
    fn offered_transfer(&self) -> Option<Transfer> {
        let transfer = self.page.active()?.0.workspace().pending_transfer(self.page.platform.now())?;
        (transfer.to == self.page.user.id && !self.page.path.contains("/transfer")).then_some(transfer)
    }
}

/// The letter on an avatar.
pub fn initial(name: &str) -> String {
    let letter = name.chars().find(|character| character.is_alphanumeric()).or_else(|| name.chars().next());
    letter.into_iter().flat_map(char::to_uppercase).take(1).collect()
}

/// Which of the eight avatar colours a workspace has. It follows the id, so namesakes usually differ.
pub fn colour(id: &WorkspaceId) -> u8 {
    id.as_str().bytes().fold(0, u8::wrapping_add) % 8
}
