use crate::tenancy::team::grants;
use crate::tenancy::team::invitations::{self, LIFETIME, MAX_PER_REQUEST, Offer};
use crate::tenancy::team::members::{self, MemberPage};
use crate::tenancy::workspaces::settings::{self, NewWorkspace};
use crate::tenancy::workspaces::switcher::JoinedWorkspaces;
use crate::types::values::Region;
use crate::web::layout;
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
}

pub fn list(page: &Dashboard) -> Result<Reply> {
    let memberships = page.memberships.all(&page.platform)?;
    let offers = offers(page)?;
    let view = &mut page.scope.view()?;
    let roster = members::search(view, &members::Filter::default(), 1, MEMBERS_SHOWN)?;
    let roles = grants::offered_roles(view, page.role)?;
    page.render(t!("Workspaces"), &ListPage { page, memberships, roster, roles, offers })
}

#[derive(Template)]
#[template(path = "dashboard/workspace/workspaces/new.jinja")]
struct NewPage<'a> {
    page: &'a SignedIn,
    offers: Vec<Offer>,
}

pub fn new(page: &SignedIn) -> Result<Reply> {
    page.render(t!("New workspace"), &NewPage { page, offers: offers(page)? })
}

pub fn create(page: &SignedIn) -> Result<Reply> {
    let field = |name| page.posted.get(name);
    let input = NewWorkspace {
        name: field("name"),
        region: field("region"),
        default_currency: field("default_currency"),
        timezone: field("timezone"),
    };
    page.switch_to(settings::create(&page.context()?, &page.user, &input)?);
    page.done(t!("{name} is ready, in test mode.", name = input.name.trim()), "/dashboard")
}

/// The open invitations to the user's email address.
pub fn offers(page: &SignedIn) -> Result<Vec<Offer>> {
    invitations::open_offers_for(&page.platform, &page.user, &page.memberships.listed.unavailable)
}
