use crate::tenancy::workspaces::switcher::JoinedWorkspace;
use crate::types::error::parse_fields;
use crate::web::layout;
use crate::web::layout::{ModeForm, SwitchForm};
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "layouts/choices.jinja")]
struct Choices<'a> {
    group: Vec<&'a JoinedWorkspace>,
}

impl Choices<'_> {
    /// Always false. The page already has the button of its own workspace, which can differ from the cookie's.
    fn is_active(&self, _: &JoinedWorkspace) -> bool {
        false
    }
}

/// The switcher's buttons for all of the user's workspaces, which its script fetches.
pub fn choices(page: &SignedIn) -> Result<Response> {
    page.render(&Choices { group: page.memberships().all(page.platform())?.current().collect() })
}

pub fn workspace(page: &SignedIn, form: Form<SwitchForm>) -> Result<Response> {
    let target = page.memberships().require(page.platform(), form.target.id()?.ok_or(Error::NotFound)?)?;
    page.switch_to(target.workspace().id);
    page.redirect(current_section_path(page, &form))
}

/// The toggle applies to the workspace of the page that it was on, even if another tab has switched since.
pub fn mode(page: &SignedIn, form: Form<ModeForm>, switch: Form<SwitchForm>) -> Result<Response> {
    let membership = page.memberships().require(page.platform(), form.workspace.id()?.ok_or(Error::NotFound)?)?;
    parse_fields!(mode = form.mode.parse());
    page.switch_to_mode(membership.workspace().id, mode);
    page.redirect(current_section_path(page, &switch))
}

/// The top page of the dashboard section that the user was in.
fn current_section_path(page: &SignedIn, form: &SwitchForm) -> String {
    layout::after_switch(form.from.as_deref().unwrap_or(page.request().came_from()))
}
