use super::settings::SettingsForm;
use crate::tenancy::team::grants;
use crate::tenancy::team::invitations::{self, LIFETIME, MAX_PER_REQUEST, Offer};
use crate::tenancy::team::members::{self, MemberPage};
use crate::tenancy::workspaces::settings::{self, NewWorkspace};
use crate::tenancy::workspaces::switcher::JoinedWorkspaces;
use crate::types::values::Region;
use crate::web::dashboard::team::invitations::InvitationForm;
use crate::web::layout;
use crate::web::layout::SwitchForm;
use crate::web::prelude::*;

const MEMBERS_SHOWN: usize = 10;

#[derive(Template)]
#[template(path = "dashboard/workspace/workspaces/list.jinja")]
struct ListPage<'a> {
    page: &'a Dashboard,
    memberships: &'a JoinedWorkspaces,
    /// The first `MEMBERS_SHOWN` members of the active workspace.
    roster: MemberPage,
    /// The roles that the user can offer in an invitation.
    roles: &'static [Role],
    offers: Vec<Offer>,
    timezone_warning: Option<Phrase>,
}

pub fn list(page: &Dashboard) -> Result<Response> {
    let memberships = page.memberships().all(page.platform())?;
    let offers = offers(page)?;
    let content = page.scope.read(|view| {
        let roster = members::search(view, &members::Filter::default(), 1, MEMBERS_SHOWN)?;
        let roles = grants::offered_roles(view, page.role)?;
        Ok(ListPage {
            page,
            memberships,
            roster,
            roles,
            offers,
            timezone_warning: super::settings::timezone_warning(view)?,
        })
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
    }
}

pub fn create(page: &SignedIn, form: Form<WorkspaceForm>) -> Result<Response> {
    let input = NewWorkspace {
        name: &form.name,
        region: &form.region,
        default_currency: &form.default_currency,
        timezone: &form.timezone,
    };
    page.switch_to(settings::create(&page.context()?, page.user(), &input)?);
    page.done(t!("{name} is ready, in test mode.", name = input.name.trim()), paths::OVERVIEW)
}

/// The open invitations to the user's email address.
pub fn offers(page: &impl SignedInCaller) -> Result<Vec<Offer>> {
    invitations::open_offers_for(page.platform(), page.user(), &page.memberships().listed.unavailable)
}
