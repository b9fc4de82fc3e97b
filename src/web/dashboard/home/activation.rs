use crate::types::values::Mode;
use crate::web::prelude::*;
use crate::workflows::lifecycle::activation::{self, Checklist};

#[derive(Template)]
#[template(path = "dashboard/home/activation/show.jinja")]
struct ActivationPage<'a> {
    page: &'a Dashboard,
    checklist: Checklist,
}

pub fn show(page: &Dashboard) -> Result<Response> {
    let checklist = Checklist::of(&mut page.scope.view()?)?;
    page.render(&ActivationPage { page, checklist })
}

form! {
    pub struct GoLiveForm {
        copy_setup: Checkbox = t!("Copy the plans of test mode"),
        confirm: Checkbox = t!("Go live even though this is not production"),
    }
}

pub fn go_live(page: &Dashboard, form: Form<GoLiveForm>) -> Result<Response> {
    let choices =
        activation::Choices { copy_setup: form.copy_setup.is_checked(), is_confirmed: form.confirm.is_checked() };
    activation::go_live(&page.scope, &choices)?;
    page.switch_to_mode(page.workspace().id, Mode::Live);
    page.done(t!("{workspace} is live, and takes real payments.", workspace = page.workspace().name), paths::OVERVIEW)
}
