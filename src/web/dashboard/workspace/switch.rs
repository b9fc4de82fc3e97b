use crate::tenancy::workspaces::switcher::{JoinedWorkspace, JoinedWorkspaces};
use crate::types::error::parse_fields;
use crate::web::layout;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "layouts/choices.jinja")]
struct Choices<'a> {
    memberships: &'a JoinedWorkspaces,
}

impl Choices<'_> {
    /// Always false. The page already has the button of its own workspace, which can differ from the cookie's.
    fn is_active(&self, _: &JoinedWorkspace) -> bool {
        false
    }
}

/// The switcher's buttons for all of the user's workspaces, which its script fetches.
pub fn choices(page: &SignedIn) -> Result<Reply> {
    Ok(Reply::html(page.draw(&Choices { memberships: page.memberships.all(&page.platform)? })?))
}

/// Switches to another workspace.
pub fn workspace(page: &SignedIn) -> Result<Reply> {
    let target = page.memberships.require(&page.platform, page.posted.id("target")?)?;
    page.switch_to(target.workspace().id);
    Ok(Reply::see_other(current_section_path(page)))
}

/// Switches between test and live mode.
pub fn mode(page: &SignedIn) -> Result<Reply> {
    // The toggle applies to the workspace of the page that it was on, even if another tab has switched since.
    let workspace = page.memberships.require(&page.platform, page.posted.id("_workspace")?)?.workspace().id;
    parse_fields!(mode = page.posted.get("mode").parse());
    page.switch_to(workspace);
    page.switch_mode(workspace, mode);
    Ok(Reply::see_other(current_section_path(page)))
}

/// The top page of the dashboard section that the user was in.
fn current_section_path(page: &SignedIn) -> &'static str {
    layout::section_of(page.posted.find("from").unwrap_or(page.came_from()))
}
