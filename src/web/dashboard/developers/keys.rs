use std::collections::{BTreeMap, HashMap};

use crate::identity::users::Person;
use crate::tenancy::team::members;
use crate::tenancy::workspaces::keys::{self, Access, ApiKey, Area, Issued, Kind, Level, NewKey};
use crate::types::values::{KeyId, UserId, text};
use crate::web::fields::{FieldKind, FieldSpec, Fields};
use crate::web::forms::FormValue;
use crate::web::prelude::*;

form! {
    pub struct KeysQuery {
        to_review: Checkbox = t!("Review"),
    }
}

#[derive(Template)]
#[template(path = "dashboard/developers/keys/show.jinja")]
struct KeysPage<'a> {
    page: &'a Dashboard,
    valid_keys: Vec<KeyId>,
    keys: Page<ApiKey>,
    /// The current members, for naming each key's creator.
    makers: HashMap<UserId, Person>,
}

pub fn show(page: &Dashboard, query: Query<KeysQuery>) -> Result<Response> {
    let content = page.scope.read(|view| {
        let needs_review = query.to_review.is_checked().then_some(true);
        let keys = keys::list(view, needs_review, page.paging())?;
        let makers = members::list(view)?.into_iter().map(|member| (member.person.id, member.person)).collect();
        Ok(KeysPage {
            page,
            valid_keys: keys.rows.iter().filter(|key| key.is_valid(view)).map(|key| key.id).collect(),
            keys,
            makers,
        })
    })?;
    page.render(&content)
}

form! {
    pub struct KeyForm {
        name: String = t!("Name"),
        kind: Selected<Kind> = t!("Kind"),
        access: Selected<Access> = t!("Access"),
        grants: Grants = t!("Grants"),
    }
}

/// A restricted key's level in each area, posted under the area's name.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub struct Grants(Fields);

impl FormValue for Grants {
    const KIND: FieldKind = FieldKind::Group(|_, name| name.parse().ok().map(Self::field));
}

impl Grants {
    fn field(area: Area) -> FieldSpec {
        FieldSpec::new(area.as_str(), area.label(), Selected::<Level>::KIND)
    }

    fn parse(&self) -> Result<BTreeMap<Area, Level>> {
        let grant = |area: &Area| {
            let level =
                text::optional(self.0.get(area.as_str()), str::parse).map_err(|why| Error::invalid(area.as_str(), why));
            level.map(|level| level.map(|level| (*area, level))).transpose()
        };
        Area::ALL.iter().filter_map(grant).collect()
    }
}

pub fn create(page: &Dashboard, form: Form<KeyForm>) -> Result<Response> {
    let key = NewKey { name: &form.name, kind: &form.kind, access: &form.access, grants: form.grants.parse()? };
    show_secret_once(page, keys::create(&page.scope, key)?)
}

form! {
    pub struct RollForm {
        overlap_hours: String = t!("Hours to keep the old key"),
    }
}

/// Creates a replacement key. The old key keeps working for the submitted number of hours.
pub fn roll(page: &Dashboard, id: Path<KeyId>, form: Form<RollForm>) -> Result<Response> {
    show_secret_once(page, keys::roll(&page.scope, *id, &form.overlap_hours)?)
}

pub fn revoke(page: &Dashboard, id: Path<KeyId>) -> Result<Response> {
    page.done(t!("{name} is revoked.", name = keys::revoke(&page.scope, *id)?), paths::API_KEYS)
}

/// Keeps a key whose creator has left, which clears its review flag.
pub fn keep(page: &Dashboard, id: Path<KeyId>) -> Result<Response> {
    page.done(t!("{name} is kept.", name = keys::review::keep(&page.scope, *id)?), paths::API_KEYS)
}

fn show_secret_once(page: &Dashboard, issued: Issued) -> Result<Response> {
    page.reveal(issued.labelled(), paths::API_KEYS)
}
