use std::{borrow::Borrow, ops::Deref, rc::Rc};

use super::{SignedIn, stale};
use crate::{
    error::{Error, Result},
    store::Paging,
    values::{Id, IdKind, Instant, Span},
    web::http::{form::Form, reply::Reply, request::Request, router::Caller},
    workspaces::{Action, Role, Scope, Workspace, export::Export},
};

const ROWS_PER_PAGE: u16 = 25;

/// A member of the active workspace. If they post, the form was drawn for this workspace and mode.
pub struct Dashboard {
    person: SignedIn,
    pub scope: Scope,
    pub role: Role,
}

impl Caller for Dashboard {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        let mut person = SignedIn::admit(request)?;
        if person.is_post() {
            person.active = Ok(Some(stale::check(&person)?));
        }
        if let Err(outage) = &person.active {
            return Err(person.explain(outage));
        }
        explain_fallback(&person);
        let (membership, mode) = person.active().ok_or_else(|| Reply::see_other("/dashboard/workspaces/new"))?;
        let scope = person.scope_in(membership, mode).map_err(|error| person.explain(&error))?;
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

    /// What a page says in place of a control that it does not offer.
    pub fn who_may(&self, action: Action, deed: &str) -> String {
        if self.role.may(action) {
            format!("Restore this workspace to {deed}.")
        } else {
            format!("Only {} can {deed}.", action.who_may())
        }
    }

    pub fn date(&self, at: impl Borrow<Instant>) -> String {
        self.workspace().timezone.date(*at.borrow())
    }

    pub fn time(&self, at: impl Borrow<Instant>) -> String {
        self.workspace().timezone.date_time(*at.borrow())
    }

    /// The deep link to this page, which opens it in this workspace and mode for any member.
    pub fn link_to(&self, path: impl AsRef<str>) -> String {
        let page = path.as_ref().trim_start_matches("/dashboard");
        self.platform.config.url(&format!("{}?mode={}", self.workspace().deep_link(page), self.scope.mode()))
    }

    /// Redirects to a page that shows these secrets once. Until then they are in the encrypted session alone.
    pub fn reveal(&self, secrets: Vec<(String, String)>, to: &str) -> Result<Reply> {
        self.jar.borrow_mut().reveal_on(self.link_to(to), secrets);
        Ok(Reply::see_other(to))
    }

    pub fn revealed(&self) -> Vec<(String, String)> {
        self.jar.borrow_mut().take_revealed(&self.link_to(&self.path))
    }

    pub fn is_filtered(&self) -> bool {
        self.query.0.iter().any(|(_, value)| !value.is_empty())
    }

    pub fn filters(&self) -> Form<'_> {
        Form::filters(self)
    }

    /// The days between the `from` and `to` filters, by the workspace's calendar.
    pub fn span(&self) -> Result<Span> {
        self.workspace().timezone.days(self.query.get("from"), self.query.get("to"))
    }

    pub fn paging<K: IdKind>(&self) -> Paging<Id<K>> {
        Paging { after: self.query.id("after").ok(), ..Paging::newest(ROWS_PER_PAGE) }
    }

    /// Names the file after the workspace. A HEAD request exports nothing, so it is not recorded as an export.
    pub fn download(&self, file: &str, export: impl FnOnce() -> Result<Export>) -> Result<Reply> {
        let export = if self.method == "HEAD" {
            Export(Box::new(std::iter::empty()))
        } else {
            self.platform.rates.exports.spend(self.workspace().id, self.scope.mode()).1?;
            export()?
        };
        Ok(Reply::download(&format!("{}-{file}", self.workspace().slug), export))
    }
}

/// Someone who was removed, or whose workspace was archived, should not think that they are still in it.
fn explain_fallback(person: &SignedIn) {
    let mut jar = person.jar.borrow_mut();
    let Some((active, _)) = person.active().filter(|_| !person.is_post() && jar.session.notice.is_none()) else {
        return;
    };
    let Workspace { id, name, .. } = active.workspace();
    if jar.preferred_workspace().is_some_and(|preferred| preferred != *id) {
        jar.session.warning = Some(format!(
            "The workspace that was last open in this browser is not available to you. You are now in {name}."
        ));
        jar.prefer_workspace(*id);
    }
}

impl Deref for Dashboard {
    type Target = SignedIn;

    fn deref(&self) -> &SignedIn {
        &self.person
    }
}
