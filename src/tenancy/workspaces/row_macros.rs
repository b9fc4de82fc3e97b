/// Implements `get` and `insert` for the row type of a table with a `mode` column. `editable` adds `save`.
macro_rules! impl_row {
    ($row:ty, $table:ident, $id:ty) => {
        impl $row {
            pub fn get(view: &mut $crate::tenancy::workspaces::View, id: $id) -> $crate::types::error::Result<Self> {
                let row = $crate::tenancy::workspaces::in_mode!(view, $table).filter($table::id.eq(id));
                $crate::infra::db::OrNotFound::or_not_found(row.select(Self::as_select()).first(view.db()))
            }

            fn insert(&self, change: &mut $crate::tenancy::workspaces::Change) -> $crate::types::error::Result<()> {
                let scope_columns = ($table::workspace_id.eq(change.workspace.id), $table::mode.eq(change.mode));
                Ok(diesel::insert_into($table::table).values((scope_columns, self)).execute(change.db()).map(drop)?)
            }
        }
    };
    ($row:ty, $table:ident, $id:ty, editable) => {
        $crate::tenancy::workspaces::impl_row!($row, $table, $id);

        impl $row {
            fn save(&self, change: &mut $crate::tenancy::workspaces::Change) -> $crate::types::error::Result<()> {
                let row = $crate::tenancy::workspaces::in_mode!(change, $table).filter($table::id.eq(&self.id));
                Ok(diesel::update(row).set(self).execute(change.db()).map(drop)?)
            }
        }
    };
}
pub(crate) use impl_row;

/// Implements `by_ids`, which loads many rows in one query.
macro_rules! impl_by_ids {
    ($row:ty, $table:ident, $id:ty) => {
        impl $row {
            pub fn by_ids(
                view: &mut $crate::tenancy::workspaces::View,
                ids: impl IntoIterator<Item = $id>,
            ) -> $crate::types::error::Result<std::collections::HashMap<$id, Self>> {
                let ids = Vec::from_iter(ids);
                if ids.is_empty() {
                    return Ok(Default::default());
                }
                let in_mode = $crate::tenancy::workspaces::in_mode!(view, $table);
                let rows = $crate::infra::db::load_among!(in_mode, $table::id, &ids, Self::as_select(), view.db());
                Ok(rows.into_iter().map(|row| (row.id, row)).collect())
            }
        }
    };
}
pub(crate) use impl_by_ids;
