//! Counts, copies, rewrites and deletes rows of any table. Rows are copied as JSON, which both backends support.

use diesel::connection::DefaultLoadingMode;
use diesel::prelude::*;
use diesel::sql_types::Text;

use super::backend::{Count, TextRow, query_texts};
use super::{Database, Db, Driver, Lock};
use crate::types::error::Result;
use crate::types::values::{Mode, WorkspaceId};

const BATCH_SIZE: usize = 500;

/// The rows of one table that meet a condition.
pub struct Rows<'a> {
    table: &'a str,
    condition: String,
}

/// Conditions are built as SQL text. That is safe because they contain only numbers and ids that we generated.
impl<'a> Rows<'a> {
    pub fn all(table: &'a str) -> Self {
        Self { table, condition: "1 = 1".into() }
    }

    pub fn of(table: &'a str, workspace: WorkspaceId) -> Self {
        Self { table, condition: format!("{table}.workspace_id = '{workspace}'") }
    }

    /// The rows whose timestamp in `column` is at or before `before_millis`.
    pub fn expired(table: &'a str, column: &str, before_millis: i64) -> Self {
        Self { table, condition: format!("{column} <= {before_millis}") }
    }

    pub fn in_mode(self, mode: Mode) -> Self {
        Self { condition: format!("{} AND {}.mode = '{mode}'", self.condition, self.table), ..self }
    }

    /// Narrows the rows to those whose `column` is one of `values`.
    pub fn among(self, column: &str, values: &[String]) -> Self {
        let quoted = Vec::from_iter(values.iter().map(|value| format!("'{}'", value.replace('\'', "''"))));
        Self { condition: format!("{} AND {column} IN ({})", self.condition, quoted.join(", ")), ..self }
    }

    /// Updates the rows. Each assignment is SQL, as in `name = NULL`.
    pub fn update(&self, db: &mut Db, assignments: &[String]) -> Result<()> {
        let update = format!("UPDATE {} SET {} WHERE {}", self.table, assignments.join(", "), self.condition);
        Ok(diesel::sql_query(update).execute(db).map(drop)?)
    }

    /// Sets `column` to a field of the JSON object in `json_column`.
    pub fn copy_json_field(&self, db: &mut Db, json_column: &str, field: &str, column: &str) -> Result<()> {
        let cast = match Driver::of(db) {
            Driver::Sqlite(_) => "",
            #[cfg(feature = "postgres")]
            Driver::Postgres(_) => "::json",
        };
        self.update(db, &[format!("{column} = {json_column}{cast} ->> '{field}'")])
    }

    pub fn delete(&self, db: &mut Db) -> Result<()> {
        Ok(diesel::sql_query(format!("DELETE {}", self.source_sql())).execute(db).map(drop)?)
    }

    fn source_sql(&self) -> String {
        format!("FROM {} WHERE {}", self.table, self.condition)
    }

    pub fn count(&self, db: &mut Db) -> Result<i64> {
        Ok(diesel::sql_query(format!("SELECT count(*) AS count {}", self.source_sql())).get_result::<Count>(db)?.count)
    }

    /// Empties tables of a PostgreSQL database.
    pub fn truncate(db: &mut Db, tables: &[&str]) -> Result<()> {
        Ok(diesel::sql_query(format!("TRUNCATE {}", tables.join(", "))).execute(db).map(drop)?)
    }

    /// Deletes up to `limit` rows and returns the count. A count equal to `limit` means that there may be more.
    pub fn delete_some(&self, db: &mut Db, limit: usize) -> Result<usize> {
        let (row, _) = Driver::of(db).row_id_column();
        Ok(diesel::sql_query(format!(
            "DELETE FROM {} WHERE {row} IN (SELECT {row} {} LIMIT {limit})",
            self.table,
            self.source_sql()
        ))
        .execute(db)?)
    }

    /// Reads the rows in one statement, and passes each batch to `take` as a JSON array, with the count so far.
    pub fn read(&self, db: &mut Db, mut take: impl FnMut(String, usize) -> Result<()>) -> Result<()> {
        let as_json = match Driver::of(db) {
            Driver::Sqlite(_) => {
                format!("json_object({})", self.join_columns(db, |column| format!("'{column}', {column}"))?)
            }
            #[cfg(feature = "postgres")]
            Driver::Postgres(_) => format!("row_to_json({})::text", self.table),
        };
        let mut rows_read = 0;
        self.stream(db, &as_json, &mut |batch| {
            rows_read += batch.len();
            take(format!("[{}]", batch.join(",")), rows_read)
        })
    }

