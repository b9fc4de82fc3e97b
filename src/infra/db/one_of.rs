//! `eq_any` for SQLite as one statement that can be cached. Diesel's has a placeholder for each value, and is compiled
//! afresh on every run.

use diesel::expression::ValidGrouping;
use diesel::prelude::*;
use diesel::query_builder::{AstPass, QueryFragment, QueryId};
use diesel::sql_types::{Bool, Text};
use diesel::sqlite::Sqlite;
use serde::Serialize;

/// The condition `column IN (...)`, with the values bound as one JSON array.
#[derive(QueryId, ValidGrouping)]
pub struct OneOf<C> {
    column: C,
    json: String,
}

impl<C> OneOf<C> {
    pub fn new(column: C, values: &[impl Serialize]) -> serde_json::Result<Self> {
        Ok(Self { column, json: serde_json::to_string(values)? })
    }
}

/// Loads the rows of a query whose `$column` is among `$values`, with a statement that either backend can cache.
macro_rules! load_among {
    ($query:expr, $column:expr, $values:expr, $selection:expr, $db:expr) => {{
        let query = $query;
        match $crate::infra::db::Driver::of($db) {
            $crate::infra::db::Driver::Sqlite(db) => {
                query.filter($crate::infra::db::OneOf::new($column, $values)?).select($selection).load(db)?
            }
            #[cfg(feature = "postgres")]
            $crate::infra::db::Driver::Postgres(db) => {
                query.filter($column.eq_any($values)).select($selection).load(db)?
            }
        }
    }};
}
pub(crate) use load_among;

impl<C: Expression> Expression for OneOf<C> {
    type SqlType = Bool;
}

impl<C: AppearsOnTable<T>, T> AppearsOnTable<T> for OneOf<C> {}

impl<C: QueryFragment<Sqlite>> QueryFragment<Sqlite> for OneOf<C> {
    fn walk_ast<'a>(&'a self, mut out: AstPass<'_, 'a, Sqlite>) -> QueryResult<()> {
        self.column.walk_ast(out.reborrow())?;
        out.push_sql(" IN (SELECT value FROM json_each(");
        out.push_bind_param::<Text, _>(&self.json)?;
        out.push_sql("))");
        Ok(())
    }
}
