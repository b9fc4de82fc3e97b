use crate::types::values::Mode;
use crate::web::prelude::*;
use crate::workflows::lifecycle::activation::{self, Checklist};

#[derive(Template)]
#[template(path = "dashboard/home/activation/show.jinja")]
struct ActivationPage<'a> {
    page: &'a Dashboard,
    checklist: Checklist,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let checklist = Checklist::of(&mut page.scope.view()?)?;
    page.render(t!("Go live"), &ActivationPage { page, checklist })
}

pub fn go_live(page: &Dashboard) -> Result<Reply> {
    activation::go_live(&page.scope)?;
    page.switch_mode(page.workspace().id, Mode::Live);
    page.done(t!("{workspace} is live, and takes real payments.", workspace = page.workspace().name), "/dashboard")
}
