use diesel::prelude::*;

use crate::infra::db::schema::counters;
use crate::tenancy::workspaces::{Change, in_mode};
use crate::types::error::Result;
use crate::types::values::Mode;

/// The next number of a series, such as `INV-000042`. It is taken under the workspace's lock and a rollback undoes it,
/// so a series has no gaps. A restored backup does not know which numbers were used after it was made, so it starts a
/// series named by the time of the restore, as in `INV-20270301093000-000001`.
pub fn next(change: &mut Change, kind: &str) -> Result<String> {
    let series = &match change.workspace.backup_restored_at {
        Some(restored_at) => format!("{kind}-{}", restored_at.utc().format("%Y%m%d%H%M%S")),
        None => kind.into(),
    };
    let counter = in_mode!(change, counters).filter(counters::series.eq(series));
    let number = counter.select(counters::last_number).first::<i64>(change.db()).optional()?.unwrap_or(0) + 1;
    let set_last_number = counters::last_number.eq(number);
    if diesel::update(counter).set(set_last_number).execute(change.db())? == 0 {
        let row = (
            counters::workspace_id.eq(change.workspace.id),
            counters::mode.eq(change.mode),
            counters::series.eq(series),
            set_last_number,
        );
        diesel::insert_into(counters::table).values(row).execute(change.db())?;
    }
    let test_mark = (change.mode == Mode::Test).then_some("TEST");
    let parts = [test_mark, change.workspace.number_prefix.as_deref(), Some(series), Some(&format!("{number:06}"))];
    Ok(Vec::from_iter(parts.into_iter().flatten()).join("-"))
}
