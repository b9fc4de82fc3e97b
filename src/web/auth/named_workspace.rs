//! What a GET selects by naming a workspace and a mode, as in `/w/{slug}/…?mode=live`.
//!
//! The cookie picks the scope of a page that the user opens, so opening another workspace's address is a switch. A
//! download, a prefetch or a poll is answered for the workspace that it names, and changes nothing.

use crate::identity::User;
use crate::tenancy::workspaces::recent::RecentWorkspaces;
use crate::tenancy::workspaces::slugs;
use crate::types::error::Result;
use crate::types::i18n::Phrase;
use crate::types::paths::PathPattern;
use crate::types::values::{Mode, WorkspaceId};
use crate::web::browser::BrowserCaller;
use crate::web::http::request::Request;
use crate::web::http::response::{Response, see_other};

/// A query parameter that marks an address as already reloaded, so that a client which ignores the cookie cannot loop.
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
    let named = request.named_slug.as_ref().map(|slug| joined_workspace_id(request, memberships, slug)).transpose()?;
    let Some(workspace) = named.or(mode.and(by_cookie)) else { return Ok(None) };
    let current_mode = memberships.get(workspace).map(|membership| request.cookies().mode_in(membership.workspace()));
    if let Some(mode) = mode.filter(|_| request.is_navigation() && mode != current_mode) {
        request.cookies().prefer_mode(workspace, mode);
    }
    Ok(Some(Selection { workspace, mode, is_switch: request.is_navigation() && by_cookie != Some(workspace) }))
}

fn joined_workspace_id(request: &Request, memberships: &RecentWorkspaces, slug: &str) -> Result<WorkspaceId> {
    if let Some(listed) = memberships.listed.current().find(|listed| listed.workspace().slug.as_str() == slug) {
        return Ok(listed.workspace().id);
    }
    let id = slugs::resolve(&request.platform, slug)?.id;
    memberships.require(&request.platform, id).map(|_| id)
}

impl Selection {
    /// After a switch, says where the user now is and returns the redirect that reloads the page.
    pub fn announce_and_reload(
        &self,
        request: &Request,
        user: &User,
        memberships: &RecentWorkspaces,
    ) -> Option<Response> {
        let workspace = memberships.get(self.workspace).filter(|_| self.is_switch)?.workspace();
        let arrival = t!("You are now in {workspace}.", workspace = workspace.name);
        let earlier = request.session().notice.take().filter(|earlier| earlier.to_string() != arrival.to_string());
        request.session().notice = Some(Phrase::joined(earlier.into_iter().chain([arrival]), " "));
        // If the user had switched here already, their client may be ignoring the cookie, and must not loop.
        let may_be_repeat = user.last_workspace_id == Some(workspace.id);
        let address = request.target.query(SWITCHED, if may_be_repeat { "1" } else { "" });
        request.query.find(SWITCHED).is_none().then(|| see_other(&address))
    }
}
