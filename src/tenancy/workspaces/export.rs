//! Exports are audited, and then streamed in batches. Between batches they hold no connection and no rows.

use serde_json::Value;

use super::audit::Entry;
use super::{Action, Actor, Scope, View};
use crate::infra::db::{Page, Paging};
use crate::types::error::{Error, Result};
use crate::types::values::csv::{self, Cell};
use crate::types::values::{Id, IdKind};

/// Batches are small, since any free thread may read one, and the allocator keeps each thread's peak memory.
const BATCH_SIZE: u16 = 100;

/// The chunks of an exported file. The stream ends after an error.
pub struct Export(pub Chunks);

pub type Chunks = Box<dyn Iterator<Item = Result<Vec<u8>>> + Send>;

/// An export that has not been audited or started yet.
pub struct PendingExport {
    scope: Scope,
    entry: Option<Entry>,
    chunks: Chunks,
}

impl PendingExport {
    pub fn from_chunks(scope: &Scope, chunks: impl Iterator<Item = Result<Vec<u8>>> + Send + 'static) -> Self {
        Self { scope: scope.clone(), entry: None, chunks: Box::new(chunks) }
    }

    pub fn from_bytes(scope: &Scope, file: Vec<u8>) -> Self {
        Self::from_chunks(scope, [Ok(file)].into_iter())
    }

    pub fn csv<K: IdKind>(
        scope: &Scope,
        header: &[&str],
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<Vec<Cell>>> + Send + 'static,
    ) -> Self {
        Self::from_chunks(
            scope,
            [Ok(csv::header(header))].into_iter().chain(batches(scope, load).map(|rows| csv::rows(rows?))),
        )
    }

    /// CSV with a column for each field of the first object. Nested values are written as JSON.
    pub fn flat_csv<K: IdKind>(
        scope: &Scope,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<Value>> + Send + 'static,
    ) -> Self {
        let mut columns: Vec<String> = Vec::new();
        Self::from_chunks(
            scope,
            batches(scope, load).map(move |objects| {
                let objects = objects?;
                let mut chunk = Vec::new();
                if columns.is_empty() {
                    columns = objects
                        .first()
                        .and_then(Value::as_object)
                        .map_or_else(|| vec!["id".into()], |first| first.keys().cloned().collect());
                    // This moves `id` to the front, and keeps the order of the other columns.
                    columns.sort_by_key(|name| name != "id");
                    chunk = csv::header(&Vec::from_iter(columns.iter().map(String::as_str)));
                }
                let row = |object: &Value| columns.iter().map(|name| Cell::from(&object[name])).collect();
                Ok([chunk, csv::rows(objects.iter().map(row).collect())?].concat())
            }),
        )
    }

    /// A JSON array, with an object on each line.
    pub fn json<K: IdKind>(
        scope: &Scope,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<Value>> + Send + 'static,
    ) -> Self {
        let mut separator = "[\n";
        let mut batches = batches(scope, load).peekable();
        let chunks = std::iter::from_fn(move || {
            Some(batches.next()?.map(|objects| {
                let mut chunk: String = objects
                    .iter()
                    .map(|object| format!("{}{object}", std::mem::replace(&mut separator, ",\n")))
                    .collect();
                if batches.peek().is_none() {
                    chunk += if separator == "[\n" { "[]\n" } else { "\n]\n" };
                }
                chunk.into_bytes()
            }))
        });
        Self::from_chunks(scope, chunks)
    }

    pub fn with_audit_entry(self, entry: Entry) -> Self {
        Self { entry: Some(entry), ..self }
    }

    /// Writes the audit entry, and then returns the stream.
    pub fn begin(self) -> Result<Export> {
        let entry = self.entry.ok_or_else(|| Error::unexpected("an export needs an audit entry"))?;
        self.scope.write(Action::Export, |change| change.audit(entry)).map(|()| Export(self.chunks))
    }

    /// The chunks without an audit entry, for use inside a larger export that has one.
    pub fn into_chunks(self) -> Chunks {
        self.chunks
    }
}

fn batches<K: IdKind, T, F: Fn(&mut View, Paging<Id<K>>) -> Result<Page<T>>>(
    scope: &Scope,
    load: F,
) -> impl Iterator<Item = Result<Vec<T>>> + use<K, T, F> {
    let role_of = |actor: &Actor| actor.as_member().ok().map(|(_, role)| role);
    let role_at_start = role_of(&scope.actor);
    let mut scope = scope.clone();
    let mut next = Some(Paging { limit: BATCH_SIZE, ..Paging::from_start() });
    let mut read = move |paging| {
        let view = &mut scope.view()?;
        // A download can be stretched out for days, so the reader's access is checked again for each batch.
        scope.actor.refresh(view)?;
        if role_at_start.zip(role_of(&scope.actor)).is_some_and(|(original, current)| original.outranks(current)) {
            return Err(Error::Forbidden(english!("The reader's role has fallen since the download began.")));
        }
        let page = load(view, paging)?;
        view.require_complete().map(|()| page)
    };
    std::iter::from_fn(move || {
        let paging = next.take()?;
        Some(read(paging).map(|page| {
            next = paging.next_after(&page);
            page.rows
        }))
    })
}
