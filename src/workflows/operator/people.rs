//! Suspends a person together with the workspaces that they own. Both directions are safe to repeat after a crash.

use std::sync::Arc;

use crate::identity::{self, RequestContext, User};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Role, Scope, slugs, switcher};
use crate::types::error::{Error, Result};
use crate::types::values::Slug;
use crate::workflows::lifecycle::suspension;

/// Returns the workspaces that this suspended.
pub fn suspend(platform: &Arc<Platform>, user: &User, reason: &str) -> Result<Vec<Slug>> {
    identity::suspension::suspend(&RequestContext::local(platform), user, reason)?;
    let mut suspended = Vec::new();
    let owned = switcher::all_of(platform, user.id)?.into_iter().filter(|joined| joined.role() == Role::Owner);
    for owned in owned.filter(|owned| owned.workspace().suspension_reason.is_none()) {
        let scope = Scope::of_operator(platform, owned.workspace().clone());
        if suspension::suspend_with_owner(&scope, user.id, reason)? {
            suspended.push(owned.workspace().slug.clone());
        }
    }
    Ok(suspended)
}

/// Returns the workspaces whose suspension this lifted. One that was suspended on its own account stays suspended.
pub fn unsuspend(platform: &Arc<Platform>, user: &User, reason: Option<&str>) -> Result<Vec<Slug>> {
    if user.suspension_reason.is_none() {
        return Err(Error::conflict(english!("{} is not suspended", user.email)));
    }
    let mut lifted = Vec::new();
    for id in suspension::suspended_with(platform, user.id)? {
        let workspace = match slugs::locate(platform, id) {
            Err(Error::NotFound | Error::Gone(_)) => continue,
            found => found?,
        };
        let scope = Scope::of_operator(platform, workspace).as_operator(reason);
        if suspension::unsuspend_with_owner(&scope)? {
            lifted.push(scope.workspace().slug.clone());
        }
    }
    identity::suspension::lift(&RequestContext::local(platform), user, reason).map(|()| lifted)
}
