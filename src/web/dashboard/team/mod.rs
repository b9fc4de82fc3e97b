//! The team page.

pub mod invitations;
mod member;
mod routes;

pub use routes::routes;

use self::invitations::InvitationForm;
use crate::commerce::reports;
use crate::tenancy::team::invitations::{Invitation, InviteOutcome, LIFETIME, MAX_PER_REQUEST, MailState, Report};
use crate::tenancy::team::members::{self, Filter, MEMBERS_PER_PAGE, MemberPage};
use crate::tenancy::team::{self};
use crate::types::values::Timestamp;
use crate::web::layout;
use crate::web::prelude::*;

form! {
    /// `results` is the idempotency key of the invitation form that was just sent.
    pub struct TeamQuery {
        q: String = t!("Name or email"),
        role: String = t!("With the role"),
        page: String = t!("Page"),
        results: Option<String> = t!("Results"),
    }
}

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

pub fn show(page: &Dashboard, query: Query<TeamQuery>) -> Result<Response> {
    let content = page.scope.read(|view| {
        // `results` is the hash of the invitation form's idempotency key, under which its report is stored.
        let report =
            query.results.as_ref().map(|key_hash| view.result_of(key_hash)).transpose()?.flatten().unwrap_or_default();
        let page_number = query.page.parse().unwrap_or(1);
        let filter = parsed!(query.role).map(|role| Filter { words: &query.q, role });
        let roster =
            page.or_refuse(filter.and_then(|filter| members::search(view, &filter, page_number, MEMBERS_PER_PAGE)))?;
        let invitations = team::invitations::pending(view, page.paging())?;
        let roles = team::grants::offered_roles(view, page.role)?;
        Ok(TeamPage { page, roles, roster, invitations, report, now: view.now })
    })?;
    page.render(&content)
}

pub fn export(page: &Dashboard) -> Result<Download> {
    page.download("team.csv", || Ok(reports::team::export(&page.scope)))
}

impl TeamPage<'_> {
    fn is_mail_delayed(&self) -> bool {
        self.invitations.rows.iter().any(|(_, mail)| *mail == MailState::Delayed)
    }

    /// The link to the page of members that is `step` pages away.
    fn link_to_page_offset(&self, step: isize) -> String {
        let number = (self.roster.skipped / MEMBERS_PER_PAGE + 1).saturating_add_signed(step);
        self.page.link(self.page.with_filters(paths::TEAM, "page").query("page", number))
    }
}
