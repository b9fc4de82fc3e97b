//! The pages on which a member signs in with the workspace's own identity provider.

use crate::tenancy::sso::{self, Connection, PASS_LIFETIME};
use crate::tenancy::workspaces::SsoScope;
use crate::types::values::{Mode, WorkspaceId};
use crate::web::auth::AnyMember;
use crate::web::http::errors;
use crate::web::prelude::*;
use crate::web::reauthentication::provider::CallbackQuery;
use crate::web::session::{PendingAuth, Purpose, is_own_path};

const MAX_NEXT_PATH_LENGTH: usize = 500;

form! {
    /// `next` is the page to open afterwards. `afresh` asks the provider not to reuse its own session.
    pub struct GateForm {
        next: Option<String> = t!("Next"),
        afresh: Checkbox = t!("Sign in again"),
        code: Secret = t!("Recovery code"),
    }
}

form! {
    pub struct GateQuery {
        next: String = t!("Next"),
        failed: Checkbox = t!("Failed"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/security/gate.jinja")]
struct GatePage<'a> {
    page: &'a AnyMember,
    /// The identity provider's host name.
    host: String,
    /// The path to open after signing in.
    next: &'a str,
    has_failed: bool,
    /// Whether the member can open the workspace without the provider, as an Owner who is only trying it can.
    is_admitted: bool,
    has_recovery_codes: bool,
}

pub fn show(page: &AnyMember, query: Query<GateQuery>, form: Form<GateForm>) -> Result<Response> {
    let Some(settings) = page.sso_scope()?.read(sso::settings_for)? else {
        return page.redirect(next_path(&query, &form));
    };
    let is_admitted = page.scope_in(&page.membership, Mode::Test).is_ok();
    // Only the Owner has a reason to sign in at the provider again: to try it.
    if is_admitted
        && page.membership.workspace().requires_sso
        && page.membership.role() != Role::Owner
        && !page.is_post()
    {
        return page.redirect(next_path(&query, &form));
    }
    let has_recovery_codes = page
        .sso_scope()?
        .read(|view, _| Ok(Connection::of(view)?.is_some_and(|connection| !connection.recovery_hashes.is_empty())))?;
    let content = GatePage {
        page,
        is_admitted,
        has_recovery_codes,
        has_failed: query.failed.is_checked(),
        host: settings.host(),
        next: next_path(&query, &form),
    };
    page.render_allowing_external_redirect(&content)
}

/// Redirects the member to the identity provider.
pub fn start(page: &AnyMember, query: Query<GateQuery>, form: Form<GateForm>) -> Result<Response> {
    let force_login = form.afresh.is_checked();
    let (url, auth_state, pending_sso) =
        sso::start(&page.sso_scope()?, &page.context()?, page.sign_in().id, force_login)?;
    let purpose = Purpose::Pass {
        workspace: page.membership.workspace().id,
        sending: pending_sso,
        then: next_path(&query, &form).into(),
    };
    page.cookies().store_pending_auth(&page.platform().key, &PendingAuth { auth_state, purpose })?;
    page.redirect(&url)
}

/// Completes the sign-in when the identity provider redirects back.
pub fn callback(page: &SignedIn, workspace: Path<WorkspaceId>, query: Query<CallbackQuery>) -> Result<Response> {
    let id = *workspace;
    let callback = query.as_callback();
    let membership = page.memberships().require(page.platform(), id)?;
    let pending = page.cookies().take_pending_auth(&page.platform().key, callback.state);
    // Another tab may have switched workspace while this one was at the provider.
    page.switch_to(id);
    let (outcome, destination) = match pending {
        Some(PendingAuth { auth_state, purpose: Purpose::Pass { workspace, sending: pending_sso, then } })
            if workspace == id =>
        {
            (
                sso::complete(
                    &SsoScope::new(page.platform(), page.user(), page.sign_in(), membership, None)?,
                    &page.context()?,
                    &pending_sso,
                    auth_state,
                    &callback,
                ),
                then,
            )
        }
        _ => (
            Err(Error::Forbidden(t!("This browser has no such request under way. Please start again."))),
            paths::OVERVIEW.into(),
        ),
    };
    let Err(refusal) = outcome else { return page.redirect(&destination) };
    page.warn(errors::public_message(page.request().id, &refusal));
    page.redirect(paths::SSO.query("failed", 1).query("next", &destination))
}

pub fn submit_recovery_code(page: &AnyMember, query: Query<GateQuery>, form: Form<GateForm>) -> Result<Response> {
    sso::complete_with_recovery_code(&page.sso_scope()?, &form.code)?;
    page.done(t!("You are in for {term}. That code is used up.", term = PASS_LIFETIME), next_path(&query, &form))
}

/// The page to open after single sign-on. Only a dashboard page is accepted.
fn next_path<'a>(query: &'a GateQuery, form: &'a GateForm) -> &'a str {
    let asked = form.next.as_deref().unwrap_or(&query.next);
    let page = paths::without_slug(asked);
    let is_safe = asked.len() <= MAX_NEXT_PATH_LENGTH && is_own_path(asked);
    if is_safe && page.starts_with(paths::OVERVIEW) && !page.starts_with(paths::SSO) { asked } else { paths::OVERVIEW }
}
