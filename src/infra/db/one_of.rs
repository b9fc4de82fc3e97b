//! `eq_any` for SQLite as one statement that can be cached. Diesel's has a placeholder for each value, and is compiled
//! afresh on every run.

use diesel::{
    expression::ValidGrouping,
    prelude::*,
    query_builder::{AstPass, QueryFragment, QueryId},
    sql_types::{Bool, Text},
    sqlite::Sqlite,
};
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
