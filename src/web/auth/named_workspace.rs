//! What a GET selects by naming a workspace and a mode, as in `/w/{slug}/…?mode=live`.
//!
//! The cookie picks the scope of a page that the user opens, so opening another workspace's address is a switch. A
//! download, a prefetch or a poll is answered for the workspace that it names, and changes nothing.

use crate::identity::User;
use crate::tenancy::workspaces::recent::RecentWorkspaces;
use crate::tenancy::workspaces::slugs;
use crate::types::error::Result;
use crate::types::paths::PathPattern;
use crate::types::values::{Mode, WorkspaceId};
use crate::web::browser::BrowserCaller;
use crate::web::http::request::Request;
use crate::web::http::response::{Response, see_other};

/// Added to the address of a switch that may be a repeat. It is then not redirected again.
pub const SWITCHED: &str = "switched";

pub struct Selection {
    pub workspace: WorkspaceId,
    pub mode: Option<Mode>,
    pub is_switch: bool,
}

/// What the request selects, if it names anything. `by_cookie` is the workspace that is active otherwise.
pub fn select(
    request: &Request,
    memberships: &RecentWorkspaces,
    by_cookie: Option<WorkspaceId>,
) -> Result<Option<Selection>> {
    let mode = request.query.get("mode").parse().ok().filter(|_| !request.is_post());
    let named = request.named_slug.as_ref().map(|slug| member_of(request, memberships, slug)).transpose()?;
    let Some(workspace) = named.or(mode.and(by_cookie)) else { return Ok(None) };
    let current_mode = memberships.get(workspace).map(|membership| request.cookies().mode_in(membership.workspace()));
    if let Some(mode) = mode.filter(|_| request.is_navigation() && mode != current_mode) {
        request.cookies().prefer_mode(workspace, mode);
    }
    Ok(Some(Selection { workspace, mode, is_switch: request.is_navigation() && by_cookie != Some(workspace) }))
}

fn member_of(request: &Request, memberships: &RecentWorkspaces, slug: &str) -> Result<WorkspaceId> {
    if let Some(listed) = memberships.listed.current().find(|listed| listed.workspace().slug.as_str() == slug) {
        return Ok(listed.workspace().id);
    }
    let id = slugs::resolve(&request.platform, slug)?.id;
    memberships.require(&request.platform, id).map(|_| id)
}

impl Selection {
    /// After a switch, says where the user now is and returns the redirect that reloads the page.
    pub fn reload(&self, request: &Request, user: &User, memberships: &RecentWorkspaces) -> Option<Response> {
        let workspace = memberships.get(self.workspace).filter(|_| self.is_switch)?.workspace();
        request.session().notice = Some(t!("You are now in {workspace}.", workspace = workspace.name));
        // If the user had switched here already, their client may be ignoring the cookie, and must not loop.
        let may_be_repeat = user.last_workspace_id == Some(workspace.id);
        let address = request.target.query(SWITCHED, if may_be_repeat { "1" } else { "" });
        request.query.find(SWITCHED).is_none().then(|| see_other(&address))
    }
}
