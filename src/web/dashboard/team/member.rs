use crate::commerce::webhooks;
use crate::commerce::webhooks::endpoints::Endpoint;
use crate::tenancy::team::invitations::{self, Invitation};
use crate::tenancy::team::members::{self, Member};
use crate::tenancy::team::{edit_member, grants, last_day, transfers};
use crate::tenancy::workspaces::keys::{self, ApiKey};
use crate::tenancy::workspaces::memberships;
use crate::tenancy::workspaces::memberships::Membership;
use crate::types::values::{Mode, UserId};
use crate::web::auth::{AnyMember, reload_active_workspace};
use crate::web::dashboard::components::history::History;
use crate::web::prelude::*;
use crate::workflows::lifecycle::departure;

/// The most rows listed of the member's open invitations, and of the people who joined by their invitation.
const SHOWN: usize = 10;

#[derive(Template)]
#[template(path = "dashboard/team/member/show.jinja")]
struct MemberPage<'a> {
    page: &'a Dashboard,
    member: Member,
    inviter: Option<Member>,
    /// The member to whom ownership has been offered, who may be another one.
    transfer_recipient: Option<Member>,
    /// The members whom this member invited.
    invited: Vec<Member>,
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

pub fn show(page: &Dashboard, id: Path<UserId>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let id = *id;
        let team = members::list(view)?;
        let find = |id| team.iter().find(|member| Some(member.person.id) == id).cloned();
        let member = find(Some(id)).ok_or(Error::NotFound)?;
        let mut invitations = invitations::pending_sent_by(view, id)?;
        invitations.retain(|invitation| invitation.is_open(&view.workspace, view.now));
        Ok(MemberPage {
            page,
            invitations,
            transfer_recipient: find(view.workspace.pending_transfer(view.now).map(|transfer| transfer.to)),
            inviter: find(member.membership.inviter_id),
            invited: team.iter().filter(|other| other.membership.inviter_id == Some(id)).cloned().collect(),
            keys: keys::review::of_both_modes(view, Some(id))?,
            endpoints: webhooks::review::of_both_modes(view, Some(id))?,
            roles: grants::offered_roles(view, page.role)?,
            activity: History::of_person(page, view, id)?,
            history: History::of(page, view, id)?,
            member,
        })
    })?;
    page.render(&content)
}

form! {
    pub struct AccessForm {
        role: Option<Selected<Role>> = t!("Role"),
        access_until: Option<String> = t!("Access expires"),
    }
}

impl MemberPage<'_> {
    fn is_offered_ownership(&self) -> bool {
        self.transfer_recipient.as_ref().is_some_and(|recipient| recipient.person.id == self.member.person.id)
    }

    /// Two routes take the form. After a refusal it keeps the one that was posted to, and so gets its input back.
    fn access_action(&self) -> String {
        let id = self.member.person.id;
        Some(paths::MEMBER_ACCESS.with(id))
            .filter(|path| path == self.page.path())
            .unwrap_or(paths::MEMBER_ROLE.with(id))
    }
}

impl AccessForm {
    fn of(membership: &Membership) -> Self {
        Self { role: Some(membership.role.into()), access_until: membership.last_day.map(|day| day.to_string()) }
    }
}

pub fn update(page: &Dashboard, id: Path<UserId>, edit: Edit<AccessForm>) -> Result<Response> {
    let id = *id;
    let scope =
        edit.checking_conflicts(&page.scope, move |view| Ok(AccessForm::of(&members::get(view, id)?.membership)));
    let form = edit.changes()?;
    let (name, last_day) = edit_member::update(&scope, id, form.role.as_deref(), form.access_until.as_deref())?;
    if form.role.is_none() && form.access_until.is_none() {
        return page.done(t!("Nothing was changed."), paths::MEMBER.with(id));
    } else if form.role.is_some() {
        warn_of_kept_keys(page, id)?;
    }
    let was_offered =
        page.workspace().pending_transfer(page.platform().now()).is_some_and(|transfer| transfer.to == id);
    let is_demoted =
        form.role.as_ref().is_some_and(|role| role.parse().is_ok_and(|role| !transfers::can_receive_ownership(role)));
    let offer_notice = (was_offered && is_demoted).then_some(t!("The offer of ownership to them has ended."));
    let role_notice = form.role.as_ref().map(|_| t!("The role of {name} is saved.", name));
    let last_day_notice = form.access_until.map(|_| match last_day {
        Some(day) => t!("The access of {name} expires at the end of {day}.", name, day = day.label()),
        None => t!("The access of {name} no longer expires.", name),
    });
    page.done(
        Phrase::joined(role_notice.into_iter().chain(last_day_notice).chain(offer_notice), " "),
        paths::MEMBER.with(id),
    )
}

/// Warns if the member can no longer manage keys, but made some that still work.
fn warn_of_kept_keys(page: &Dashboard, id: UserId) -> Result<()> {
    let view = &mut page.scope.view()?;
    let count = keys::review::of_both_modes(view, Some(id))?.len();
    if count > 0 && memberships::role_of(view, id)?.is_some_and(|role| !role.may(Action::ManageKeys)) {
        page.warn(t!(
            "They created {count} API key that still works, and may have its secret. Consider rolling it."
                / "They created {count} API keys that still work, and may have their secrets. Consider rolling them.",
            count
        ));
    }
    Ok(())
}

form! {
    pub struct RemovalForm {
        revoke_keys: Checkbox = t!("Revoke their keys"),
    }
}

pub fn remove(page: &Dashboard, id: Path<UserId>, form: Form<RemovalForm>) -> Result<Response> {
    let id = *id;
    let name = departure::remove(&page.scope, id, form.revoke_keys.is_checked())?;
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
            "They created {things}, still in use. Review what they left on the Overview.",
            things = Phrase::joined_with_and(still_working)
        );
        page.warn(warning);
    }
    page.done(t!("{name} is no longer a member.", name), paths::TEAM)
}

pub fn leave(page: &AnyMember) -> Result<Response> {
    departure::leave(&page.leave_scope()?)?;
    reload_active_workspace(page.request(), page.user());
    page.done(t!("You have left {workspace_name}.", workspace_name = page.membership.workspace().name), paths::OVERVIEW)
}
