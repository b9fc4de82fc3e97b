use std::{ops::Deref, rc::Rc};

use super::{SignedIn, stale};
use crate::tenancy::workspaces::LeaveScope;
use crate::types::error::{Error, Result};
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;

/// A member who is leaving the active workspace or declining a transfer. Its sign-in requirements do not apply.
pub struct OptingOut {
    person: SignedIn,
    pub withdrawal: LeaveScope,
    pub workspace_name: String,
}

impl Caller for OptingOut {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        let person = stale::admit(request)?;
        let explain = |error: Error| person.explain(&error);
        let (membership, _) = person.active().ok_or(Error::NotFound).map_err(explain)?;
        let withdrawal = LeaveScope::new(&person.platform, &person.user, membership, person.once().map_err(explain)?);
        Ok(Self { withdrawal, workspace_name: membership.workspace().name.clone(), person })
    }

    fn explain(&self, error: &Error) -> Reply {
        self.person.explain(error)
    }
}

impl Deref for OptingOut {
    type Target = SignedIn;

    fn deref(&self) -> &SignedIn {
        &self.person
    }
}
