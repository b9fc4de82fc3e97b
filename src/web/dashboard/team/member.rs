use super::TEAM;
use crate::commerce::webhooks;
use crate::commerce::webhooks::endpoints::Endpoint;
use crate::tenancy::team::invitations::{self, Invitation};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::team::{edit_member, grants, last_day, transfers};
use crate::tenancy::workspaces::keys::{self, ApiKey};
use crate::tenancy::workspaces::memberships;
use crate::types::values::Mode;
use crate::web::auth::OptingOut;
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;
use crate::workflows::lifecycle::departure;

/// The most rows listed of the member's open invitations, and of the people who joined by their invitation.
const SHOWN: usize = 10;

#[derive(Template)]
#[template(path = "dashboard/team/member/show.jinja")]
struct MemberPage<'a> {
    page: &'a Dashboard,
    member: &'a Member,
    inviter: Option<&'a Member>,
    /// The members whom this member invited.
    invited: Vec<&'a Member>,
    /// The API keys and webhook endpoints that this member created.
    keys: Vec<(Mode, ApiKey)>,
    endpoints: Vec<(Mode, Endpoint)>,
    /// The open invitations that this member sent.
    invitations: Vec<Invitation>,
    /// What the member did. `history` is what was done to them.
    activity: History<'a>,
    /// The roles that the viewer may grant.
    roles: &'static [Role],
    history: History<'a>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let id = page.params.id("id")?;
    let team = members::list(view)?;
    let find = |id| team.iter().find(|member| Some(member.person.id) == id);
    let member = find(Some(id)).ok_or(Error::NotFound)?;
    let mut invitations = invitations::pending_sent_by(view, id)?;
    invitations.retain(|invitation| invitation.is_open(&view.workspace, view.now));
    let content = MemberPage {
        page,
        member,
        invitations,
        inviter: find(member.membership.inviter_id),
        invited: team.iter().filter(|other| other.membership.inviter_id == Some(id)).collect(),
        keys: keys::review::of_both_modes(view, Some(id))?,
        endpoints: webhooks::review::of_both_modes(view, Some(id))?,
        roles: grants::offered_roles(view, page.role)?,
        activity: History::of_person(page, view, id)?,
        history: History::of(page, view, id)?,
    };
    page.render(member.person.name.to_phrase(), &content)
}

pub fn change_role(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    let name = edit_member::change_role(&page.scope, id, page.posted.get("role"))?;
    let view = &mut page.scope.view()?;
    if memberships::role_of(view, id)?.is_some_and(|role| !role.may(Action::ManageKeys)) {
        let count = keys::review::of_both_modes(view, Some(id))?.len();
        page.jar.borrow_mut().session.warning = (count > 0).then(|| {
            t!(
                "They made {count} API key that still works, and may have its secret. Consider rolling it."
                    / "They made {count} API keys that still work, and may have their secrets. Consider rolling them.",
                count
            )
        });
    }
    page.done(t!("The role of {name} is saved.", name), &format!("{TEAM}/members/{id}"))
}

/// Sets or clears the day on which the member's access ends.
pub fn set_last_day(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    let notice = match edit_member::set_last_day(&page.scope, id, page.posted.get("access_until"))? {
        (name, Some(day)) => t!("{name} has access until the end of {day}.", name, day = day.label()),
        (name, None) => t!("The access of {name} has no end date.", name),
    };
    page.done(notice, &format!("{TEAM}/members/{id}"))
}

pub fn remove(page: &Dashboard) -> Result<Reply> {
    let id = page.params.id("id")?;
    let name = departure::remove(&page.scope, id, page.posted.is_ticked("revoke_keys"))?;
    let view = &mut page.scope.view()?;
    let key_count = keys::review::of_both_modes(view, Some(id))?.len();
    let endpoint_count = webhooks::review::of_both_modes(view, Some(id))?.len();
    let still_working = Vec::from_iter(
        [
            (key_count > 0).then(|| t!("{count} API key" / "{count} API keys", count = key_count)),
            (endpoint_count > 0)
                .then(|| t!("{count} webhook endpoint" / "{count} webhook endpoints", count = endpoint_count)),
        ]
        .into_iter()
        .flatten(),
    );
    if !still_working.is_empty() {
        let warning = t!(
            "They made {things}, still working. Review what they left on the Overview.",
            things = Phrase::joined_with_and(still_working)
        );
        page.jar.borrow_mut().session.warning = Some(warning);
    }
    page.done(t!("{name} is no longer a member.", name), TEAM)
}

pub fn leave(page: &OptingOut) -> Result<Reply> {
    departure::leave(&page.withdrawal)?;
    page.done(t!("You have left {workspace_name}.", workspace_name = page.workspace_name), "/dashboard")
}
