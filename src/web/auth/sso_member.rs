use std::{ops::Deref, rc::Rc};

use super::{SignedIn, stale};
use crate::tenancy::workspaces::switcher::JoinedWorkspace;
use crate::tenancy::workspaces::{Role, SsoScope, Workspace};
use crate::types::error::{Error, Result};
use crate::web::http::reply::Reply;
use crate::web::http::request::Request;
use crate::web::http::router::Caller;

/// A member on the single sign-on pages of the active workspace, who need not have passed single sign-on yet.
pub struct SsoMember {
    person: SignedIn,
    pub sso_scope: SsoScope,
    pub workspace: Workspace,
    pub role: Role,
}

impl Caller for SsoMember {
    fn admit(request: &Rc<Request>) -> Result<Self, Reply> {
        let person = stale::admit(request)?;
        let (membership, _) = person.active().ok_or_else(|| Reply::see_other("/dashboard"))?;
        let sso_scope = person.sso_scope_in(membership).map_err(|error| person.explain(&error))?;
        Ok(Self { sso_scope, workspace: membership.workspace().clone(), role: membership.role(), person })
    }

    fn explain(&self, error: &Error) -> Reply {
        self.person.explain(error)
    }
}

impl SignedIn {
    pub fn sso_scope_in(&self, membership: &JoinedWorkspace) -> Result<SsoScope> {
        SsoScope::new(&self.platform, &self.user, &self.sign_in, membership, self.once()?)
    }
}

impl Deref for SsoMember {
    type Target = SignedIn;

    fn deref(&self) -> &SignedIn {
        &self.person
    }
}
