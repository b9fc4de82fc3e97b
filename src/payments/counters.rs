use diesel::prelude::*;

use crate::{
    error::Result,
    store::schema::counters,
    values::Mode,
    workspaces::{Change, in_mode},
};

/// The next number of a series, such as `INV-000042`. It is taken under the workspace's lock and goes back with a
/// rollback, so a series has no gaps.
pub fn next(change: &mut Change, series: &str) -> Result<String> {
    let counter = in_mode!(change, counters).filter(counters::series.eq(series));
    let number = counter.select(counters::last_number).first::<i64>(change.db()).optional()?.unwrap_or(0) + 1;
    let last = counters::last_number.eq(number);
    if diesel::update(counter).set(last).execute(change.db())? == 0 {
        let row = (
            counters::workspace_id.eq(change.workspace.id),
            counters::mode.eq(change.mode),
            counters::series.eq(series),
            last,
        );
        diesel::insert_into(counters::table).values(row).execute(change.db())?;
    }
    Ok(format!("{}{series}-{number:06}", if change.mode == Mode::Test { "TEST-" } else { "" }))
}
