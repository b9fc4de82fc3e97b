use crate::{
    team::{
        invitations,
        invitations::{Invitation, Invited, MailState, Verdict},
        managing, members,
        members::Member,
    },
    values::{Instant, text::count},
    web::{layout, prelude::*},
    workspaces::keys,
};

const TEAM: &str = "/dashboard/team";

#[derive(Template)]
#[template(path = "dashboard/team/show.jinja")]
struct TeamPage<'a> {
    page: &'a Dashboard,
    members: Vec<Member>,
    invitations: Page<(Invitation, MailState)>,
    results: Vec<Invited>,
    now: Instant,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let mut view = page.scope.view()?;
    let results =
        page.query.find("results").map(|form| view.outcome_of(form)).transpose()?.flatten().unwrap_or_default();
    let (members, invitations) = (members::list(&mut view)?, invitations::pending(&mut view, page.paging())?);
    page.render("Team", &TeamPage { page, members, invitations, results, now: view.now })
}

pub fn invite(page: &Dashboard) -> Result<Reply> {
    let results = invitations::invite(&page.scope, &page.user, page.posted.get("emails"), page.posted.get("role"))?;
    if let [only] = results.as_slice() {
        return page.done(format!("The invitation is {}", page.mailed_to(&only.email)), TEAM);
    }
    let invited = results.iter().filter(|result| result.verdict == Verdict::Invited).count();
    let report = page.once()?.map_or(TEAM.into(), |once| format!("{TEAM}?results={}", once.key_hash));
    page.done(format!("Each invitation is {}", page.mailed_to(count(invited, "new teammate"))), &report)
}

pub fn resend(page: &Dashboard) -> Result<Reply> {
    let email = invitations::resend(&page.scope, &page.user, page.params.id("id")?)?;
    page.done(format!("A new link, good for {}, is {}", invitations::LIFETIME, page.mailed_to(email)), TEAM)
}

pub fn revoke(page: &Dashboard) -> Result<Reply> {
    let email = invitations::revoke(&page.scope, page.params.id("id")?)?;
    page.done(format!("The invitation to {email} is revoked."), TEAM)
}

pub fn change_role(page: &Dashboard) -> Result<Reply> {
    let name = managing::change_role(&page.scope, page.params.id("id")?, page.posted.get("role"))?;
    page.done(format!("The role of {name} is saved."), TEAM)
}

pub fn remove(page: &Dashboard) -> Result<Reply> {
    let user = page.params.id("id")?;
    let name = managing::remove(&page.scope, user)?;
    let all_keys = page.scope.view()?.in_both_modes(keys::valid)?;
    let theirs: Vec<_> = all_keys.iter().filter(|key| key.creator_id == user).map(|key| key.prefix.as_str()).collect();
    if !theirs.is_empty() {
        let (number, some) = (count(theirs.len(), "API key"), theirs[..theirs.len().min(5)].join(", "));
        let advice = "Keys belong to the workspace and go on working. Roll or revoke them under Settings → API keys.";
        page.jar.borrow_mut().session.warning = Some(format!("They made {number} ({some}). {advice}"));
    }
    page.done(format!("{name} is no longer a member."), TEAM)
}

pub fn leave(page: &Dashboard) -> Result<Reply> {
    managing::leave(&page.scope)?;
    page.done(format!("You have left {}.", page.workspace().name), "/dashboard")
}
