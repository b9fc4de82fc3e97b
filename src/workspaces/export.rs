//! Exports: audited, then produced a batch at a time. Between batches they hold no connection and no rows.

use super::{Action, Scope, View, audit::Entry};
use crate::{
    error::Result,
    store::{Page, Paging},
    values::{
        Id, IdKind,
        csv::{self, Cell},
    },
};

/// The chunks of a file. After an error there are no more.
pub struct Export(pub Box<dyn Iterator<Item = Result<Vec<u8>>> + Send>);

impl Export {
    pub fn csv<K: IdKind>(
        scope: &Scope,
        entry: Entry,
        header: &[&str],
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<Vec<Cell>>> + Send + 'static,
    ) -> Result<Self> {
        let rows = batches(scope, entry, load)?.map(|rows| csv::rows(rows?));
        Ok(Self(Box::new([Ok(csv::header(header))].into_iter().chain(rows))))
    }

    /// One array, with an object on each line.
    pub fn json<K: IdKind>(
        scope: &Scope,
        entry: Entry,
        load: impl Fn(&mut View, Paging<Id<K>>) -> Result<Page<serde_json::Value>> + Send + 'static,
    ) -> Result<Self> {
        let mut separator = "[\n";
        let mut batches = batches(scope, entry, load)?.peekable();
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
        Ok(Self(Box::new(chunks)))
    }
}

fn batches<K: IdKind, T, F: Fn(&mut View, Paging<Id<K>>) -> Result<Page<T>>>(
    scope: &Scope,
    entry: Entry,
    load: F,
) -> Result<impl Iterator<Item = Result<Vec<T>>> + use<K, T, F>> {
    scope.write(Action::Export, |change| change.audit(entry))?;
    let scope = scope.clone();
    let mut next = Some(Paging::from_start());
    Ok(std::iter::from_fn(move || {
        let paging = next.take()?;
        Some(
            scope
                .view()
                .and_then(|mut view| load(&mut view, paging).and_then(|page| view.require_still_whole().map(|()| page)))
                .map(|page| {
                    next = paging.following(&page);
                    page.rows
                }),
        )
    }))
}
