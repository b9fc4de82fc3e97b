use crate::tenancy::workspaces::Workspace;
use crate::tenancy::workspaces::settings::{self, Settings};
use crate::web::auth::reload_active_workspace;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/workspace.jinja")]
struct SettingsPage<'a> {
    page: &'a Dashboard,
}

pub fn index(page: &Dashboard) -> Result<Response> {
    page.redirect(paths::WORKSPACE_SETTINGS)
}

pub fn show(page: &Dashboard) -> Result<Response> {
    page.render(&SettingsPage { page })
}

form! {
    pub struct SettingsForm {
        name: Option<String> = t!("Name"),
        slug: Option<String> = t!("Slug"),
        confirm_slug_change: Checkbox = t!("Change the slug anyway"),
        default_currency: Option<String> = t!("Default currency"),
        timezone: Option<String> = t!("Timezone"),
    }
}

impl SettingsForm {
    pub fn of(workspace: &Workspace) -> Self {
        Self {
            name: Some(workspace.name.clone()),
            slug: Some(workspace.slug.to_string()),
            confirm_slug_change: Checkbox::default(),
            default_currency: Some(workspace.default_currency.to_string()),
            timezone: Some(workspace.timezone.to_string()),
        }
    }
}

pub fn update(page: &Dashboard, edit: Edit<SettingsForm>) -> Result<Response> {
    let form = edit.changes()?;
    let input = Settings {
        name: form.name.as_deref(),
        slug: form.slug.as_deref(),
        default_currency: form.default_currency.as_deref(),
        timezone: form.timezone.as_deref(),
        confirm_slug_change: form.confirm_slug_change.is_checked(),
    };
    settings::update(&edit.checking_conflicts(&page.scope, |view| Ok(SettingsForm::of(&view.workspace))), &input)?;
    reload_active_workspace(page.request(), page.user());
    page.done(t!("The workspace settings are saved."), paths::WORKSPACE_SETTINGS)
}

form! {
    pub struct SecondFactorForm {
        required: Checkbox = t!("Require it"),
        on_security_page: Checkbox = t!("Then open the Security page"),
    }
}

pub fn require_second_factor(page: &Dashboard, form: Form<SecondFactorForm>) -> Result<Response> {
    let required = form.required.is_checked();
    settings::require_second_factor(&page.scope, required)?;
    page.done(
        if required { t!("Every member now needs a second factor.") } else { t!("A second factor is now optional.") },
        if form.on_security_page.is_checked() { paths::SECURITY } else { paths::WORKSPACE_SETTINGS },
    )
}
