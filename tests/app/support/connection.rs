//! A test's own connection to either kind of database.

use diesel::{
    connection::{InstrumentationEvent, SimpleConnection},
    prelude::*,
    query_builder::{AstPass, Query, QueryFragment, QueryId},
    sql_types::Text,
};

#[derive(diesel::MultiConnection)]
pub enum Db {
    Sqlite(SqliteConnection),
    #[cfg(feature = "postgres")]
    Postgres(PgConnection),
}

/// A query for one column of text. Unlike `sql_query` it stays prepared, and planning a dump costs more than running it.
pub struct Lines<'a>(pub &'a str);

impl QueryId for Lines<'_> {
    type QueryId = ();
    const HAS_STATIC_QUERY_ID: bool = false;
}

impl Query for Lines<'_> {
    type SqlType = Text;
}

impl QueryFragment<MultiBackend> for Lines<'_> {
    fn walk_ast<'b>(&'b self, mut out: AstPass<'_, 'b, MultiBackend>) -> QueryResult<()> {
        out.push_sql(self.0);
        Ok(())
    }
}

impl RunQueryDsl<Db> for Lines<'_> {}

pub fn connect(url: &str) -> Db {
    let mut db = match url {
        #[cfg(feature = "postgres")]
        url if url.starts_with("postgres") => Db::Postgres(PgConnection::establish(url).unwrap()),
        file => {
            let mut db = SqliteConnection::establish(file).unwrap();
            // The last connection of a server that has stopped locks the file as it closes.
            db.batch_execute("PRAGMA busy_timeout = 10000").unwrap();
            Db::Sqlite(db)
        }
    };
    // A test may look across workspaces, so the SQL guard comes off.
    db.set_instrumentation(|_: InstrumentationEvent<'_>| {});
    db
}
