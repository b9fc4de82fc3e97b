//! Counting, copying and deleting rows of any table. Copied rows travel as JSON, which both kinds of database speak.

use diesel::{
    connection::DefaultLoadingMode,
    prelude::*,
    sql_types::{BigInt, Text},
};

use super::Db;
use crate::{error::Result, values::WorkspaceId};

const BATCH: usize = 500;

#[derive(QueryableByName)]
struct Line {
    #[diesel(sql_type = Text)]
    line: String,
}

#[derive(QueryableByName)]
pub(super) struct Count {
    #[diesel(sql_type = BigInt)]
    pub count: i64,
}

/// The rows of one table that meet a condition.
pub struct Rows<'a> {
    table: &'a str,
    condition: String,
}

/// Conditions are written out, since all that goes into them is numbers and ids of our own making.
impl<'a> Rows<'a> {
    pub fn all(table: &'a str) -> Self {
        Self { table, condition: "1 = 1".into() }
    }

    pub fn of(table: &'a str, workspace: WorkspaceId) -> Self {
        Self { table, condition: format!("workspace_id = '{workspace}'") }
    }

    pub fn expired(table: &'a str, column: &str, before_millis: i64) -> Self {
        Self { table, condition: format!("{column} <= {before_millis}") }
    }

    fn source(&self) -> String {
        format!("FROM {} WHERE {}", self.table, self.condition)
    }

    pub fn count(&self, db: &mut Db) -> Result<i64> {
        Ok(diesel::sql_query(format!("SELECT count(*) AS count {}", self.source())).get_result::<Count>(db)?.count)
    }

    /// Returns how many went, which is `most` if there may be more.
    pub fn delete_some(&self, db: &mut Db, most: usize) -> Result<usize> {
        let row = db.row_id_column();
        Ok(diesel::sql_query(format!(
            "DELETE FROM {} WHERE {row} IN (SELECT {row} {} LIMIT {most})",
            self.table,
            self.source()
        ))
        .execute(db)?)
    }

    /// Reads them in one statement, and hands them on as JSON arrays with the number read so far.
    pub fn read(&self, db: &mut Db, mut take: impl FnMut(String, usize) -> Result<()>) -> Result<()> {
        let lines: Box<dyn Iterator<Item = QueryResult<Line>>> = match db {
            Db::Sqlite(db) => {
                let pairs = sqlite_columns(db, self.table, |column| format!("'{column}', {column}"))?;
                Box::new(
                    diesel::sql_query(format!("SELECT json_object({pairs}) AS line {}", self.source()))
                        .load_iter::<Line, DefaultLoadingMode>(db)?,
                )
            }
            #[cfg(feature = "postgres")]
            Db::Postgres(db) => {
                let select =
                    diesel::sql_query(format!("SELECT row_to_json({})::text AS line {}", self.table, self.source()));
                Box::new(select.load_iter::<Line, diesel::pg::PgRowByRowLoadingMode>(db)?)
            }
        };
        let (mut lines, mut so_far) = (lines.peekable(), 0);
        while lines.peek().is_some() {
            let batch = lines.by_ref().take(BATCH).map(|row| Ok(row?.line)).collect::<Result<Vec<_>>>()?;
            so_far += batch.len();
            take(format!("[{}]", batch.join(",")), so_far)?;
        }
        Ok(())
    }

    /// Inserts one of the arrays that [`Self::read`] gave.
    pub fn write(&self, db: &mut Db, batch: String) -> Result<()> {
        let select = match db {
            Db::Sqlite(db) => format!(
                "SELECT {} FROM json_each($1)",
                sqlite_columns(db, self.table, |column| format!("value ->> '{column}'"))?
            ),
            #[cfg(feature = "postgres")]
            Db::Postgres(_) => format!("SELECT * FROM json_populate_recordset(NULL::{}, $1::json)", self.table),
        };
        diesel::sql_query(format!("INSERT INTO {} {select}", self.table)).bind::<Text, _>(batch).execute(db)?;
        Ok(())
    }
}

fn sqlite_columns(db: &mut SqliteConnection, table: &str, write: fn(&str) -> String) -> Result<String> {
    let columns: Vec<Line> =
        diesel::sql_query(format!("SELECT name AS line FROM pragma_table_info('{table}')")).load(db)?;
    Ok(columns.iter().map(|column| write(&column.line)).collect::<Vec<_>>().join(", "))
}