    /// Replaces each value of a column for which `revise` returns a new one, unless the row has changed meanwhile.
    /// Values must not contain spaces. `report` is called after each batch.
    pub fn rewrite(
        &self,
        database: &Database,
        lock: &mut Lock,
        column: &str,
        revise: &dyn Fn(&str) -> Result<Option<String>>,
        report: &mut dyn FnMut(usize),
    ) -> Result<()> {
        let reader = &mut *database.reader()?;
        let (row, row_type) = Driver::of(reader).row_id_column();
        let update =
            format!("UPDATE {} SET {column} = $1 WHERE {row} = CAST($2 AS {row_type}) AND {column} = $3", self.table);
        self.stream(reader, &format!("CAST({row} AS TEXT) || ' ' || coalesce({column}, '')"), &mut |batch| {
            let mut revised = Vec::new();
            for (row, old) in batch.iter().filter_map(|line| line.split_once(' ')).filter(|(_, old)| !old.is_empty()) {
                revised.extend(revise(old)?.map(|new| [new, row.into(), old.into()]));
            }
            if revised.is_empty() {
                return Ok(());
            }
            lock.require_held()?;
            let mut transaction = database.begin()?;
            let count = revised.len();
            for [new, row, old] in revised {
                let statement =
                    diesel::sql_query(&update).bind::<Text, _>(new).bind::<Text, _>(row).bind::<Text, _>(old);
                statement.execute(&mut *transaction)?;
            }
            transaction.commit().map(|()| report(count))
        })
    }

    /// Selects `expression` for each row in one statement, and passes the results to `take` in batches.
    fn stream(&self, db: &mut Db, expression: &str, take: &mut dyn FnMut(Vec<String>) -> Result<()>) -> Result<()> {
        let select = diesel::sql_query(format!("SELECT {expression} AS line {}", self.source_sql()));
        let lines: Box<dyn Iterator<Item = QueryResult<TextRow>>> = match Driver::of(db) {
            Driver::Sqlite(db) => Box::new(select.load_iter::<TextRow, DefaultLoadingMode>(db)?),
            #[cfg(feature = "postgres")]
            Driver::Postgres(db) => Box::new(select.load_iter::<TextRow, diesel::pg::PgRowByRowLoadingMode>(db)?),
        };
        let mut lines = lines.peekable();
        while lines.peek().is_some() {
            take(lines.by_ref().take(BATCH_SIZE).map(|row| Ok(row?.line)).collect::<Result<_>>()?)?;
        }
        Ok(())
    }

    pub fn columns(&self, db: &mut Db) -> Result<Vec<String>> {
        let select = match Driver::of(db) {
            Driver::Sqlite(_) => format!("SELECT name AS line FROM pragma_table_info('{}')", self.table),
            #[cfg(feature = "postgres")]
            Driver::Postgres(_) => format!(
                "SELECT attname::text AS line FROM pg_attribute \
                 WHERE attrelid = '{}'::regclass AND attnum > 0 AND NOT attisdropped",
                self.table
            ),
        };
        query_texts(db, &select)
    }

    /// Updates PostgreSQL's statistics after a bulk insert. Without them it may check each foreign key through an index
    /// that scans the whole workspace.
    pub fn analyze(&self, db: &mut Db, added_rows: i64) -> Result<()> {
        match Driver::of(db) {
            // A table this small is quick to check through any index.
            _ if added_rows < 500 => Ok(()),
            Driver::Sqlite(_) => Ok(()),
            #[cfg(feature = "postgres")]
            Driver::Postgres(db) => Ok(diesel::sql_query(format!("ANALYZE {}", self.table)).execute(db).map(drop)?),
        }
    }

    /// Formats each of the table's columns with `to_sql`, and joins the results with commas.
    fn join_columns(&self, db: &mut Db, to_sql: fn(&str) -> String) -> Result<String> {
        Ok(self.columns(db)?.iter().map(|column| to_sql(column)).collect::<Vec<_>>().join(", "))
    }

    /// Inserts one of the JSON arrays that [`Self::read`] produced.
    pub fn write(&self, db: &mut Db, batch: String) -> Result<()> {
        let select = match Driver::of(db) {
            Driver::Sqlite(_) => format!(
                "SELECT {} FROM json_each($1)",
                self.join_columns(db, |column| format!("value ->> '{column}'"))?
            ),
            #[cfg(feature = "postgres")]
            Driver::Postgres(_) => format!("SELECT * FROM json_populate_recordset(NULL::{}, $1::json)", self.table),
        };
        diesel::sql_query(format!("INSERT INTO {} {select}", self.table)).bind::<Text, _>(batch).execute(db)?;
        Ok(())
    }
}
