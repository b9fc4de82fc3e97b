//! Where a member passes the workspace's own identity provider.

use crate::tenancy::sso::{self, PASS_LIFETIME};
use crate::types::values::WorkspaceId;
use crate::web::auth::Entering;
use crate::web::http::cookies::is_own_path;
use crate::web::http::errors;
use crate::web::http::fields::Fields;
use crate::web::http::session::{PendingAuth, Purpose};
use crate::web::prelude::*;

const MAX_NEXT_PATH_LENGTH: usize = 500;

#[derive(Template)]
#[template(path = "dashboard/security/gate.jinja")]
struct GatePage<'a> {
    page: &'a Entering,
    host: String,
    next: &'a str,
}

pub fn show(page: &Entering) -> Result<Reply> {
    let Some(settings) = page.entrance.read(sso::settings_for)? else { return Ok(Reply::see_other(next(page))) };
    let content = GatePage { page, host: settings.host(), next: next(page) };
    Ok(page.render(t!("Single sign-on"), &content)?.allowing_forms_to_leave())
}

pub fn start(page: &Entering) -> Result<Reply> {
    let afresh = page.posted.is_ticked("afresh");
    let (url, auth_state, sending) = sso::start(&page.entrance, &page.context()?, page.sign_in.id, afresh)?;
    let purpose = Purpose::Pass { workspace: page.workspace.id, sending, then: next(page).into() };
    page.jar.borrow_mut().keep_errand(&page.platform.key, &PendingAuth { auth_state, purpose })?;
    Ok(Reply::see_other(&url))
}

pub fn callback(page: &SignedIn) -> Result<Reply> {
    let id: WorkspaceId = page.params.id("workspace")?;
    let callback = page.callback();
    let membership = page.memberships.require(&page.platform, id)?;
    let errand = page.jar.borrow_mut().take_errand(&page.platform.key, callback.state);
    // Another tab may have switched meanwhile.
    page.switch_to(id);
    let (passed, then) = match errand {
        Some(PendingAuth { auth_state, purpose: Purpose::Pass { workspace, sending, then } }) if workspace == id => {
            (sso::complete(&page.entrance_to(membership)?, &page.context()?, &sending, auth_state, &callback), then)
        }
        _ => (
            Err(Error::Forbidden(t!("This browser has no such request under way. Please start again."))),
            "/dashboard".into(),
        ),
    };
    let Err(refusal) = passed else { return Ok(Reply::see_other(&then)) };
    page.jar.borrow_mut().session.warning = Some(errors::public_message(page.id, &refusal));
    Ok(Reply::see_other(&format!("/dashboard/sso?failed=1&{}", Fields::default().query_with("next", &then))))
}

pub fn take_code(page: &Entering) -> Result<Reply> {
    sso::complete_with_recovery_code(&page.entrance, page.posted.get("code"))?;
    page.done(t!("You are in for {term}. That code is used up.", term = PASS_LIFETIME), next(page))
}

/// The page that they asked for, which is only ever one of the dashboard.
fn next(page: &Entering) -> &str {
    let asked = page.posted.find("next").unwrap_or(page.query.get("next"));
    let is_plain = asked.len() <= MAX_NEXT_PATH_LENGTH && is_own_path(asked);
    if is_plain && asked.starts_with("/dashboard") && !asked.starts_with("/dashboard/sso") {
        asked
    } else {
        "/dashboard"
    }
}
