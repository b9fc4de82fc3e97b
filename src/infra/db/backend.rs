//! A connection to either kind of database.

use diesel::{
    prelude::*,
    sql_types::{BigInt, Text},
};

use crate::types::error::Result;

/// Without the `postgres` feature this is a plain SQLite connection, which avoids `MultiConnection`'s overhead.
#[cfg(not(feature = "postgres"))]
pub type Db = SqliteConnection;

#[cfg(feature = "postgres")]
#[derive(diesel::MultiConnection)]
pub enum Db {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

/// The concrete connection inside a [`Db`], for SQL that differs between SQLite and PostgreSQL.
pub enum Driver<'a> {
    Sqlite(&'a mut SqliteConnection),
    #[cfg(feature = "postgres")]
    Postgres(&'a mut PgConnection),
}

impl<'a> Driver<'a> {
    pub fn of(db: &'a mut Db) -> Self {
        cfg_select! {
            feature = "postgres" => match db {
                Db::Sqlite(db) => Self::Sqlite(db),
                Db::Postgres(db) => Self::Postgres(db),
            },
            _ => Self::Sqlite(db),
        }
    }

    /// The name and type of the hidden row id column, for statements that work on any table.
    pub fn row_id_column(&self) -> (&'static str, &'static str) {
        match self {
            Self::Sqlite(_) => ("rowid", "INTEGER"),
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => ("ctid", "tid"),
        }
    }
}

#[derive(QueryableByName)]
pub(super) struct TextRow {
    #[diesel(sql_type = Text)]
    pub line: String,
}

#[derive(QueryableByName)]
pub(super) struct Count {
    #[diesel(sql_type = BigInt)]
    pub count: i64,
}

/// Runs a query that selects one text column, which must be named `line`.
pub(super) fn query_texts(db: &mut Db, sql: &str) -> Result<Vec<String>> {
    Ok(diesel::sql_query(sql).load::<TextRow>(db)?.into_iter().map(|row| row.line).collect())
}

pub(super) fn from_sqlite(connection: SqliteConnection) -> Db {
    cfg_select! {
        feature = "postgres" => Db::Sqlite(connection),
        _ => connection,
    }
}

/// Runs a query on the concrete connection, for the few queries that nearly every request makes. Through a
/// `MultiConnection`, diesel builds the SQL several times on each run, even for a cached statement.
macro_rules! with_backend {
    ($db:expr, |$connection:ident| $run:expr) => {
        match $crate::infra::db::Driver::of($db) {
            $crate::infra::db::Driver::Sqlite($connection) => $run,
            #[cfg(feature = "postgres")]
            $crate::infra::db::Driver::Postgres($connection) => $run,
        }
    };
}
pub(crate) use with_backend;
