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

pub fn go_live(page: &Dashboard) -> Result<Response> {
    activation::go_live(&page.scope)?;
    page.switch_to_mode(page.workspace().id, Mode::Live);
    page.done(t!("{workspace} is live, and takes real payments.", workspace = page.workspace().name), paths::OVERVIEW)
}
