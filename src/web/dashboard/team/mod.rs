//! The team page.

pub mod invitations;
pub mod member;

use crate::commerce::reports;
use crate::tenancy::team::invitations::{Invitation, InviteOutcome, LIFETIME, MAX_PER_REQUEST, MailState, Report};
use crate::tenancy::team::members::{self, Filter, MEMBERS_PER_PAGE, MemberPage};
use crate::tenancy::team::{self};
use crate::types::values::Timestamp;
use crate::web::layout;
use crate::web::prelude::*;

const TEAM: &str = "/dashboard/team";

#[derive(Template)]
#[template(path = "dashboard/team/show.jinja")]
struct TeamPage<'a> {
    page: &'a Dashboard,
    /// One page of the members who match the search.
    roster: MemberPage,
    invitations: Page<(Invitation, MailState)>,
    /// The outcome for each address in the invitation form that was just sent. Otherwise empty.
    report: Report,
    /// The roles that the viewer may grant.
    roles: &'static [Role],
    now: Timestamp,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    // `results` is the hash of the invitation form's idempotency key, under which its report is stored.
    let report =
        page.query.find("results").map(|key_hash| view.result_of(key_hash)).transpose()?.flatten().unwrap_or_default();
    let page_number = page.query.get("page").parse().unwrap_or(1);
    let filter = page.query.parsed("role").map(|role| Filter { words: page.query.get("q"), role });
    let roster =
        page.or_refuse(filter.and_then(|filter| members::search(view, &filter, page_number, MEMBERS_PER_PAGE)))?;
    let invitations = team::invitations::pending(view, page.paging())?;
    let roles = team::grants::offered_roles(view, page.role)?;
    page.render(t!("Team"), &TeamPage { page, roles, roster, invitations, report, now: view.now })
}

pub fn export(page: &Dashboard) -> Result<Reply> {
    page.download("team.csv", || Ok(reports::team::export(&page.scope)))
}

impl TeamPage<'_> {
    fn is_mail_delayed(&self) -> bool {
        self.invitations.rows.iter().any(|(_, mail)| *mail == MailState::Delayed)
    }

    /// The query string of the page of members that is `step` pages away.
    fn query_for_page_offset(&self, step: isize) -> String {
        let number = (self.roster.skipped / MEMBERS_PER_PAGE + 1).saturating_add_signed(step);
        self.page.query.query_with("page", &number.to_string())
    }
}
