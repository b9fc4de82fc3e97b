use std::{ops::Deref, rc::Rc};

use super::{SignedIn, stale};
use crate::tenancy::workspaces::switcher::JoinedWorkspace;
use crate::tenancy::workspaces::{Role, SsoScope, Workspace};
use crate::types::error::{Error, Result};
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;

/// A member at the gate of the active workspace.
pub struct Entering {
    person: SignedIn,
    pub entrance: SsoScope,
    pub workspace: Workspace,
    pub role: Role,
}

impl Caller for Entering {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        let person = stale::admit(request)?;
        let (membership, _) = person.active().ok_or_else(|| Reply::see_other("/dashboard"))?;
        let entrance = person.entrance_to(membership).map_err(|error| person.explain(&error))?;
        Ok(Self { entrance, workspace: membership.workspace().clone(), role: membership.role(), person })
    }

    fn explain(&self, error: &Error) -> Reply {
        self.person.explain(error)
    }
}

impl SignedIn {
    pub fn entrance_to(&self, membership: &JoinedWorkspace) -> Result<SsoScope> {
        SsoScope::new(&self.platform, &self.user, &self.sign_in, membership, self.once()?)
    }
}

impl Deref for Entering {
    type Target = SignedIn;

    fn deref(&self) -> &SignedIn {
        &self.person
    }
}
