use crate::tenancy::workspaces::Workspace;
use crate::tenancy::workspaces::switcher::JoinedWorkspaces;
use crate::types::values::Mode;
use crate::web::layout;
use crate::web::prelude::*;
use crate::workflows::lifecycle::archive::{self, Impact};

const ARCHIVED: &str = "/dashboard/settings/workspaces/archived";

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/archive.jinja")]
struct ArchivePage<'a> {
    page: &'a Dashboard,
    impact: Impact,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let impact = archive::impact(&mut page.scope.view()?)?;
    page.render(t!("Archive workspace"), &ArchivePage { page, impact })
}

pub fn archive(page: &Dashboard) -> Result<Reply> {
    archive::archive(&page.scope, page.posted.get("confirm_slug"))?;
    page.switch_to(page.workspace().id);
    page.done(t!("{workspace} is archived.", workspace = page.workspace().name), ARCHIVED)
}

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/archived.jinja")]
struct ArchivedPage<'a> {
    page: &'a SignedIn,
    memberships: &'a JoinedWorkspaces,
}

/// Lists the user's archived workspaces.
pub fn list(page: &SignedIn) -> Result<Reply> {
    page.render(t!("Archived workspaces"), &ArchivedPage { page, memberships: page.memberships.all(&page.platform)? })
}

pub fn restore(page: &SignedIn) -> Result<Reply> {
    let membership = page.memberships.require(&page.platform, page.params.id("id")?)?;
    // If the workspace first requires two-factor authentication or single sign-on, it is made the active workspace,
    // since the pages for those steps act on the active one.
    let scope = page.scope_in(membership, Mode::Test).inspect_err(|_| page.switch_to(membership.workspace().id))?;
    archive::restore(&scope)?;
    page.switch_to(membership.workspace().id);
    page.done(
        t!(
            "{workspace} is restored, and its members are back. Any API keys and SCIM token need making anew.",
            workspace = membership.workspace().name
        ),
        "/dashboard",
    )
}
