//! The operations that Users and Groups share.

use serde_json::{Value, json};

use super::backfill;
use super::protocol::schema::Schema;
use super::protocol::{self, Document, Patch, Query};
use crate::infra::platform::Platform;
use crate::tenancy::workspaces::{Action, Change, Scope, View};
use crate::types::error::{Error, Result};
use crate::types::values::Timestamp;

pub const ROOT: &str = "/scim/v2";

pub trait Resource: Sized {
    const SCHEMA: Schema;

    fn get(view: &mut View, id: &str) -> Result<Self>;

    /// The resources, oldest first so that paging is stable. `name_key` filters by name, in lower case.
    fn list(view: &mut View, name_key: Option<String>) -> Result<Vec<Self>>;

    /// A document for each resource, in the same order.
    fn documents(view: &mut View, resources: &[Self]) -> Result<Vec<Document>>;

    /// Creates a resource from a document that [`protocol::read`] has validated, and returns its id.
    fn create(change: &mut Change, document: Document) -> Result<String>;

    fn replace(self, change: &mut Change, edit: Edit) -> Result<()>;

    fn delete(self, change: &mut Change) -> Result<()>;
}

/// The result of applying a PUT or a PATCH to a resource.
pub struct Edit {
    /// The new document as [`protocol::read`] validated it, or the validation error.
    pub document: Result<Document>,
    /// Whether the request sets `active` to false. That is applied even if the rest is invalid.
    pub deactivates: bool,
}

/// Adds the `schemas`, `id` and `meta` attributes that every resource has.
pub(super) fn with_common_attributes(
    platform: &Platform,
    schema: &Schema,
    id: &str,
    [created, updated]: [Timestamp; 2],
    mut document: Document,
) -> Document {
    let meta = json!({ "resourceType": schema.name, "created": created, "lastModified": updated, "location": location(platform, schema, id) });
    document.extend([("schemas".into(), json!([schema.urn])), ("id".into(), id.into()), ("meta".into(), meta)]);
    document
}

pub(super) fn location(platform: &Platform, schema: &Schema, id: &str) -> String {
    platform.config.url(&format!("{ROOT}{}/{id}", schema.endpoint()))
}

/// Up to `count` matching documents after the first `skip`, and the total number of matches.
pub fn search<R: Resource>(scope: &Scope, query: &Query, skip: usize, count: usize) -> Result<(Vec<Document>, usize)> {
    if backfill::is_due(&mut scope.view()?)? {
        scope.write(Action::Provision, backfill::run)?;
    }
    let view = &mut scope.view()?;
    let name = query.filter.as_ref().and_then(|filter| filter.exact_name_filter(&R::SCHEMA));
    let found = R::list(view, name.map(str::to_lowercase))?;
    let (page, total) = match &query.filter {
        None => (
            R::documents(view, &found[skip.min(found.len())..skip.saturating_add(count).min(found.len())])?,
            found.len(),
        ),
        Some(filter) => {
            let mut all = R::documents(view, &found)?;
            all.retain(|document| filter.matches(&R::SCHEMA, document));
            let total = all.len();
            (all.into_iter().skip(skip).take(count).collect(), total)
        }
    };
    Ok((page.into_iter().map(|document| query.trim(&R::SCHEMA, document)).collect(), total))
}

pub fn read<R: Resource>(view: &mut View, id: &str) -> Result<Document> {
    let resource = R::get(view, id)?;
    R::documents(view, &[resource])?.pop().ok_or(Error::NotFound)
}

pub fn create<R: Resource>(scope: &Scope, body: &Document) -> Result<Document> {
    let document = protocol::read(&R::SCHEMA, body)?;
    scope.write(Action::Provision, |change| {
        backfill::run(change)?;
        let id = R::create(change, document)?;
        read::<R>(change, &id)
    })
}

pub fn replace<R: Resource>(scope: &Scope, id: &str, body: &Document) -> Result<Document> {
    edit::<R>(scope, id, protocol::deactivates(&R::SCHEMA, body), |_| protocol::read(&R::SCHEMA, body))
}

pub fn patch<R: Resource>(scope: &Scope, id: &str, body: &Document) -> Result<Document> {
    let patch = Patch::parse(&R::SCHEMA, body);
    edit::<R>(scope, id, patch.deactivates(), |mut document| {
        patch.apply(&mut document)?;
        let mut patched = protocol::read(&R::SCHEMA, &document)?;
        // A PUT without `active` keeps its value. Only a PATCH can remove it.
        if document.get("active").is_some_and(Value::is_null) {
            patched.insert("active".into(), Value::Null);
        }
        Ok(patched)
    })
}

pub fn delete<R: Resource>(scope: &Scope, id: &str) -> Result<()> {
    scope.write(Action::Provision, |change| {
        backfill::run(change)?;
        R::get(change, id)?.delete(change)
    })
}

fn edit<R: Resource>(
    scope: &Scope,
    id: &str,
    deactivates: bool,
    apply_edit: impl FnOnce(Document) -> Result<Document>,
) -> Result<Document> {
    scope.write(Action::Provision, |change| {
        backfill::run(change)?;
        let document = apply_edit(read::<R>(change, id)?);
        R::get(change, id)?.replace(change, Edit { document, deactivates })?;
        read::<R>(change, id)
    })
}
