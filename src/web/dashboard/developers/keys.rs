use std::collections::HashMap;

use crate::identity::users::Person;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::keys::{self, Access, ApiKey, Area, Issued, Kind, Level, NewKey};
use crate::types::values::UserId;
use crate::web::prelude::*;

const KEYS: &str = "/dashboard/settings/api-keys";

#[derive(Template)]
#[template(path = "dashboard/developers/keys/show.jinja")]
struct KeysPage<'a> {
    page: &'a Dashboard,
    view: &'a View,
    keys: Page<ApiKey>,
    /// The current members, for naming each key's creator.
    makers: HashMap<UserId, Person>,
}

pub fn show(page: &Dashboard) -> Result<Reply> {
    let view = &mut page.scope.view()?;
    let needs_review = page.query.is_ticked("to_review").then_some(true);
    let keys = keys::list(view, needs_review, page.paging())?;
    let makers = members::list(view)?.into_iter().map(|member| (member.person.id, member.person)).collect();
    page.render(t!("API keys"), &KeysPage { page, view, keys, makers })
}

pub fn create(page: &Dashboard) -> Result<Reply> {
    let posted_grant =
        |area: &Area| page.posted.parsed(area.as_str()).map(|level| level.map(|level| (*area, level))).transpose();
    let grants = Area::ALL.iter().filter_map(posted_grant).collect::<Result<_>>()?;
    let [name, kind, access] = ["name", "kind", "access"].map(|name| page.posted.get(name));
    show_secret_once(page, keys::create(&page.scope, NewKey { name, kind, access, grants })?)
}

/// Creates a replacement key. The old key keeps working for the submitted number of hours.
pub fn roll(page: &Dashboard) -> Result<Reply> {
    show_secret_once(page, keys::roll(&page.scope, page.params.id("id")?, page.posted.get("overlap_hours"))?)
}

pub fn revoke(page: &Dashboard) -> Result<Reply> {
    page.done(t!("{name} is revoked.", name = keys::revoke(&page.scope, page.params.id("id")?)?), KEYS)
}

/// Keeps a key whose creator has left, which clears its review flag.
pub fn keep(page: &Dashboard) -> Result<Reply> {
    page.done(t!("{name} is kept.", name = keys::review::keep(&page.scope, page.params.id("id")?)?), KEYS)
}

fn show_secret_once(page: &Dashboard, issued: Issued) -> Result<Reply> {
    let key_id = issued.key_id.map(|key_id| (t!("Key id"), key_id));
    page.reveal(key_id.into_iter().chain([(t!("Secret"), issued.secret)]).collect(), KEYS)
}
