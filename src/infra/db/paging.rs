//! Keyset pagination on ids, which costs the same on every page.

use crate::types::values::{Id, IdKind, TimeRange};

#[derive(Clone, Copy)]
pub struct Paging<I> {
    /// The last id of the previous page.
    pub after: Option<I>,
    pub limit: u16,
    pub oldest_first: bool,
    /// Only the rows that were created in this range are listed.
    pub created: TimeRange,
}

impl<I> Paging<I> {
    pub fn newest(limit: u16) -> Self {
        Self { after: None, limit, oldest_first: false, created: TimeRange::default() }
    }
}

impl<K: IdKind> Paging<Id<K>> {
    /// The first page for iterating over a whole list in batches.
    pub fn from_start() -> Self {
        Self { after: None, limit: 500, oldest_first: true, created: TimeRange::default() }
    }

    /// The first id that can be in the range of `created`, and the first that is past it.
    pub fn id_bounds(self) -> (Option<Id<K>>, Option<Id<K>>) {
        (self.created.start.map(Id::first_at), self.created.end.map(Id::first_at))
    }

    pub fn next_after<T>(self, page: &Page<T>) -> Option<Self> {
        Some(Self { after: Some(page.next.as_ref()?.parse().ok()?), ..self })
    }
}

pub struct Page<T> {
    pub rows: Vec<T>,
    /// The cursor of the next page, if there is one.
    pub next: Option<String>,
}

impl<T> Page<T> {
    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Page<U> {
        Page { rows: self.rows.into_iter().map(convert).collect(), next: self.next }
    }
    /// Merges the corresponding pages of several lists into one page.
    pub fn merged<K: IdKind>(pages: Vec<Self>, paging: Paging<Id<K>>, id: fn(&T) -> Id<K>) -> Self {
        let has_more = pages.iter().any(|page| page.next.is_some());
        let mut rows: Vec<T> = pages.into_iter().flat_map(|page| page.rows).collect();
        rows.sort_unstable_by(
            |one, other| if paging.oldest_first { id(one).cmp(&id(other)) } else { id(other).cmp(&id(one)) },
        );
        let page = Self::from_rows(rows, paging.limit, id);
        Self {
            next: page.next.or_else(|| page.rows.last().filter(|_| has_more).map(|last| id(last).to_string())),
            ..page
        }
    }

    /// Builds a page from a query that fetched one row more than `limit`.
    pub fn from_rows<K: IdKind>(mut rows: Vec<T>, limit: u16, id: fn(&T) -> Id<K>) -> Self {
        let has_more = rows.len() > usize::from(limit);
        rows.truncate(limit.into());
        Self { next: rows.last().filter(|_| has_more).map(|last| id(last).to_string()), rows }
    }
}

impl<T> From<Vec<T>> for Page<T> {
    fn from(rows: Vec<T>) -> Self {
        Self { rows, next: None }
    }
}

impl<T> Default for Page<T> {
    fn default() -> Self {
        Self { rows: Vec::new(), next: None }
    }
}

/// Loads one page of a boxed query on `$table` into rows of type `$row`.
macro_rules! load_page {
    ($query:expr, $table:ident, $row:ty, $paging:expr, $db:expr) => {{
        let mut query = $query;
        let paging = $paging;
        let (start, end) = paging.id_bounds();
        if let Some(start) = start {
            query = query.filter($table::id.ge(start));
        }
        if let Some(end) = end {
            query = query.filter($table::id.lt(end));
        }
        let query = match (paging.after, paging.oldest_first) {
            (Some(after), true) => query.filter($table::id.gt(after)),
            (Some(after), false) => query.filter($table::id.lt(after)),
            (None, _) => query,
        };
        let query = if paging.oldest_first { query.order($table::id.asc()) } else { query.order($table::id.desc()) };
        let rows = query.select(<$row>::as_select()).limit(i64::from(paging.limit) + 1).load($db)?;
        $crate::infra::db::Page::from_rows(rows, paging.limit, |row: &$row| row.id)
    }};
}
pub(crate) use load_page;

/// Filters a boxed query by each column whose wanted value is `Some`.
macro_rules! filter_by {
    ($query:expr, $($column:path = $wanted:expr),+ $(,)?) => {{
        let mut query = $query;
        $(if let Some(wanted) = $wanted {
            query = query.filter($column.eq(wanted));
        })+
        query
    }};
}
pub(crate) use filter_by;

/// Filters a boxed query to the rows created in a time range, using the timestamp in their ids.
macro_rules! created_within {
    ($query:expr, $table:ident, $id:ty, $span:expr) => {{
        let mut query = $query;
        if let Some(start) = $span.start {
            query = query.filter($table::id.ge(<$id>::first_at(start)));
        }
        if let Some(end) = $span.end {
            query = query.filter($table::id.lt(<$id>::first_at(end)));
        }
        query
    }};
}
pub(crate) use created_within;
