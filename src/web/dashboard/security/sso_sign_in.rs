//! The pages on which a member signs in with the workspace's own identity provider.

use crate::tenancy::sso::{self, PASS_LIFETIME};
use crate::types::values::WorkspaceId;
use crate::web::auth::SsoMember;
use crate::web::http::cookies::is_own_path;
use crate::web::http::errors;
use crate::web::http::fields::Fields;
use crate::web::http::session::{PendingAuth, Purpose};
use crate::web::prelude::*;

const MAX_NEXT_PATH_LENGTH: usize = 500;

#[derive(Template)]
#[template(path = "dashboard/security/gate.jinja")]
struct GatePage<'a> {
    page: &'a SsoMember,
    /// The identity provider's host name.
    host: String,
    /// The path to open after signing in.
    next: &'a str,
}

pub fn show(page: &SsoMember) -> Result<Reply> {
    let Some(settings) = page.sso_scope.read(sso::settings_for)? else { return Ok(Reply::see_other(next_path(page))) };
    let content = GatePage { page, host: settings.host(), next: next_path(page) };
    Ok(page.render(t!("Single sign-on"), &content)?.allowing_forms_to_leave())
}

/// Redirects the member to the identity provider.
pub fn start(page: &SsoMember) -> Result<Reply> {
    let force_login = page.posted.is_ticked("afresh");
    let (url, auth_state, pending_sso) = sso::start(&page.sso_scope, &page.context()?, page.sign_in.id, force_login)?;
    let purpose = Purpose::Pass { workspace: page.workspace.id, sending: pending_sso, then: next_path(page).into() };
    page.jar.borrow_mut().store_pending_auth(&page.platform.key, &PendingAuth { auth_state, purpose })?;
    Ok(Reply::see_other(&url))
}

/// Completes the sign-in when the identity provider redirects back.
pub fn callback(page: &SignedIn) -> Result<Reply> {
    let id: WorkspaceId = page.params.id("workspace")?;
    let callback = page.callback();
    let membership = page.memberships.require(&page.platform, id)?;
    let pending = page.jar.borrow_mut().take_pending_auth(&page.platform.key, callback.state);
    // Another tab may have switched workspace while this one was at the provider.
    page.switch_to(id);
    let (outcome, destination) = match pending {
        Some(PendingAuth { auth_state, purpose: Purpose::Pass { workspace, sending: pending_sso, then } })
            if workspace == id =>
        {
            (
                sso::complete(&page.sso_scope_in(membership)?, &page.context()?, &pending_sso, auth_state, &callback),
                then,
            )
        }
        _ => (
            Err(Error::Forbidden(t!("This browser has no such request under way. Please start again."))),
            "/dashboard".into(),
        ),
    };
    let Err(refusal) = outcome else { return Ok(Reply::see_other(&destination)) };
    page.jar.borrow_mut().session.warning = Some(errors::public_message(page.id, &refusal));
    Ok(Reply::see_other(&format!("/dashboard/sso?failed=1&{}", Fields::default().query_with("next", &destination))))
}

pub fn submit_recovery_code(page: &SsoMember) -> Result<Reply> {
    sso::complete_with_recovery_code(&page.sso_scope, page.posted.get("code"))?;
    page.done(t!("You are in for {term}. That code is used up.", term = PASS_LIFETIME), next_path(page))
}

/// The page to open after single sign-on. Only a dashboard page is accepted.
fn next_path(page: &SsoMember) -> &str {
    let requested = page.posted.find("next").unwrap_or(page.query.get("next"));
    let is_safe_path = requested.len() <= MAX_NEXT_PATH_LENGTH && is_own_path(requested);
    if is_safe_path && requested.starts_with("/dashboard") && !requested.starts_with("/dashboard/sso") {
        requested
    } else {
        "/dashboard"
    }
}
