use crate::tenancy::team::last_day;
use crate::tenancy::team::members::Member;
use crate::tenancy::workspaces::Workspace;
use crate::tenancy::workspaces::settings::{self, Settings};
use crate::types::values::Zone;
use crate::web::auth::reload_active_workspace;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/workspace.jinja")]
struct SettingsPage<'a> {
    page: &'a Dashboard,
    timezone_warning: Option<Phrase>,
}

/// Names the members whose access could end at once if the timezone were changed.
pub(super) fn timezone_warning(view: &mut View) -> Result<Option<Phrase>> {
    let leaving = last_day::ending_in_some_timezone(view)?;
    let names = Phrase::joined_with_and(leaving.iter().map(|member| &member.person.name));
    Ok((!leaving.is_empty()).then(|| {
        t!("A timezone further east can end the access of {names} at once, since their last day is near.", names)
    }))
}

pub fn index(page: &Dashboard) -> Result<Response> {
    page.redirect(paths::WORKSPACE_SETTINGS)
}

pub fn show(page: &Dashboard) -> Result<Response> {
    page.render(&SettingsPage { page, timezone_warning: page.scope.read(timezone_warning)? })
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
    let leaving = page.scope.read(last_day::ending_in_some_timezone)?;
    settings::update(&edit.checking_conflicts(&page.scope, |view| Ok(SettingsForm::of(&view.workspace))), &input)?;
    reload_active_workspace(page.request(), page.user());
    if let Some(zone) = input.timezone.and_then(|zone| zone.parse().ok()) {
        warn_of_ended_access(page, &leaving, zone);
    }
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

fn warn_of_ended_access(page: &Dashboard, leaving: &[Member], zone: Zone) {
    let has_ended =
        |member: &&Member| member.membership.last_day.is_some_and(|day| day.ends_at(zone) <= page.platform().now());
    let names = Vec::from_iter(leaving.iter().filter(has_ended).map(|member| &member.person.name));
    if !names.is_empty() {
        page.warn(t!(
            "In the new timezone the last day of {names} is over, so their access has ended.",
            names = Phrase::joined_with_and(names)
        ));
    }
}
