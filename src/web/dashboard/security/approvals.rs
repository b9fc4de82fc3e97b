use std::collections::HashMap;

use crate::identity::users::{self, Person};
use crate::tenancy::approvals::{self, Kind, LIFETIME, Request, State};
use crate::tenancy::workspaces::memberships::{self, Membership};
use crate::types::values::{ApprovalId, Mode, Timestamp, UserId};
use crate::web::prelude::*;
use crate::workflows::lifecycle::approval_decisions;

/// How many of the newest requests are read for the list of closed ones.
const LATEST_SHOWN: u16 = 25;

#[derive(Template)]
#[template(path = "dashboard/security/approvals.jinja")]
struct ApprovalsPage<'a> {
    page: &'a Dashboard,
    now: Timestamp,
    waiting: Page<Request>,
    /// The recent requests that are not waiting for a decision.
    closed: Vec<Request>,
    /// The people who made the waiting requests.
    requesters: HashMap<UserId, Person>,
    memberships: Vec<Membership>,
    /// Whether the user is the only member who can approve.
    is_only_approver: bool,
}

pub fn list(page: &Dashboard) -> Result<Response> {
    let content = page.scope.read(|view| {
        let waiting = approvals::waiting(view, page.paging())?;
        let mut closed = approvals::list(view, Paging::newest(LATEST_SHOWN))?.rows;
        closed.retain(|request| request.state != State::Waiting);
        let requesters =
            users::people(page.platform(), &Vec::from_iter(waiting.rows.iter().map(|request| request.asker_id)))?;
        let memberships = Membership::all(view)?;
        let is_only_approver = memberships::owner_and_admins_among(&memberships) == [page.user().id];
        Ok(ApprovalsPage { page, now: view.now, waiting, closed, requesters, memberships, is_only_approver })
    })?;
    page.render(&content)
}

impl ApprovalsPage<'_> {
    /// Whether the requester has left. An API key keeps making requests in its creator's name after they leave.
    fn has_left(&self, asker: &Person) -> bool {
        self.memberships.iter().all(|membership| membership.user_id != asker.id)
    }
}

pub fn approve(page: &Dashboard, id: Path<ApprovalId>) -> Result<Response> {
    approval_decisions::approve(&page.scope, *id)?;
    page.done(t!("It is approved, and goes ahead as it was asked."), paths::APPROVALS)
}

form! {
    pub struct RejectionForm {
        reason: String = t!("Reason"),
    }
}

pub fn reject(page: &Dashboard, id: Path<ApprovalId>, form: Form<RejectionForm>) -> Result<Response> {
    let state = approval_decisions::reject(&page.scope, *id, &form.reason)?;
    page.done(
        if state == State::Withdrawn { t!("Your request is withdrawn.") } else { t!("The request is rejected.") },
        paths::APPROVALS,
    )
}
