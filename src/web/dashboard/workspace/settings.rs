use crate::tenancy::team::members::Member;
use crate::tenancy::team::{last_day, notify};
use crate::tenancy::workspaces::memberships::Membership;
use crate::tenancy::workspaces::settings::{self, Settings};
use crate::tenancy::workspaces::{Environment, Workspace};
use crate::types::values::Zone;
use crate::web::auth::reload_active_workspace;
use crate::web::prelude::*;

#[derive(Template)]
#[template(path = "dashboard/workspace/settings/workspace.jinja")]
struct SettingsPage<'a> {
    page: &'a Dashboard,
    timezone_warning: Option<Phrase>,
    wants_notices: bool,
}

/// Names the members whose access could end at once if the timezone were changed.
pub(super) fn timezone_warning(view: &mut View) -> Result<Option<Phrase>> {
    let leaving = last_day::ending_in_some_timezone(view)?;
    let names = Phrase::joined_with_and(leaving.iter().map(|member| &member.person.name));
    Ok((!leaving.is_empty())
        .then(|| t!("The access of {names} expires soon, so a timezone further east can end it immediately.", names)))
}

pub fn index(page: &Dashboard) -> Result<Response> {
    page.redirect(paths::WORKSPACE_SETTINGS)
}

pub fn show(page: &Dashboard) -> Result<Response> {
    let content = page.scope.read(|view| {
        let wants_notices = Membership::of(view, page.user().id)?.is_some_and(|membership| membership.gets_notices());
        Ok(SettingsPage { page, timezone_warning: timezone_warning(view)?, wants_notices })
    })?;
    page.render(&content)
}

form! {
    pub struct SettingsForm {
        name: Option<String> = t!("Name"),
        slug: Option<String> = t!("Slug"),
        confirm_slug_change: Checkbox = t!("Change the slug anyway"),
        default_currency: Option<String> = t!("Default currency"),
        timezone: Option<String> = t!("Timezone"),
        environment: Option<Selected<Environment>> = t!("Environment"),
        number_prefix: Option<String> = t!("Number prefix"),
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
            environment: workspace.environment.map(Selected::from),
            number_prefix: workspace.number_prefix.clone(),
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
        environment: form.environment.as_deref(),
        number_prefix: form.number_prefix.as_deref(),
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
        if required {
            t!("Every member now needs two-factor authentication.")
        } else {
            t!("Two-factor authentication is now optional.")
        },
        if form.on_security_page.is_checked() { paths::SECURITY } else { paths::WORKSPACE_SETTINGS },
    )
}

fn warn_of_ended_access(page: &Dashboard, leaving: &[Member], zone: Zone) {
    let has_ended =
        |member: &&Member| member.membership.last_day.is_some_and(|day| day.ends_at(zone) <= page.platform().now());
    let names = Vec::from_iter(leaving.iter().filter(has_ended).map(|member| &member.person.name));
    if !names.is_empty() {
        page.warn(t!(
            "In the new timezone, the access of {names} has expired.",
            names = Phrase::joined_with_and(names)
        ));
    }
}

form! {
    pub struct NoticesForm {
        wanted: Checkbox = t!("Email me when something needs action"),
    }
}

pub fn choose_notices(page: &Dashboard, form: Form<NoticesForm>) -> Result<Response> {
    let is_wanted = form.wanted.is_checked();
    notify::choose(&page.scope, is_wanted)?;
    let workspace = &page.workspace().name;
    let notice = if is_wanted {
        t!("You will be emailed when something in {workspace} needs action.", workspace)
    } else {
        t!("You will get no more of those emails from {workspace}.", workspace)
    };
    page.done(notice, paths::WORKSPACE_SETTINGS)
}
