//! Exports are audited, and then streamed in batches. Between batches they hold no connection and no rows.

use serde::Serialize;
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

type Chunks = Box<dyn Iterator<Item = Result<Vec<u8>>> + Send>;

/// Reads the next chunk of a file from the database, or gives `None` at its end.
type ChunkReader = Box<dyn FnMut(&mut View) -> Result<Option<Vec<u8>>> + Send>;

enum Source {
    Database(ChunkReader),
    /// Chunks that need no connection from the caller.
    Stream(Chunks),
}

/// An export that has not been audited or started yet.
pub struct PendingExport {
    scope: Scope,
    entry: Option<Entry>,
    source: Source,
}

impl PendingExport {
    pub fn from_chunks(scope: &Scope, chunks: impl Iterator<Item = Result<Vec<u8>>> + Send + 'static) -> Self {
        Self { scope: scope.clone(), entry: None, source: Source::Stream(Box::new(chunks)) }
    }

    pub fn from_bytes(scope: &Scope, file: Vec<u8>) -> Self {
        Self::from_chunks(scope, [Ok(file)].into_iter())
    }

    /// `encode` turns a batch into a chunk, and is told whether it is the last.
    fn from_batches<K: IdKind, T>(
        scope: &Scope,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<T>> + Send + 'static,
        mut encode: impl FnMut(Vec<T>, bool) -> Result<Vec<u8>> + Send + 'static,
    ) -> Self {
        let mut next = Some(Paging { limit: BATCH_SIZE, ..Paging::from_start() });
        let reader = move |view: &mut View| {
            let Some(paging) = next.take() else { return Ok(None) };
            let page = load(view, paging)?;
            next = paging.next_after(&page);
            encode(page.rows, next.is_none()).map(Some)
        };
        Self { scope: scope.clone(), entry: None, source: Source::Database(Box::new(reader)) }
    }

    /// Each row ends with the workspace's slug, unless `header` has a column for the workspace already.
    pub fn csv<K: IdKind>(
        scope: &Scope,
        header: &[&str],
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<Vec<Cell>>> + Send + 'static,
    ) -> Self {
        let slug = (!header.contains(&"workspace")).then(|| scope.workspace.slug.to_string());
        let mut header = csv::header(&[header, Vec::from_iter(slug.as_ref().map(|_| "workspace")).as_slice()].concat());
        Self::from_batches(scope, load, move |mut rows, _| {
            rows.iter_mut().for_each(|row| row.extend(slug.clone().map(Cell::Text)));
            Ok([std::mem::take(&mut header), csv::rows(rows)?].concat())
        })
    }

    /// CSV with a column for each field of the first object. `to_cell` is given a field's name and its object.
    pub fn flat_csv<K: IdKind, T: Serialize>(
        scope: &Scope,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<T>> + Send + 'static,
        to_cell: fn(&str, &Value) -> Cell,
    ) -> Self {
        let mut columns: Vec<String> = Vec::new();
        Self::from_batches(scope, load, move |objects, _| {
            let objects: Vec<Value> = objects.iter().map(serde_json::to_value).collect::<Result<_, _>>()?;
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
            let row = |object: &Value| columns.iter().map(|name| to_cell(name, object)).collect();
            Ok([chunk, csv::rows(objects.iter().map(row).collect())?].concat())
        })
    }

    /// A JSON array, with an object on each line.
    pub fn json<K: IdKind, T: Serialize>(
        scope: &Scope,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<T>> + Send + 'static,
    ) -> Self {
        let mut separator = "[\n";
        Self::from_batches(scope, load, move |objects, is_last| {
            let mut chunk = Vec::new();
            for object in &objects {
                chunk.extend(std::mem::replace(&mut separator, ",\n").bytes());
                serde_json::to_writer(&mut chunk, object)?;
            }
            if is_last {
                chunk.extend(if separator == "[\n" { "[]\n" } else { "\n]\n" }.bytes());
            }
            Ok(chunk)
        })
    }

    pub fn with_audit_entry(self, entry: Entry) -> Self {
        Self { entry: Some(entry), ..self }
    }

    /// Writes the audit entry, and then returns the stream.
    pub fn begin(mut self) -> Result<Export> {
        let entry = self.entry.take().ok_or_else(|| Error::unexpected("an export needs an audit entry"))?;
        self.scope.write(Action::Export, |change| change.audit(entry))?;
        let role_of = |actor: &Actor| actor.as_member().ok().map(|(_, role)| role);
        let role_at_start = role_of(&self.scope.actor);
        let Self { mut scope, mut source, .. } = self;
        let mut next_chunk = move || {
            let streamed = if let Source::Stream(chunks) = &mut source { chunks.next().transpose()? } else { None };
            let view = &mut scope.view()?;
            // A download can be stretched out for days, so the reader's access is checked again for each chunk.
            scope.actor.refresh(view)?;
            if role_at_start.zip(role_of(&scope.actor)).is_some_and(|(original, current)| original.outranks(current)) {
                return Err(Error::Forbidden(english!("The reader's role has fallen since the download began.")));
            }
            let chunk = if let Source::Database(read) = &mut source { read(view)? } else { streamed };
            view.require_complete().map(|()| chunk)
        };
        let mut has_ended = false;
        Ok(Export(Box::new(std::iter::from_fn(move || {
            let chunk = if has_ended { None } else { next_chunk().transpose() };
            has_ended = matches!(chunk, None | Some(Err(_)));
            chunk
        }))))
    }

    /// Writes the whole file as `view` sees it, for a larger export that has its own audit entry.
    pub fn write_to(mut self, view: &mut View, out: &mut dyn std::io::Write) -> Result<()> {
        view.in_mode(self.scope.mode, |view| {
            while let Some(chunk) = match &mut self.source {
                Source::Database(read) => read(view)?,
                Source::Stream(chunks) => chunks.next().transpose()?,
            } {
                out.write_all(&chunk).map_err(Error::internal)?;
            }
            Ok(())
        })
    }
}
