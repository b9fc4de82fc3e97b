use actix_web::http::StatusCode;

use crate::tenancy::workspaces::Workspace;
use crate::tenancy::workspaces::switcher::JoinedWorkspaces;
use crate::types::values::{Mode, WorkspaceId};
use crate::web::layout;
use crate::web::layout::{ErrorPage, SwitchForm};
use crate::web::prelude::*;
use crate::workflows::lifecycle::archive::{self, Impact};

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/archive.jinja")]
struct ArchivePage<'a> {
    page: &'a Dashboard,
    impact: Impact,
}

pub fn show(page: &Dashboard) -> Result<Response> {
    let impact = archive::impact(&mut page.scope.view()?)?;
    page.render(&ArchivePage { page, impact })
}

form! {
    pub struct ArchiveForm {
        confirm_slug: String = t!("Workspace slug"),
    }
}

pub fn archive(page: &Dashboard, form: Form<ArchiveForm>) -> Result<Response> {
    archive::archive(&page.scope, &form.confirm_slug)?;
    page.switch_to(page.workspace().id);
    page.done(t!("{workspace} is archived.", workspace = page.workspace().name), paths::WORKSPACES_ARCHIVED)
}

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/archived.jinja")]
struct ArchivedPage<'a> {
    page: &'a SignedIn,
    memberships: &'a JoinedWorkspaces,
}

/// Lists the user's archived workspaces.
pub fn list(page: &SignedIn) -> Result<Response> {
    page.render(&ArchivedPage { page, memberships: page.memberships().all(page.platform())? })
}

pub fn restore(page: &SignedIn, id: Path<WorkspaceId>) -> Result<Response> {
    let membership = match page.memberships().require(page.platform(), *id) {
        Err(Error::NotFound) => return Ok(cannot_restore(page)),
        found => found?,
    };
    // If the workspace first requires two-factor authentication or single sign-on, it is made the active workspace,
    // since the pages for those steps act on the active one.
    let scope = page.scope_in(membership, Mode::Test).inspect_err(|_| page.switch_to(membership.workspace().id))?;
    archive::restore(&scope)?;
    page.switch_to(membership.workspace().id);
    let since = membership.workspace().archived_at.unwrap_or(page.platform().now());
    let losses = scope.read(|view| archive::losses_since(view, since))?;
    page.done(restored_notice(&membership.workspace().name, &losses), paths::OVERVIEW)
}

/// The same answer for a workspace that has been deleted and for someone else's.
fn cannot_restore(page: &SignedIn) -> Response {
    let why = t!(
        "An archived workspace is deleted for good after {term}. This one is gone, or it is not yours.",
        term = Workspace::RESTORE_WINDOW
    );
    ErrorPage::new(page.request(), StatusCode::NOT_FOUND, t!("This workspace cannot be restored"), why)
        .dashboard_response(page.shell())
}

fn restored_notice(workspace: &str, losses: &archive::Losses) -> Phrase {
    let restored = match losses.members {
        0 => t!(
            "{workspace} is restored, and its members are back. Any API keys and SCIM token need making anew.",
            workspace
        ),
        count => t!("{workspace} is restored. Any API keys and SCIM token need making anew.", workspace).then(t!(
            "{count} member's access ended while it was archived. The others are back."
                / "The access of {count} members ended while it was archived. The others are back.",
            count
        )),
    };
    restored.then((losses.subscriptions > 0).then(|| {
        t!(
            "{count} subscription ended while it was archived, and stays cancelled."
                / "{count} subscriptions ended while it was archived, and stay cancelled.",
            count = losses.subscriptions
        )
    }))
}
