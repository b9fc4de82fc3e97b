//! Hand-written SQL in statements that can be cached. Diesel compiles one with `sql` or `sql_query` afresh on every run.

use std::marker::PhantomData;

use diesel::backend::Backend;
use diesel::expression::{TypedExpressionType, ValidGrouping, is_aggregate};
use diesel::prelude::*;
use diesel::query_builder::{AstPass, Query, QueryFragment, QueryId};
use diesel::serialize::ToSql;
use diesel::sql_types::{HasSqlType, SqlType, Text};

use super::Db;
use crate::types::values::WorkspaceId;

/// An expression of the SQL type `T`.
pub struct FixedSql<T>(&'static str, PhantomData<T>);

impl<T> FixedSql<T> {
    pub fn new(sql: &'static str) -> Self {
        Self(sql, PhantomData)
    }
}

impl<T: SqlType + TypedExpressionType> Expression for FixedSql<T> {
    type SqlType = T;
}

impl<T, GroupBy> ValidGrouping<GroupBy> for FixedSql<T> {
    type IsAggregate = is_aggregate::Never;
}

impl<T, Table> AppearsOnTable<Table> for FixedSql<T> where Self: Expression {}

impl<T, DB: Backend> QueryFragment<DB> for FixedSql<T> {
    fn walk_ast<'a>(&'a self, mut out: AstPass<'_, 'a, DB>) -> QueryResult<()> {
        out.push_sql(self.0);
        Ok(())
    }
}

/// A whole query with rows of the SQL type `T`. Each `?` in it stands for the workspace's id. It stays prepared on every
/// connection, so its text must be one of a few.
pub struct WorkspaceQuery<T> {
    sql: String,
    workspace: WorkspaceId,
    row: PhantomData<T>,
}

impl<T> WorkspaceQuery<T> {
    pub fn new(sql: String, workspace: WorkspaceId) -> Self {
        Self { sql, workspace, row: PhantomData }
    }
}

impl<T> Query for WorkspaceQuery<T> {
    type SqlType = T;
}

impl<T> QueryId for WorkspaceQuery<T> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl<T> RunQueryDsl<Db> for WorkspaceQuery<T> {}

impl<T, DB: Backend + HasSqlType<Text>> QueryFragment<DB> for WorkspaceQuery<T>
where
    WorkspaceId: ToSql<Text, DB>,
{
    fn walk_ast<'a>(&'a self, mut out: AstPass<'_, 'a, DB>) -> QueryResult<()> {
        for (index, part) in self.sql.split('?').enumerate() {
            if index > 0 {
                out.push_bind_param::<Text, _>(&self.workspace)?;
            }
            out.push_sql(part);
        }
        Ok(())
    }
}
