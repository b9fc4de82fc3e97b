use super::settings::SettingsForm;
use crate::tenancy::team::grants;
use crate::tenancy::team::invitations::{self, LIFETIME, MAX_PER_REQUEST, Offer};
use crate::tenancy::team::members::{self, MemberPage};
use crate::tenancy::workspaces::recent::WorkspacePage;
use crate::tenancy::workspaces::settings::{self, NewWorkspace};
use crate::tenancy::workspaces::{Change, Environment, LeaveScope};
use crate::types::values::{Region, WorkspaceId};
use crate::web::auth::reload_active_workspace;
use crate::web::dashboard::team::invitations::InvitationForm;
use crate::web::layout;
use crate::web::layout::SwitchForm;
use crate::web::prelude::*;
use crate::workflows::lifecycle::departure;
use crate::workflows::setup;

const MEMBERS_SHOWN: usize = 10;

#[derive(Template)]
#[template(path = "dashboard/workspace/workspaces/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    joined: WorkspacePage,
    /// The first `MEMBERS_SHOWN` members of the active workspace.
    roster: MemberPage,
    /// The roles that the user can offer in an invitation.
    roles: &'static [Role],
    offers: Vec<Offer>,
    timezone_warning: Option<Phrase>,
}

form! {
    pub struct ListQuery {
        q: String = t!("Find a workspace"),
        page: String = t!("Page"),
    }
}

impl ListPage<'_> {
    fn link_to_page(&self, number: usize) -> String {
        format!("{}#yours", self.page.link(self.page.with_filters(paths::WORKSPACES, "page").query("page", number)))
    }
}

pub fn list(page: &Dashboard, query: Query<ListQuery>) -> Result<Response> {
    let number = query.page.parse::<u16>().unwrap_or(1).max(1);
    let joined = page.memberships().page(page.platform(), &query.q, number.into())?;
    let offers = offers(page)?;
    let content = page.scope.read(|view| {
        let roster = members::search(view, &members::Filter::default(), 1, MEMBERS_SHOWN)?;
        let roles = grants::offered_roles(view, page.role)?;
        Ok(ListPage { page, joined, roster, roles, offers, timezone_warning: super::settings::timezone_warning(view)? })
    })?;
    page.render(&content)
}

#[derive(Template)]
#[template(path = "dashboard/workspace/workspaces/new.jinja")]
struct NewPage<'a> {
    page: &'a SignedIn,
    offers: Vec<Offer>,
}

pub fn new(page: &SignedIn) -> Result<Response> {
    page.render(&NewPage { page, offers: offers(page)? })
}

form! {
    pub struct WorkspaceForm {
        name: String = t!("Workspace name"),
        region: Selected<Region> = t!("Region"),
        default_currency: String = t!("Default currency"),
        timezone: String = t!("Timezone"),
        file: String = t!("Setup file"),
    }
}

pub fn create(page: &SignedIn, form: Form<WorkspaceForm>) -> Result<Response> {
    let input = NewWorkspace {
        name: &form.name,
        region: &form.region,
        default_currency: &form.default_currency,
        timezone: &form.timezone,
    };
    let file = form.file(WorkspaceForm::file())?.map(|bytes| super::setup::parse(page, bytes)).transpose()?;
    let set_up = |change: &mut Change| file.as_ref().map_or(Ok(()), |file| setup::apply_to_new_workspace(change, file));
    page.switch_to(settings::create(&page.context()?, page.user(), &input, &set_up)?);
    page.done(t!("{name} is ready, in test mode.", name = input.name.trim()), paths::OVERVIEW)
}

/// Leaves any of the user's workspaces, whichever is active.
pub fn leave(page: &SignedIn, id: Path<WorkspaceId>) -> Result<Response> {
    let membership = page.memberships().require(page.platform(), *id)?;
    departure::leave(&LeaveScope::new(page.platform(), page.user(), membership, page.request().idempotency_key()?))?;
    reload_active_workspace(page.request(), page.user());
    page.done(t!("You have left {workspace_name}.", workspace_name = membership.workspace().name), paths::WORKSPACES)
}

/// The open invitations to the user's email address.
pub fn offers(page: &impl SignedInCaller) -> Result<Vec<Offer>> {
    invitations::open_offers_for(page.platform(), page.user(), &page.memberships().listed.unavailable)
}
