use actix_web::http::StatusCode;

use crate::tenancy::team::members::{self, Member};
use crate::tenancy::workspaces::Workspace;
use crate::tenancy::workspaces::switcher::JoinedWorkspaces;
use crate::types::values::{Mode, WorkspaceId};
use crate::web::fields::{FieldKind, FieldSpec, Fields};
use crate::web::forms::FormValue;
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

form! {
    /// With no `chooses`, everyone comes back.
    pub struct RestoreForm {
        chooses: Checkbox = t!("Choose who comes back"),
        members: MemberIds = t!("Members"),
    }
}

/// The ids of the ticked members.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct MemberIds(Fields);

impl FormValue for MemberIds {
    const KIND: FieldKind = FieldKind::Group(|group, name| {
        (group.name == name).then(|| FieldSpec { kind: FieldKind::Reference, ..group.clone() })
    });
}

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/restore.jinja")]
struct ChooseMembersPage<'a> {
    page: &'a SignedIn,
    workspace: &'a Workspace,
    members: Vec<Member>,
}

pub fn choose_members(page: &SignedIn, id: Path<WorkspaceId>) -> Result<Response> {
    let membership = page.memberships().require(page.platform(), *id)?;
    let scope = page.scope_in(membership, Mode::Test).inspect_err(|_| page.switch_to(membership.workspace().id))?;
    scope.require(Action::Restore)?;
    if !membership.workspace().is_archived() {
        return page.redirect(paths::WORKSPACES_ARCHIVED);
    }
    let members =
        scope.read(members::list)?.into_iter().filter(|member| member.membership.role != Role::Owner).collect();
    page.render(&ChooseMembersPage { page, workspace: membership.workspace(), members })
}

pub fn restore(page: &SignedIn, id: Path<WorkspaceId>, form: Form<RestoreForm>) -> Result<Response> {
    let membership = match page.memberships().require(page.platform(), *id) {
        Err(Error::NotFound) => return Ok(cannot_restore(page)),
        found => found?,
    };
    // If the workspace first requires two-factor authentication or single sign-on, it is made the active workspace,
    // since the pages for those steps act on the active one.
    let scope = page.scope_in(membership, Mode::Test).inspect_err(|_| page.switch_to(membership.workspace().id))?;
    let ticked = Vec::from_iter(form.members.0.0.iter().filter_map(|(_, id)| id.parse().ok()));
    archive::restore(&scope, form.chooses.is_checked().then_some(&ticked))?;
    page.switch_to(membership.workspace().id);
    let since = membership.workspace().archived_at.unwrap_or(page.platform().now());
    let losses = scope.read(|view| archive::losses_since(view, since))?;
    page.done(restored_notice(&membership.workspace().name, &losses), paths::OVERVIEW)
}

/// The same answer for a workspace that has been deleted and for someone else's.
fn cannot_restore(page: &SignedIn) -> Response {
    let why = t!(
        "An archived workspace is permanently deleted after {term}. This one is gone, or it is not yours.",
        term = Workspace::RESTORE_WINDOW
    );
    ErrorPage::new(page.request(), StatusCode::NOT_FOUND, t!("This workspace cannot be restored"), why)
        .dashboard_response(page.shell())
}

fn restored_notice(workspace: &str, losses: &archive::Losses) -> Phrase {
    let restored = match losses.members {
        0 => t!("{workspace} is restored, and its members are back.", workspace),
        count => t!("{workspace} is restored.", workspace)
            .then(t!("{count} member has not come back." / "{count} members have not come back.", count)),
    };
    restored.then((losses.subscriptions > 0).then(|| {
        t!(
            "{count} subscription ended while it was archived." / "{count} subscriptions ended while it was archived.",
            count = losses.subscriptions
        )
    }))
}
