//! The Overview's buttons for what is left to do after a restore.

use crate::commerce::subscriptions::restart;
use crate::commerce::webhooks::missed;
use crate::tenancy::workspaces::keys;
use crate::types::values::{EndpointId, KeyId};
use crate::web::prelude::*;
use crate::workflows::lifecycle::restore_tasks;

pub fn replace_key(page: &Dashboard, id: Path<KeyId>) -> Result<Response> {
    page.reveal(keys::replace(&page.scope, *id)?.labelled(), paths::OVERVIEW)
}

form! {
    pub struct RestartForm {
        first_day: String = t!("Start date"),
    }
}

pub fn restart_subscriptions(page: &Dashboard, form: Form<RestartForm>) -> Result<Response> {
    let count = restart::restart_all(&page.scope, &form.first_day)?;
    page.done(t!("{count} subscription is restarted." / "{count} subscriptions are restarted.", count), paths::OVERVIEW)
}

pub fn send_missed_events(page: &Dashboard, id: Path<EndpointId>) -> Result<Response> {
    let count = missed::send(&page.scope, *id)?;
    page.done(
        t!("{count} missed event is on its way." / "{count} missed events are on their way.", count),
        paths::OVERVIEW,
    )
}

pub fn dismiss(page: &Dashboard) -> Result<Response> {
    restore_tasks::dismiss(&page.scope)?;
    page.redirect(paths::OVERVIEW)
}
