use crate::tenancy::workspaces::Workspace;
use crate::tenancy::workspaces::settings::{self, Settings};
use crate::web::dashboard::security::SECURITY;
use crate::web::prelude::*;

const SETTINGS: &str = "/dashboard/settings/workspace";

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/workspace.jinja")]
struct SettingsPage<'a> {
    page: &'a Dashboard,
}

pub fn index(_: &Dashboard) -> Result<Reply> {
    Ok(Reply::see_other(SETTINGS))
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    page.render(t!("Workspace settings"), &SettingsPage { page })
}

pub fn update(page: &Dashboard) -> Result<Reply> {
    let input = Settings {
        name: page.posted.edited("name"),
        slug: page.posted.edited("slug"),
        default_currency: page.posted.edited("default_currency"),
        timezone: page.posted.edited("timezone"),
        confirm_slug_change: page.posted.is_ticked("confirm_slug_change"),
    };
    settings::update(&page.scope, &input)?;
    page.done(t!("The workspace settings are saved."), SETTINGS)
}

pub fn require_second_factor(page: &Dashboard) -> Result<Reply> {
    let required = page.posted.is_ticked("required");
    settings::require_second_factor(&page.scope, required)?;
    page.done(
        if required { t!("Every member now needs a second factor.") } else { t!("A second factor is now optional.") },
        if page.posted.is_ticked("on_security_page") { SECURITY } else { SETTINGS },
    )
}
