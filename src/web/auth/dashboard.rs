use std::{borrow::Borrow, ops::Deref, rc::Rc};

use super::{SignedIn, stale};
use crate::infra::db::Paging;
use crate::tenancy::approvals::Approvable;
use crate::tenancy::workspaces::export::{Export, PendingExport};
use crate::tenancy::workspaces::{Action, Role, Scope, Workspace};
use crate::types::error::{Error, Result};
use crate::types::i18n::{AuditMessage, Phrase};
use crate::types::values::{Id, IdKind, LastDay, Mode, TimeRange, Timestamp, Zone};
use crate::web::http::form::Form;
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;

const ROWS_PER_PAGE: u16 = 25;

/// A signed-in member of the active workspace. On a POST, the form is known to be for this workspace and mode.
pub struct Dashboard {
    person: SignedIn,
    pub scope: Scope,
    pub role: Role,
}

impl Caller for Dashboard {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        let person = stale::admit(request)?;
        let (membership, mode) = person.active().ok_or_else(|| Reply::see_other("/dashboard/workspaces/new"))?;
        if !person.is_post() {
            explain_fallback(&person, membership.workspace());
            person.remember(membership.workspace().id);
        }
        let scope = person.scope_in(membership, mode).map_err(|error| person.explain(&error))?;
        membership.record_daily_activity(&person.platform, person.user.id);
        Ok(Self { role: membership.role(), scope, person })
    }

    fn explain(&self, error: &Error) -> Reply {
        self.person.explain(error)
    }
}

impl Dashboard {
    pub fn workspace(&self) -> &Workspace {
        self.scope.workspace()
    }

    pub fn may(&self, action: Action) -> bool {
        self.scope.require(action).is_ok()
    }

    /// The text that a page shows in place of a control: which roles may use it, or `if_archived` when the user's role
    /// may but the workspace is archived.
    pub fn who_may(&self, action: Action, only: AuditMessage, if_archived: Phrase) -> Phrase {
        if self.role.may(action) { if_archived } else { only.by(action.who_may()) }
    }

    /// The last day of the user's own access to this workspace.
    pub fn last_day(&self) -> Option<LastDay> {
        self.active().and_then(|(membership, _)| membership.last_day)
    }

    pub fn date(&self, at: impl Borrow<Timestamp>) -> Phrase {
        self.workspace().timezone.date(*at.borrow())
    }

    pub fn time(&self, at: impl Borrow<Timestamp>) -> Phrase {
        self.workspace().timezone.date_time(*at.borrow())
    }

    /// Formats a time in `zone`, naming the timezone if it is not the workspace's.
    pub fn time_in(&self, zone: impl Borrow<Zone>, at: impl Borrow<Timestamp>) -> Phrase {
        let zone = *zone.borrow();
        if zone == self.workspace().timezone { self.time(at) } else { zone.date_time_with_zone(*at.borrow()) }
    }

    /// The full URL of the deep link that opens `path` in this workspace and mode.
    pub fn link_to(&self, path: impl AsRef<str>) -> String {
        let page = path.as_ref().trim_start_matches("/dashboard");
        self.platform.config.url(&format!("{}?mode={}", self.workspace().deep_link(page), self.scope.mode()))
    }

    /// Redirects to a page that shows these secrets once. Until then they are stored only in the encrypted session.
    pub fn reveal(&self, secrets: Vec<(Phrase, String)>, to: &str) -> Result<Reply> {
        self.jar.borrow_mut().reveal_on(self.link_to(to), secrets);
        Ok(Reply::see_other(to))
    }

    pub fn unless_pending_approval<T>(
        &self,
        outcome: Approvable<T>,
        done: impl FnOnce(T) -> Result<Reply>,
    ) -> Result<Reply> {
        match outcome {
            Approvable::Done(outcome) => done(outcome),
            Approvable::Waiting { .. } => {
                self.done(t!("Nothing has changed yet. This needs a second person's approval."), "/dashboard/approvals")
            }
        }
    }

    pub fn revealed(&self) -> Vec<(Phrase, String)> {
        self.jar.borrow_mut().take_revealed(&self.link_to(&self.path), self.platform.now())
    }

    pub fn revealed_until(&self) -> Option<Timestamp> {
        self.jar.borrow().session.reveal_until
    }

    /// The path of the deep link that opens `page` in this workspace and in `mode`.
    pub fn in_mode(&self, mode: &Mode, page: impl AsRef<str>) -> String {
        let joint = if page.as_ref().contains('?') { '&' } else { '?' };
        format!("{}{joint}mode={mode}", self.workspace().deep_link(page.as_ref()))
    }

    pub fn is_filtered(&self) -> bool {
        self.query.0.iter().any(|(_, value)| !value.is_empty())
    }

    pub fn filters(&self) -> Form<'_> {
        Form::filters(self)
    }

    /// The time range of the `from` and `to` filters, in the workspace's timezone.
    pub fn span(&self) -> Result<TimeRange> {
        self.workspace().timezone.parse_day_range(self.query.get("from"), self.query.get("to"))
    }

    pub fn paging<K: IdKind>(&self) -> Paging<Id<K>> {
        Paging { after: self.query.id("after").ok(), ..Paging::newest(ROWS_PER_PAGE) }
    }

    /// Streams an export, in a file named after the workspace. A HEAD request exports nothing, so it is not audited.
    pub fn download(&self, file: &str, export: impl FnOnce() -> Result<PendingExport>) -> Result<Reply> {
        let export = if self.method == "HEAD" {
            Export(Box::new(std::iter::empty()))
        } else {
            self.platform.rate_limits.exports.check(self.workspace().id, self.scope.mode()).1?;
            export()?.begin()?
        };
        Ok(Reply::download(&format!("{}-{file}", self.workspace().slug), export))
    }
}

/// Warns a user whose last workspace is no longer available that another one is now active.
fn explain_fallback(person: &SignedIn, active: &Workspace) {
    let mut jar = person.jar.borrow_mut();
    let is_lost = person.user.last_workspace_id.is_some_and(|last| person.memberships.get(last).is_none());
    if is_lost && jar.preferred_workspace() != Some(active.id) && jar.session.notice.is_none() {
        let name = &active.name;
        jar.session.warning =
            Some(t!("The workspace that you last used is no longer open to you. You are now in {name}.", name));
    }
}

impl Deref for Dashboard {
    type Target = SignedIn;

    fn deref(&self) -> &SignedIn {
        &self.person
    }
}
